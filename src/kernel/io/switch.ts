import type { Action } from "../commands.ts";

export type SpindleSwitch = Omit<Extract<Action, { type: "spindle" }>, "timing">;

/** A change to something that a driver or device switches. Levels are logical: inverting a pin is the driver's work. */
export type Switch =
  { type: "output"; name: string; on: boolean } | { type: "analog"; name: string; value: number } | SpindleSwitch;
