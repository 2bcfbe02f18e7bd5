// Where the tool's tip is, on a machine with rotary axes. The work and the tool are the two ends of one chain:
//
//     work <- table axes <- X Y Z -> head axes -> tool
//
// so table-table, head-table and head-head machines differ only in where the linear axes come in it. The tip is given in
// table coordinates: the machine coordinates that its place on the work has while every rotary axis is at zero.

import { AXES, type Position } from "../values/axes.ts";
import { cross, dot, radians, unit, type Vector } from "../values/geometry/affine.ts";
import type { LinkageSettings, RotarySettings } from "../values/rotaries.ts";

export interface Rotary {
  /** Its place in a `Position`. */
  index: number;
  center: Vector;
  direction: Vector;
  zeroDeg: number;
}

export const xyz = (point: readonly number[]): Vector => [point[0], point[1], point[2]];
export const sum = (a: Vector, b: Vector, times = 1): Vector => [
  a[0] + times * b[0],
  a[1] + times * b[1],
  a[2] + times * b[2],
];
export const scaled = (v: Vector, times: number): Vector => [v[0] * times, v[1] * times, v[2] * times];
export const norm = (v: Vector): number => Math.sqrt(dot(v, v));
export const between = (from: Position, to: Position, share: number): number[] =>
  from.map((value, axis) => value + (to[axis] - value) * share);

/** Turns a vector anticlockwise about a unit axis. */
export function turned(v: Vector, axis: Vector, angleDeg: number): Vector {
  if (angleDeg === 0) return v;
  const [cos, sin] = [Math.cos(radians(angleDeg)), Math.sin(radians(angleDeg))];
  return sum(sum(scaled(v, cos), cross(axis, v), sin), axis, dot(axis, v) * (1 - cos));
}

function swung(point: Vector, { index, center, direction, zeroDeg }: Rotary, angles: Position, sense = 1): Vector {
  const angle = angles[index] - zeroDeg;
  return angle === 0 ? point : sum(center, turned(sum(point, center, -1), direction, sense * angle));
}

function rotaryOf({ axis, center, direction, zero_deg = 0 }: RotarySettings): Rotary {
  const index = AXES.indexOf(axis);
  const usual: Vector = [Number(axis === "A"), Number(axis === "B"), Number(axis === "C")];
  return { index, center, direction: unit(direction ?? usual), zeroDeg: zero_deg };
}

function withXyz(position: Position, point: Vector): number[] {
  const result = position.slice();
  [result[0], result[1], result[2]] = point;
  return result;
}

export class Linkage {
  /** From the work to the tool. */
  readonly rotaries: readonly Rotary[];
  readonly table: readonly Rotary[];
  private readonly head: readonly Rotary[];
  /** From the spindle nose to the tip, with the head at zero. */
  private readonly tool: Vector;

  constructor({ table, head }: LinkageSettings, toolOffset: readonly number[]) {
    this.table = table.map(rotaryOf);
    this.head = head.map(rotaryOf);
    this.rotaries = [...this.table.toReversed(), ...this.head];
    this.tool = scaled(xyz(toolOffset), -1);
  }

  tipOf(joints: Position): number[] {
    let point = sum(xyz(joints), this.reach(joints));
    for (const rotary of this.table) point = swung(point, rotary, joints);
    return withXyz(joints, point);
  }

  /** The machine position that puts the tip at `tip`, with the rotary axes as it has them. */
  jointsOf(tip: Position): number[] {
    const point = this.table.reduceRight((at, rotary) => swung(at, rotary, tip, -1), xyz(tip));
    return withXyz(tip, sum(point, this.reach(tip), -1));
  }

  /** The unit vector from the tip up the tool, in table coordinates. */
  toolAxis(angles: Position): Vector {
    return this.rotaries.reduceRight<Vector>(
      (axis, { index, direction, zeroDeg }) => turned(axis, direction, angles[index] - zeroDeg),
      [0, 0, 1],
    );
  }

  /** The most that the tip moves for a step of one in joint space, where a degree counts as a millimetre. */
  leverage(joints: Position): number {
    let square = 1;
    const swing = (point: Vector, rotary: Rotary) => {
      square += radians(norm(cross(rotary.direction, sum(point, rotary.center, -1)))) ** 2;
      return swung(point, rotary, joints);
    };
    this.table.reduce(swing, sum(xyz(joints), this.head.reduceRight(swing, this.tool)));
    return Math.sqrt(square);
  }

  private reach(angles: Position): Vector {
    return this.head.reduceRight((point, rotary) => swung(point, rotary, angles), this.tool);
  }
}
