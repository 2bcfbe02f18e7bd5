// How a five-axis machine is built, as `profile.toml` describes it.
import type { Vector } from "./geometry/affine.ts";

export interface RotarySettings {
  axis: "A" | "B" | "C";
  /** A point on it, with all rotary axes at zero: in machine coordinates for a table, from the spindle nose for a head. */
  center: Vector;
  /** The tool turns anticlockwise about this, as the work sees it, when the axis counts up. */
  direction?: Vector;
  /** What the axis reads at its true zero. */
  zero_deg?: number;
}

/** Each list starts at the machine's frame: the first axis carries the second. */
export interface LinkageSettings {
  table: readonly RotarySettings[];
  head: readonly RotarySettings[];
}

/** The `[kinematics]` table of `profile.toml`. */
export interface KinematicsSettings extends LinkageSettings {
  /** Other set-ups of the same machine, by number. */
  slots: Record<string, LinkageSettings>;
}
