// A chain of lines and arcs, such as a turned profile: its corners, its parallel, and its chords.
import { Fault } from "../problem.ts";
import { angleBetween, chordCount, distance, type Pair, SAME_POINT } from "./arc.ts";
import { along, heading, leftOf, meeting, type Piece, parallel, withEnds } from "./offset.ts";

const turnBetween = (first: Piece, second: Piece) =>
  angleBetween(heading(first, first.to), heading(second, second.from), [0, 0]);

/** Two pieces with their corner rounded to `radius`, or cut off between the same two points. */
export function breakCorner(first: Piece, second: Piece, radius: number, kind: "fillet" | "chamfer"): Piece[] {
  const turn = turnBetween(first, second);
  if (Math.abs(turn) < 1e-9 || radius === 0) return [first, second];
  const inward = Math.sign(turn) * radius;
  const [a, b] = [parallel(first, inward), parallel(second, inward)];
  const center = radius > 0 ? meeting(a, b) : undefined;
  if (center) {
    const [from, to] = [a, b].map((piece) => along(center, leftOf(heading(piece, center)), -inward));
    const [before, after] = [withEnds(first, first.from, from), withEnds(second, to, second.to)];
    const arc = kind === "fillet" ? { center, sweep: angleBetween(from, to, center) } : null;
    if (before && after) return [before, { from, to, arc }, after].filter(hasLength);
  }
  throw new Fault("contour", `a ${kind} of ${radius} mm does not fit its corner of the profile`);
}

export const hasLength = ({ from, to, arc }: Piece): boolean =>
  distance(from, to) > SAME_POINT || Math.abs(arc?.sweep ?? 0) > 1;

/** Each piece's parallel, with an arc round each outside corner. Arcs too tight to have one are left out. */
function parallels(contour: Piece[], left: number): Piece[] {
  return contour.flatMap((piece, index) => {
    const beside = parallel(piece, left);
    const fits = !piece.arc || distance(piece.to, piece.arc.center) > left * Math.sign(piece.arc.sweep);
    const next = contour[index + 1];
    const turn = next ? turnBetween(piece, next) : 0;
    const round = turn * left < -1e-9 && {
      from: beside.to,
      to: parallel(next, left).from,
      arc: { center: piece.to, sweep: turn },
    };
    return [...(fits ? [beside] : []), ...(round ? [round] : [])];
  });
}

/** The contour that keeps `left` mm to the left of this one. Pieces that inside corners use up are left out. */
export function offsetContour(contour: Piece[], left: number): Piece[] {
  if (left === 0) return contour;
  const result: Piece[] = [];
  let lost = false;
  for (const piece of parallels(contour, left)) {
    let next: Piece | undefined = piece;
    for (let last = result.at(-1); last && next && distance(last.to, next.from) > SAME_POINT; last = result.at(-1)) {
      const point = meeting(last, piece);
      const shortened = point && withEnds(last, last.from, point);
      next = point && (shortened ? withEnds(piece, point, piece.to) : piece);
      if (next) result.splice(-1, 1, ...(shortened ? [shortened] : []));
      if (next && result.length === 0) next = undefined;
    }
    lost = !next;
    if (next) result.push(next);
  }
  if (lost || result.length === 0)
    throw new Fault("contour", `an allowance of ${Math.abs(left)} mm does not fit the profile`);
  return result.filter(hasLength);
}

/** The contour's points, with arcs as chords within `tolerance`. */
export function chordsOf(contour: Piece[], tolerance: number): Pair[] {
  const points = contour.flatMap(({ from, to, arc }): Pair[] => {
    if (!arc) return [to];
    const radius = distance(from, arc.center);
    const start = Math.atan2(from[1] - arc.center[1], from[0] - arc.center[0]);
    const count = chordCount(radius, arc.sweep, tolerance);
    const angles = Array.from({ length: count - 1 }, (_, i) => start + (arc.sweep * (i + 1)) / count);
    return [...angles.map((angle) => along(arc.center, [Math.cos(angle), Math.sin(angle)], radius)), to];
  });
  return [contour[0].from, ...points];
}
