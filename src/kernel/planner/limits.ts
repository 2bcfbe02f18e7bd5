import type { Axis } from "../axes.ts";
import type { Kinematics } from "./kinematics.ts";

/** Per second, per second² and per second³. */
export interface Limits {
  max_speed: number;
  max_accel: number;
  max_jerk: number;
}

export interface PlannerSettings {
  axes: Partial<Record<Axis, Limits>>;
  /** Cartesian if absent. */
  kinematics?: Kinematics;
  /** Each motor's top speed in its own units per second: its step-rate limit over its steps per unit. */
  motorSpeeds?: Partial<Record<Axis, number>>;
}
