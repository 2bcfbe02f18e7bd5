import { Fault } from "../problem.ts";

export type Vector = readonly [number, number, number];

/** A map of X Y Z: three rows of three factors and a shift. */
export type Affine = readonly number[];

export const IDENTITY: Affine = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0];

export const radians = (deg: number): number => (deg * Math.PI) / 180;
export const degrees = (rad: number): number => (rad * 180) / Math.PI;

export const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

export const cross = (a: Vector, b: Vector): Vector => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

export function unit(v: Vector): Vector {
  const length = Math.hypot(...v);
  if (length < 1e-12) throw new Fault("bad-value", "a direction has no length");
  return [v[0] / length, v[1] / length, v[2] / length];
}

/** The map that takes X, Y and Z to these vectors, and zero to `origin`. */
export const fromAxes = (x: Vector, y: Vector, z: Vector, origin: readonly number[] = [0, 0, 0]): Affine =>
  [0, 1, 2].flatMap((row) => [x[row], y[row], z[row], origin[row]]);

/** Where a map takes a step along one axis. */
export const column = (m: Affine, axis: number): Vector => [m[axis], m[4 + axis], m[8 + axis]];

export const translation = (by: readonly number[]): Affine => fromAxes([1, 0, 0], [0, 1, 0], [0, 0, 1], by);

/** A negative factor mirrors. */
export const scaling = ([x, y, z]: readonly number[]): Affine => fromAxes([x, 0, 0], [0, y, 0], [0, 0, z]);

/** Anticlockwise, seen from the tip of `axis`: a vector, or 0, 1 or 2 for X, Y or Z. */
export function rotation(axis: Vector | number, angleDeg: number): Affine {
  const n = typeof axis === "number" ? column(IDENTITY, axis) : unit(axis);
  const exact = (value: number) => (angleDeg % 90 === 0 ? Math.round(value) + 0 : value);
  const [cos, sin] = [exact(Math.cos(radians(angleDeg))), exact(Math.sin(radians(angleDeg)))];
  const [x, y, z] = [0, 1, 2].map((index): Vector => {
    const v = column(IDENTITY, index);
    const side = cross(n, v);
    const [a, b, c] = [0, 1, 2].map((i) => (v[i] - n[i] * n[index]) * cos + side[i] * sin + n[i] * n[index]);
    return [a, b, c];
  });
  return fromAxes(x, y, z);
}

function multiply(a: Affine, b: Affine): Affine {
  return a.map((_, index) => {
    const [row, col] = [index - (index % 4), index % 4];
    return a[row] * b[col] + a[row + 1] * b[4 + col] + a[row + 2] * b[8 + col] + (col === 3 ? a[row + 3] : 0);
  });
}

/** The outermost first: a point goes through the last map first. */
export const compose = (...maps: Affine[]): Affine => maps.reduce(multiply, IDENTITY);

/** The same map, working about `center` in place of zero. */
export const about = (center: readonly number[], m: Affine): Affine =>
  compose(translation(center), m, translation(center.map((value) => -value)));

export function invert(m: Affine): Affine {
  const [x, y, z] = [column(m, 0), column(m, 1), column(m, 2)];
  const volume = dot(x, cross(y, z));
  if (!(Math.abs(volume) > 1e-18)) throw new Fault("bad-value", "the transform flattens an axis: a factor is zero");
  return [cross(y, z), cross(z, x), cross(x, y)].flatMap((row) =>
    [...row, -dot(row, column(m, 3))].map((value) => value / volume),
  );
}

/** Maps the first three numbers of a point, and copies the rest. */
export function apply(m: Affine, point: readonly number[]): number[] {
  const result = point.slice();
  for (let i = 0; i < 3; i++) {
    result[i] = m[4 * i] * point[0] + m[4 * i + 1] * point[1] + m[4 * i + 2] * point[2] + m[4 * i + 3];
  }
  return result;
}
