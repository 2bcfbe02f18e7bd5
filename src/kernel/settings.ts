// What the kernel needs to know of a machine, under the names of `profile.toml`.
import type { Axis } from "./axes.ts";

export interface AxisSettings {
  min: number;
  max: number;
  steps_per_unit: number;
  max_speed: number;
  max_accel: number;
  max_jerk: number;
  /** A rotary axis with no ends: it takes the shorter way, and reads 0 to 360. */
  roll_over: boolean;
}

export interface MotionSettings {
  tolerance_mm: number;
  default_feed_mm_min: number;
}

export interface OutputSettings {
  /** How G-code addresses it. */
  number?: number;
  on_stop: "off" | "on" | "keep";
  on_hold: "off" | "on" | "keep";
}

export interface InputSettings {
  number?: number;
}

export interface AnalogSettings {
  number?: number;
}

export interface SpindleSettings {
  max_rpm: number;
}

export interface MachineSettings {
  axes: Partial<Record<Axis, AxisSettings>>;
  motion: MotionSettings;
  /** Always holds `flood` and `mist`. */
  outputs: Record<string, OutputSettings>;
  /** Always holds `probe`. */
  inputs: Record<string, InputSettings>;
  analog_outputs: Record<string, AnalogSettings>;
  analog_inputs: Record<string, AnalogSettings>;
  spindle: SpindleSettings;
}
