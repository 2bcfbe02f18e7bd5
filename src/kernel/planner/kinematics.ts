import { STRIDE } from "./samples.ts";

/** How the nine axes map to the nine motors, which stand in the same order. Both calls may work in place. */
export interface Kinematics {
  /** Converts the position at `axes[at…]` into `motors[at…]`. */
  toMotors(axes: ArrayLike<number>, motors: Float64Array, at: number): void;
  toAxes(motors: ArrayLike<number>, axes: Float64Array, at: number): void;
}

function copy(from: ArrayLike<number>, to: Float64Array, at: number): void {
  for (let i = at; i < at + STRIDE; i++) to[i] = from[i];
}

/** Writes the sum and the difference of the first two numbers, scaled, and copies the rest. */
function cross(from: ArrayLike<number>, to: Float64Array, at: number, scale: number): void {
  const first = from[at];
  const second = from[at + 1];
  copy(from, to, at);
  to[at] = (first + second) * scale;
  to[at + 1] = (first - second) * scale;
}

export const KINEMATICS = {
  cartesian: { toMotors: copy, toAxes: copy },
  /** The X motor turns by X + Y, and the Y motor by X − Y. */
  corexy: {
    toMotors: (axes, motors, at) => cross(axes, motors, at, 1),
    toAxes: (motors, axes, at) => cross(motors, axes, at, 0.5),
  },
} satisfies Record<string, Kinematics>;

export type KinematicsName = keyof typeof KINEMATICS;
