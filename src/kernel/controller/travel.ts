import { PLANE_AXES, type Position } from "../../values/axes.ts";
import { arcLength } from "../../values/geometry/arc.ts";
import type { Arc, Move } from "../../values/moves.ts";

const TURN = 2 * Math.PI;

/** How far cos goes, back and forth, from angle 0 to `angle`. */
function cosineTravel(angle: number): number {
  const halves = Math.floor(angle / Math.PI);
  return 2 * halves + 1 - Math.cos(angle - halves * Math.PI);
}

function angleOf({ plane, center }: Arc, position: Position): number {
  const [first, second] = PLANE_AXES[plane];
  return Math.atan2(position[second] - center[1], position[first] - center[0]);
}

/**
 * The share of an arc that lies between `from` and `end`. Whole turns are told apart by an axis outside its plane, or
 * else by roughly how far the tool has gone, if the driver knows.
 */
export function shareOfArc(arc: Arc, from: Position, end: Position, coveredMm?: number): number {
  const [first, second] = PLANE_AXES[arc.plane];
  const rising = from.findIndex((start, i) => i !== first && i !== second && Math.abs(arc.to[i] - start) > 1e-6);
  if (rising >= 0) return Math.min(1, Math.max(0, (end[rising] - from[rising]) / (arc.to[rising] - from[rising])));
  const turned = ((angleOf(arc, end) - angleOf(arc, from)) * Math.sign(arc.sweep) + TURN) % TURN;
  const roughly = coveredMm === undefined ? turned : (Math.abs(arc.sweep) * coveredMm) / arcLength(from, arc);
  const whole = Math.round((roughly - turned) / TURN) * TURN;
  return Math.min(1, Math.max(0, (whole + turned) / Math.abs(arc.sweep)));
}

/** Adds to `odometer` how far each axis goes from `from` to `end`: along `share` of the move, or straight without one. */
export function addTravel(
  odometer: Float64Array,
  move: Move | null,
  from: Position,
  end: Position,
  share: number,
): void {
  for (let i = 0; i < odometer.length; i++) odometer[i] += Math.abs(end[i] - from[i]);
  if (move?.type === "arc") addBulge(odometer, move, from, end, share);
}

/** What an arc travels beyond its chord. It stands apart so that a straight move does not pay for its closure. */
function addBulge(odometer: Float64Array, move: Arc, from: Position, end: Position, share: number): void {
  const [first, second] = PLANE_AXES[move.plane];
  const radius = Math.hypot(from[first] - move.center[0], from[second] - move.center[1]);
  const start = angleOf(move, from);
  const along = (axis: number, angle: number) => {
    const travel = radius * Math.abs(cosineTravel(angle + move.sweep * share) - cosineTravel(angle));
    odometer[axis] += travel - Math.abs(end[axis] - from[axis]);
  };
  along(first, start);
  along(second, start - Math.PI / 2);
}
