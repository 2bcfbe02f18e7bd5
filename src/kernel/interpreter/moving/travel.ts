import { AXES, isRotary, PLANE_AXES, type Position } from "../../axes.ts";
import type { Arc, Move } from "../../commands.ts";
import { Fault } from "../../problem.ts";
import type { MachineSettings } from "../../settings.ts";
import { distance, inPlane, TURN } from "../geometry/arc.ts";

const SLACK = 1e-6;
/** How far a rolling axis may go between two rests. */
const ENDLESS = 1e12;

/** The soft limits. An axis that the machine lacks has no travel at all. */
export class Travel {
  private readonly min: Position;
  private readonly max: Position;
  private readonly axes: MachineSettings["axes"];

  constructor({ axes }: MachineSettings) {
    this.axes = axes;
    this.min = AXES.map((name) => (axes[name]?.roll_over ? -ENDLESS : (axes[name]?.min ?? 0)) - SLACK);
    this.max = AXES.map((name) => (axes[name]?.roll_over ? ENDLESS : (axes[name]?.max ?? 0)) + SLACK);
  }

  checkMove(from: Position, move: Move): void {
    this.checkPoint(from, move.to);
    if (move.type === "arc") this.checkBulges(from, move);
  }

  checkPoint(from: Position, to: Position): void {
    const { min, max } = this;
    for (let axis = 0; axis < 9; axis++) {
      if (!(to[axis] >= min[axis] && to[axis] <= max[axis])) this.check(axis, from[axis], to[axis], "move");
    }
  }

  /** An arc reaches furthest where it crosses the axes through its centre. */
  private checkBulges(from: Position, { to, plane, center, sweep }: Arc): void {
    const start = inPlane(from, plane);
    const [first, last] = [distance(start, center), distance(inPlane(to, plane), center)];
    const startAngle = Math.atan2(start[1] - center[1], start[0] - center[0]);
    for (let quarter = 0; quarter < 4; quarter++) {
      const ahead = (((Math.sign(sweep) * ((quarter * TURN) / 4 - startAngle)) % TURN) + TURN) % TURN;
      if (ahead > Math.abs(sweep)) continue;
      const radius =
        Math.abs(sweep) > TURN ? Math.max(first, last) : first + ((last - first) * ahead) / Math.abs(sweep);
      const axis = PLANE_AXES[plane][quarter % 2];
      this.check(axis, from[axis], center[quarter % 2] + (quarter < 2 ? radius : -radius), "arc");
    }
  }

  /** An axis that is already outside may stay there, or come back. */
  private check(axis: number, from: number, value: number, what: string): void {
    if (value >= Math.min(this.min[axis], from) && value <= Math.max(this.max[axis], from)) return;
    const name = AXES[axis];
    const settings = this.axes[name];
    if (!Number.isFinite(value)) throw new Fault("bad-value", `the ${name} position is not a finite number`);
    if (!settings) {
      throw new Fault("no-axis", `the ${what} needs the ${name} axis, which this machine does not have`, {
        remedy: `Use a profile with [axes.${name}], or post the job for this machine.`,
      });
    }
    const unit = isRotary(axis) ? "°" : " mm";
    const limit = value < settings.min ? settings.min : settings.max;
    const message = `the ${what} would take ${name} to ${Number(value.toFixed(4))}${unit}, past its soft limit of ${limit}${unit}`;
    throw new Fault("soft-limit", message, {
      remedy: "These are machine coordinates: check the work offset, the tool length and the program's units.",
    });
  }
}
