// Frames, planes, circles and spheres from points. Whatever the points do not settle gives undefined.
import {
  type Affine,
  about,
  apply,
  column,
  compose,
  cross,
  degrees,
  dot,
  fromAxes,
  invert,
  norm,
  rotation,
  scaled,
  sum,
  translation,
  unit,
  type Vector,
  xyz,
} from "../../kit.ts";

export interface Flat {
  point: Vector;
  direction: Vector;
}

export const ZERO: Vector = [0, 0, 0];
export const alongAxis = (axis: number, length: number): Vector => xyz(ZERO.with(axis, length));
export const mapPoint = (map: Affine, point: Vector): Vector => xyz(apply(map, point));
export const turnVector = (map: Affine, v: Vector): Vector => sum(mapPoint(map, v), column(map, 3), -1);
export const mean = (...points: Vector[]): Vector =>
  scaled(
    points.reduce((a, b) => sum(a, b)),
    1 / points.length,
  );
export const gap = (a: Vector, b: Vector): number => norm(sum(a, b, -1));

/** The matrix of a function that is known to be affine. */
export function matrixOf(map: (point: Vector) => readonly number[]): Affine {
  const origin = xyz(map(ZERO));
  const [x, y, z] = [0, 1, 2].map((axis) => sum(xyz(map(alongAxis(axis, 1))), origin, -1));
  return fromAxes(x, y, z, origin);
}

/** The `x` for which each `rows[i] · x` is `values[i]`, or comes nearest to it. */
function solve(rows: readonly Vector[], values: readonly number[]): Vector | undefined {
  const weighted = (weight: (index: number) => number) =>
    rows.reduce((total, row, index) => sum(total, row, weight(index)), ZERO);
  const [a, b, c] = [0, 1, 2].map((axis) => weighted((index) => rows[index][axis]));
  const size = (a[0] + b[1] + c[2]) / 3;
  if (!(dot(a, cross(b, c)) > 1e-10 * size ** 3)) return undefined;
  const [x, y, z] = [a, b, c].map((v) => scaled(v, 1 / size));
  return mapPoint(
    invert(fromAxes(x, y, z)),
    weighted((index) => values[index] / size),
  );
}

/** X along `x`, with `y` on the positive side in the XY plane. */
export function frameAlong(origin: Vector, x: Vector, y: Vector): Affine | undefined {
  const z = cross(x, y);
  if (!(norm(z) > 1e-6 * norm(x) * norm(y) && norm(z) > 1e-9)) return undefined;
  return fromAxes(unit(x), unit(cross(z, x)), unit(z), origin);
}

export const frameThrough = ([a, b, c]: readonly Vector[]): Affine | undefined =>
  frameAlong(a, sum(b, a, -1), sum(c, a, -1));

/** Improves a rigid map until it takes `from` as near to `to` as can be, by least squares. */
export function bestFit(start: Affine, from: readonly Vector[], to: readonly Vector[]): Affine {
  const center = mean(...to);
  let map = compose(translation(sum(center, mapPoint(start, mean(...from)), -1)), start);
  for (let round = 0; round < 100; round++) {
    // A small turn w moves an arm a by w × a, of which each coordinate is linear in w.
    const arms = from.map((point) => sum(mapPoint(map, point), center, -1));
    const rows = arms.flatMap((arm) => [0, 1, 2].map((axis) => cross(arm, alongAxis(axis, 1))));
    const misses = arms.flatMap((arm, index) => sum(sum(to[index], center, -1), arm, -1));
    const turn = solve(rows, misses);
    if (!turn || norm(turn) < 1e-11) break;
    map = compose(about(center, rotation(turn, degrees(Math.atan(norm(turn))))), map);
  }
  return map;
}

export const crossingOf = (planes: readonly Flat[]): Vector | undefined =>
  solve(
    planes.map(({ direction }) => direction),
    planes.map(({ point, direction }) => dot(point, direction)),
  );

/** The centre of the sphere through four points, or nearest to more. */
export function sphereCenter(points: readonly Vector[]): Vector | undefined {
  const middle = mean(...points);
  const arms = points.map((point) => sum(point, middle, -1));
  const offset = solve(
    arms,
    arms.map((arm) => dot(arm, arm) / 2),
  );
  return offset && sum(middle, offset);
}

export function circleThrough(points: readonly Vector[]): Flat | undefined {
  const frame = frameThrough(points);
  if (!frame) return undefined;
  const [first, ...others] = points;
  const direction = column(frame, 2);
  const bisectors = others.map((point) => ({ point: mean(first, point), direction: unit(sum(point, first, -1)) }));
  const point = crossingOf([{ point: first, direction }, ...bisectors]);
  return point && { point, direction };
}
