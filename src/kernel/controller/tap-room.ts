import type { Position } from "../../values/axes.ts";
import type { Feed } from "../../values/moves.ts";
import { type Problem, problem } from "../../values/problem.ts";
import { rampS } from "../io/spindle-demand.ts";
import type { Hardware } from "./hardware.ts";

/** A rigid tap goes on past its depth while the spindle runs down, and that too must be within the travel. */
export function tapRefusal(
  { settings, axes, spindle }: Hardware,
  { sync, to, feed }: Feed,
  from: Position,
): Problem | null {
  if (!sync?.tap) return null;
  const rpm = (feed / sync.pitch) * spindle.demand.override;
  const overrunMm = (sync.pitch * (rpm / 60) * rampS(settings.spindle, rpm, 0)) / 2;
  const share = overrunMm / Math.hypot(...to.map((end, axis) => end - from[axis]));
  for (const { name, index, min, max, roll_over } of axes) {
    if (roll_over || to[index] === from[index]) continue;
    const deepest = to[index] + share * (to[index] - from[index]);
    if (deepest >= min && deepest <= max) continue;
    const message = `the tap would go ${overrunMm.toFixed(1)} mm past its depth while the spindle stops, and take ${name} past its soft limit of ${deepest < min ? min : max} mm`;
    return problem("soft-limit", message, "Lower the spindle speed, or raise the part.");
  }
  return null;
}
