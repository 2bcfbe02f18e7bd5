import type { Segment, XY } from "../macros/api/generator.ts";
import { centerFromRadius } from "../values/geometry/arc.ts";
import { Fault } from "../values/problem.ts";

const RADIANS = Math.PI / 180;
const EPSILON = 1e-9;

export const onCircle = (radius: number, angleDeg: number, center: XY = { X: 0, Y: 0 }): XY => ({
  X: center.X + radius * Math.cos(angleDeg * RADIANS),
  Y: center.Y + radius * Math.sin(angleDeg * RADIANS),
});

export const distance = (a: XY, b: XY): number => Math.hypot(b.X - a.X, b.Y - a.Y);

export const bearingDeg = (from: XY, to: XY): number => Math.atan2(to.Y - from.Y, to.X - from.X) / RADIANS;

function directionDeg({ from, to }: Segment): number {
  if (distance(from, to) < EPSILON) throw new Fault("geometry", "a segment of no length has no direction");
  return bearingDeg(from, to);
}

export function parallel(segment: Segment, by: number): Segment {
  const leftDeg = directionDeg(segment) + 90;
  return { from: onCircle(by, leftDeg, segment.from), to: onCircle(by, leftDeg, segment.to) };
}

export function extend(segment: Segment, by: number): Segment {
  const alongDeg = directionDeg(segment);
  return { from: onCircle(-by, alongDeg, segment.from), to: onCircle(by, alongDeg, segment.to) };
}

/** Segments that are parallel do not cross, even where they overlap. */
export function intersect(first: Segment, second: Segment): XY | null {
  const along = ({ from, to }: Segment): XY => ({ X: to.X - from.X, Y: to.Y - from.Y });
  const cross = (a: XY, b: XY): number => a.X * b.Y - a.Y * b.X;
  const [u, v, gap] = [along(first), along(second), along({ from: first.from, to: second.from })];
  const turn = cross(u, v);
  if (Math.abs(turn) <= EPSILON * Math.hypot(u.X, u.Y) * Math.hypot(v.X, v.Y)) return null;
  const shares = [cross(gap, v) / turn, cross(gap, u) / turn];
  if (shares.some((share) => share < -EPSILON || share > 1 + EPSILON)) return null;
  return { X: first.from.X + shares[0] * u.X, Y: first.from.Y + shares[0] * u.Y };
}

/** The centre of an arc over `chord`. A negative radius is the longer way round. */
export function centerOf({ from, to }: Segment, radius: number, clockwise: boolean): XY {
  const [X, Y] = centerFromRadius([from.X, from.Y], [to.X, to.Y], radius, clockwise, 1e-6);
  return { X, Y };
}

/** The radius of the arc that rises so far over `chord`; negative if that is more than half a circle. */
export function radiusOfBulge(chord: Segment, bulge: number): number {
  const half = distance(chord.from, chord.to) / 2;
  return ((half ** 2 + bulge ** 2) / (2 * bulge)) * (bulge > half ? -1 : 1);
}
