// Plane geometry for cutter compensation: a line or an arc, its parallel, and where two parallels meet.
import { angleBetween, distance, type Pair } from "./arc.ts";

export interface Piece {
  from: Pair;
  to: Pair;
  /** Null for a line. */
  arc: { center: Pair; sweep: number } | null;
}

export const along = (point: Pair, direction: Pair, length: number): Pair => [
  point[0] + direction[0] * length,
  point[1] + direction[1] * length,
];

export const leftOf = (direction: Pair): Pair => [-direction[1], direction[0]];

export function directionTo(from: Pair, to: Pair): Pair {
  const length = distance(from, to);
  return [(to[0] - from[0]) / length, (to[1] - from[1]) / length];
}

/** How far `to` lies from `from` in a direction. */
export const reach = (from: Pair, to: Pair, direction: Pair): number =>
  (to[0] - from[0]) * direction[0] + (to[1] - from[1]) * direction[1];

/** The direction of travel at a point of a piece. */
export function heading(piece: Piece, point: Pair): Pair {
  if (!piece.arc) return directionTo(piece.from, piece.to);
  return along([0, 0], leftOf(directionTo(piece.arc.center, point)), Math.sign(piece.arc.sweep));
}

/** The piece that runs `left` mm to the left of this one. */
export function parallel(piece: Piece, left: number): Piece {
  const beside = (point: Pair) => along(point, leftOf(heading(piece, point)), left);
  return { from: beside(piece.from), to: beside(piece.to), arc: piece.arc };
}

/** A whole line or circle, through the point of a piece that is at the corner. */
interface Curve {
  point: Pair;
  direction: Pair;
  center: Pair | undefined;
}

function crossings(a: Curve, b: Curve): Pair[] {
  if (!b.center && a.center) return crossings(b, a);
  if (!b.center) {
    const slant = reach([0, 0], a.direction, leftOf(b.direction));
    if (Math.abs(slant) < 1e-12) return [];
    return [along(a.point, a.direction, reach(a.point, b.point, leftOf(b.direction)) / slant)];
  }
  const radius = distance(b.center, b.point);
  let { point, direction } = a;
  if (a.center) {
    // Two circles cross where either crosses their radical line.
    const apart = distance(a.center, b.center);
    if (apart < 1e-9) return [];
    const axis = directionTo(a.center, b.center);
    point = along(a.center, axis, (distance(a.center, a.point) ** 2 - radius ** 2 + apart ** 2) / (2 * apart));
    direction = leftOf(axis);
  }
  const foot = along(point, direction, reach(point, b.center, direction));
  const halfSquared = radius ** 2 - distance(foot, b.center) ** 2;
  if (halfSquared < -1e-9) return [];
  return [1, -1].map((side) => along(foot, direction, side * Math.sqrt(Math.max(0, halfSquared))));
}

/**
 * Where two pieces that overlap at an inside corner cross, nearest to that corner. With a `side`, 1 for left, the path
 * must turn that way there: at a cusp two crossings are as near, and the other one is inside the part.
 */
export function meeting(first: Piece, second: Piece, side = 0): Pair | undefined {
  const curve = (piece: Piece, point: Pair) => ({ point, direction: heading(piece, point), center: piece.arc?.center });
  // An arc's two radii may differ a little. Each is taken at its end, so that what is left of the second is a true arc.
  const found = crossings(curve(first, first.to), curve(second, second.arc ? second.to : second.from));
  const cost = (point: Pair) => distance(point, first.to) + distance(point, second.from);
  const turn = (point: Pair) => reach([0, 0], heading(second, point), leftOf(heading(first, point)));
  return found.filter((point) => side * turn(point) > -1e-9).sort((a, b) => cost(a) - cost(b))[0];
}

/** The same line or circle between nearby ends. Undefined if that would run it backwards. */
export function withEnds(piece: Piece, from: Pair, to: Pair): Piece | undefined {
  if (!piece.arc) return reach(from, to, heading(piece, to)) < -1e-9 ? undefined : { from, to, arc: null };
  const { center } = piece.arc;
  const sweep = piece.arc.sweep - angleBetween(piece.from, from, center) + angleBetween(piece.to, to, center);
  return sweep * Math.sign(piece.arc.sweep) < -1e-9 ? undefined : { from, to, arc: { center, sweep } };
}
