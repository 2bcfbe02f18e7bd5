import type { MachineEvent, Observer, TraceEvent } from "../kernel/index.ts";
import { ORIGIN, type Position } from "../values/axes.ts";
import { pointOnArc } from "../values/geometry/arc.ts";
import type { Move, Sourced } from "../values/moves.ts";

/** Of the move that ends at a point. */
export const KIND = { rapid: 0, cut: 1, probe: 2 } as const;

/** The way of the tool's tip in machine coordinates, as a line through points. */
export interface Toolpath {
  /** X, Y and Z of each point. */
  points: Float32Array;
  kinds: Uint8Array;
  lines: Uint32Array;
  blocks: Uint32Array;
  /** Machine time at each point. */
  times: Float32Array;
}

const ARC_STEP_RAD = Math.PI / 36;
/** Past this many points every second one is dropped, so memory stays bounded. */
const MAX_POINTS = 1 << 22;

const allocate = (size: number): Toolpath => ({
  points: new Float32Array(3 * size),
  kinds: new Uint8Array(size),
  lines: new Uint32Array(size),
  blocks: new Uint32Array(size),
  times: new Float32Array(size),
});

export class ToolpathRecorder implements Observer {
  private path = allocate(1024);
  private count = 0;
  /** Points before this one have their time: a move's end is known only when the next thing starts. */
  private timed = 0;
  private lastS = 0;
  private block = 0;
  private toolOffset: Position = ORIGIN;

  event(event: MachineEvent): void {
    if (event.type === "state") this.toolOffset = event.patch.modes?.toolOffset ?? this.toolOffset;
  }

  trace(event: TraceEvent): void {
    this.reachTime(event.t);
    if (event.type !== "probe") return;
    const { X = 0, Y = 0, Z = 0 } = event.to;
    this.add([X, Y, Z], KIND.probe, { line: event.line, block: this.block });
  }

  move(move: Move, from: Position, end: Position): void {
    if (this.count === 0) this.add(from, KIND.rapid, move);
    if (move.type === "arc") {
      const pieces = Math.min(Math.ceil(Math.abs(move.sweep) / ARC_STEP_RAD), 7200);
      for (let i = 1; i < pieces; i++) this.add(pointOnArc(from, move, i / pieces), KIND.cut, move);
    }
    this.add(end, move.type === "rapid" ? KIND.rapid : KIND.cut, move);
  }

  finish(seconds: number): Toolpath {
    this.reachTime(seconds);
    return this.copy(this.count, 1, this.count);
  }

  private reachTime(seconds: number): void {
    const pending = this.count - this.timed;
    if (pending === 0 || seconds <= this.lastS) return;
    for (let i = 1; i <= pending; i++) {
      this.path.times[this.timed + i - 1] = this.lastS + ((seconds - this.lastS) * i) / pending;
    }
    [this.timed, this.lastS] = [this.count, seconds];
  }

  private add(position: Position, kind: number, { line, block }: Sourced): void {
    if (this.count === this.path.kinds.length) this.makeRoom();
    const [path, at] = [this.path, this.count++];
    for (let axis = 0; axis < 3; axis++) path.points[3 * at + axis] = position[axis] - this.toolOffset[axis];
    path.kinds[at] = kind;
    path.lines[at] = line;
    // The blocks stay in order, though work that follows the job counts its own from 0.
    path.blocks[at] = this.block = Math.max(this.block, block);
    path.times[at] = this.lastS;
  }

  private makeRoom(): void {
    const stride = this.count < MAX_POINTS ? 1 : 2;
    this.path = this.copy(this.count / stride, stride, Math.min(2 * this.count, MAX_POINTS));
    this.count /= stride;
    this.timed = Math.floor(this.timed / stride);
  }

  private copy(count: number, stride: number, size: number): Toolpath {
    const [from, to] = [this.path, allocate(size)];
    for (let i = 0; i < count; i++) {
      for (let axis = 0; axis < 3; axis++) to.points[3 * i + axis] = from.points[3 * i * stride + axis];
      to.kinds[i] = from.kinds[i * stride];
      to.lines[i] = from.lines[i * stride];
      to.blocks[i] = from.blocks[i * stride];
      to.times[i] = from.times[i * stride];
    }
    return to;
  }
}
