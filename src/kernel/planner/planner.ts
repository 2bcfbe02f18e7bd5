import { AXES, PLANE_AXES, type Position } from "../axes.ts";
import type { Move } from "../commands.ts";
import { Follower } from "./follower.ts";
import type { PlannerSettings } from "./limits.ts";
import { type Samples, STRIDE } from "./samples.ts";

interface Leg {
  move: Move;
  ordinal: number;
  from: Position;
  length: number;
  topSpeed: number;
  progress: Follower;
}

/** Turns moves into positions, one every `SAMPLE_S`. */
export class Planner {
  /** The last sample given. */
  readonly position: Float64Array;
  /** The operator's overrides; 1 is 100 %. They act from the next sample. */
  feedOverride = 1;
  rapidOverride = 1;
  /** Multiplies every feed, whatever its `overrides`: for plugins. */
  feedScale = 1;
  /** The real spindle speed, which moves with `feedAtRpm` follow; `null` takes it to be as programmed. */
  spindleRpm: number | null = null;
  private readonly settings: PlannerSettings;
  private legs: Leg[] = [];
  private end: Position;
  private added = 0;
  private mode: "run" | "hold" | "abort" = "run";

  constructor(settings: PlannerSettings, position: Position) {
    this.settings = settings;
    this.position = Float64Array.from(position);
    this.end = position;
  }

  /** Whether more moves would let it go faster. Add until this is false, then sample. */
  get wantsMoves(): boolean {
    return this.mode !== "abort" && this.legs.length < 8;
  }

  /** Standing still: idle, held, or at an override of 0. */
  get atRest(): boolean {
    return this.legs.length === 0 || this.legs[0].progress.atRest;
  }

  /** At rest with nothing left to do. */
  get idle(): boolean {
    return this.legs.length === 0;
  }

  /** Queues a move and gives its ordinal: 0, 1, 2 and so on, for the planner's life. Not while an abort is braking. */
  add(move: Move): number {
    const from = this.end;
    this.end = move.to;
    const spans = move.to.map((to, axis) => Math.abs(to - from[axis]));
    const squares = spans.map((span) => span * span);
    let radius = Infinity;
    if (move.type === "arc") {
      const [first, second] = PLANE_AXES[move.plane];
      radius = Math.hypot(from[first] - move.center[0], from[second] - move.center[1]);
      spans[first] = spans[second] = radius * Math.abs(move.sweep);
      squares[first] = squares[second] = spans[first] ** 2 / 2;
    }
    const group = (at: number) => Math.sqrt(squares[at] + squares[at + 1] + squares[at + 2]);
    const length = group(0) || group(6) || group(3);
    const least = (key: "max_speed" | "max_accel" | "max_jerk") =>
      Math.min(1e9, ...AXES.map((axis, i) => ((this.settings.axes[axis]?.[key] ?? 1e9) * length) / spans[i] || 1e9));
    const share = move.type === "arc" ? 0.3 : 1;
    const [max_accel, max_jerk] = [least("max_accel") * share, least("max_jerk") * share];
    const max_speed = Math.min(least("max_speed"), Math.sqrt(max_accel * radius), Math.cbrt(max_jerk * radius ** 2));
    const progress = new Follower({ max_speed, max_accel, max_jerk });
    this.legs.push({ move, ordinal: this.added, from, length, topSpeed: max_speed, progress });
    return this.added++;
  }

  /** Says that the machine is to come to rest at the end of what is queued. Until then the last moves may wait. */
  flush(): void {}

  /** Brakes on the path, once past any `unholdable` moves. */
  hold(): void {
    if (this.mode === "run") this.mode = "hold";
  }

  resume(): void {
    if (this.mode === "hold") this.mode = "run";
  }

  /** Brakes on the path and drops the rest; sample until `idle`. It ends a hold. */
  abort(): void {
    this.mode = "abort";
    if (this.atRest) this.setPosition([...this.position]);
  }

  /** Drops everything and stands at `position` at once. */
  setPosition(position: Position): void {
    this.position.set(position);
    this.end = position;
    this.legs = [];
    if (this.mode === "abort") this.mode = "run";
  }

  /**
   * Writes up to `count` samples from index `at` on, and says how many. It stops early when it becomes idle, and when it
   * comes to want moves; otherwise it writes at least one, even standing still.
   */
  sample(out: Samples, at: number, count: number): number {
    const wanted = this.wantsMoves;
    let written = 0;
    while (written < count && !this.idle && this.wantsMoves === wanted) {
      const leg = this.legs[0];
      const requested = this.requested(leg);
      const braking = this.mode === "abort" || (this.mode === "hold" && !leg.move.unholdable);
      const done = leg.progress.step(leg.length, braking ? 0 : requested);
      this.place(leg, done);
      const index = at + written++;
      out.positions.set(this.position, index * STRIDE);
      out.ordinals[index] = leg.ordinal;
      out.speedsMmS[index] = leg.progress.speed;
      out.requestedMmS[index] = requested;
      if (!leg.progress.atRest) continue;
      if (this.mode === "abort") this.setPosition([...this.position]);
      else if (done === leg.length) this.legs.shift();
    }
    return written;
  }

  private requested({ move, topSpeed }: Leg): number {
    const override = move.type === "rapid" ? this.rapidOverride : this.feedOverride;
    const scale = { free: override, capped: Math.min(1, override), fixed: 1 }[move.overrides];
    if (move.type === "rapid") return topSpeed * scale;
    const spindle = move.feedAtRpm && this.spindleRpm !== null ? Math.abs(this.spindleRpm) / move.feedAtRpm : 1;
    return (move.feed / 60) * scale * spindle * this.feedScale;
  }

  private place({ move, from, length }: Leg, done: number): void {
    const part = done === length ? 1 : done / length;
    for (let i = 0; i < STRIDE; i++) this.position[i] = move.to[i] - (move.to[i] - from[i]) * (1 - part);
    if (move.type !== "arc" || part === 1) return;
    const [first, second] = PLANE_AXES[move.plane];
    const [x, y] = move.center;
    const radius =
      Math.hypot(from[first] - x, from[second] - y) * (1 - part) +
      Math.hypot(move.to[first] - x, move.to[second] - y) * part;
    const angle = Math.atan2(from[second] - y, from[first] - x) + move.sweep * part;
    this.position[first] = x + radius * Math.cos(angle);
    this.position[second] = y + radius * Math.sin(angle);
  }
}
