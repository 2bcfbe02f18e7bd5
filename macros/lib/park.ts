import type { Machine, Point } from "toolpost";

/** In machine coordinates. Change these for your machine. */
export const SAFE_Z = 0;
export const PARK = { X: 0, Y: 0 };

/** Stops the spindle and the coolant, and goes to a place by way of the safe height. It never goes down. */
export function park(m: Machine, place: Point = PARK): void {
  m.rapid({ Z: Math.max(SAFE_Z, m.position("machine").Z) }, { frame: "machine" });
  m.gcode("M5 M9");
  m.rapid(place, { frame: "machine" });
}
