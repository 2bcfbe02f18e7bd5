import { Follower } from "../planner/follower.ts";
import type { Limits } from "../planner/limits.ts";

interface Free {
  follower: Follower;
  target: number;
  speed: number;
}

/** Axes that each chase a target of their own, off any path: jogs, homing and the offset channel. */
export class FreeAxes {
  private readonly axes: (Free | undefined)[] = [];
  private readonly fitted: Free[] = [];

  constructor(limits: readonly (readonly [index: number, limits: Limits])[]) {
    for (const [index, each] of limits) {
      const axis = { follower: new Follower(each), target: 0, speed: 0 };
      this.axes[index] = axis;
      this.fitted.push(axis);
    }
  }

  get moving(): boolean {
    for (let i = 0; i < this.fitted.length; i++) if (isMoving(this.fitted[i])) return true;
    return false;
  }

  /** Whether every axis stands still, even if it has a way to go. */
  get atRest(): boolean {
    return this.fitted.every(({ follower }) => follower.atRest);
  }

  get speed(): number {
    let squares = 0;
    for (let i = 0; i < this.fitted.length; i++) squares += this.fitted[i].follower.speed ** 2;
    return Math.sqrt(squares);
  }

  positionOf(index: number): number {
    return this.axes[index]?.follower.position ?? 0;
  }

  /** `speed` is per second; 0 brakes. */
  aim(index: number, target: number, speed: number): void {
    const axis = this.axes[index];
    if (!axis) return;
    axis.target = target;
    axis.speed = speed;
  }

  brakeAll(): void {
    for (const axis of this.fitted) axis.speed = 0;
  }

  /** Stands still there at once. */
  place(index: number, position: number): void {
    this.axes[index]?.follower.reset(position);
    this.aim(index, position, 0);
  }

  /** Moves one sample on, or brakes if `held`, and writes each of its axes into `out` from `at` on. */
  step(out: Float64Array | number[], at: number, held: boolean): void {
    for (let index = 0; index < this.axes.length; index++) {
      const axis = this.axes[index];
      if (axis)
        out[at + index] = isMoving(axis)
          ? axis.follower.step(axis.target, held ? 0 : axis.speed)
          : axis.follower.position;
    }
  }
}

function isMoving({ follower, target, speed }: Free): boolean {
  return !follower.atRest || (speed > 0 && follower.position !== target);
}
