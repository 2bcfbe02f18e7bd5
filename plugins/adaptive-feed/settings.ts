import type { AnalogInputName } from "toolpost";

export interface Settings {
  input: AnalogInputName;
  least: number;
  most: number;
  percent_at_least: number;
  percent_at_most: number;
  hold_above: number;
  on_at_start: boolean;
}

export type Shared = Record<"enabled" | "percentAtLeast" | "percentAtMost" | "holdAbove", number>;
