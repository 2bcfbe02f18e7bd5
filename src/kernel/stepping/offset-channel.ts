import { ORIGIN, type Position } from "../../values/axes.ts";
import { STRIDE } from "../planner/samples.ts";
import type { FittedAxis } from "../settings.ts";
import { FreeAxes } from "./free-axes.ts";

/** A distance added to each axis after the planner, with limits of its own: what a torch height control moves. */
export class OffsetChannel {
  /** As of the last sample. */
  readonly position = [...ORIGIN];
  private readonly axes: readonly FittedAxis[];
  private readonly free: FreeAxes;

  constructor(axes: readonly FittedAxis[]) {
    this.axes = axes.filter(({ offset }) => offset);
    this.free = new FreeAxes(axes.flatMap(({ index, offset }) => (offset ? [[index, offset] as const] : [])));
  }

  get moving(): boolean {
    return this.free.moving;
  }

  /** Heads for `target`, as far as the channel's range and the axis's travel from `path` allow. */
  aim(target: Position, path: ArrayLike<number>): void {
    for (let i = 0; i < this.axes.length; i++) {
      const { index, min, max, offset } = this.axes[i];
      const least = Math.max(offset?.min ?? 0, Math.min(0, min - path[index]));
      const most = Math.min(offset?.max ?? 0, Math.max(0, max - path[index]));
      this.free.aim(index, Math.min(most, Math.max(least, target[index])), Infinity);
    }
  }

  brake(): void {
    this.free.brakeAll();
  }

  /** Moves on by `count` samples, adding itself to each from `first` on. */
  apply(positions: Float64Array, first: number, count: number): void {
    const { axes, position } = this;
    for (let i = first; axes.length > 0 && i < first + count; i++) {
      this.free.step(position, 0, false);
      for (let a = 0; a < axes.length; a++) positions[i * STRIDE + axes[a].index] += position[axes[a].index];
    }
  }

  clear(): void {
    this.position.fill(0);
    for (const { index } of this.axes) this.free.place(index, 0);
  }
}
