// Makes the machine's future, a batch of samples at a time, up to a horizon that lies the board's queue depth ahead of
// its clock. A sample comes from the planner or from the free axes, never both; the offset channel is added to it; it
// goes to the step stream at once, and waits in the timeline until the clock gets there.
//
//       executed          timeline, and the board's queue           not yet made
//     ------------|===========================================|- - - - - - - - - - ->
//                now                                       horizon: holds, stops and ticks act here
import type { Position } from "../../axes.ts";
import type { Move } from "../../commands.ts";
import type { Observer } from "../../controller.ts";
import { type Switch, switchesOn } from "../../io/switch.ts";
import { Planner } from "../../planner/planner.ts";
import { STRIDE } from "../../planner/samples.ts";
import { axesOf, type FittedAxis, type MachineSettings } from "../../settings.ts";
import type { Board } from "../board.ts";
import type { Ticker } from "../driver.ts";
import { Fifo } from "../fifo.ts";
import { FreeAxes } from "./free-axes.ts";
import { Motors, pathLimits } from "./motors.ts";
import { OffsetChannel } from "./offset-channel.ts";
import { Signals } from "./signals.ts";
import { BATCH, NO_MOVE, Timeline, toMs, toSeconds } from "./timeline.ts";

const BACKLOG = 512;
/** If the job sends no move for this long, the planner stops keeping its last ones back for blending. */
const DRY_MS = 100;
/** The batch while a feed follows the spindle. */
const FOLLOWING_BATCH = 4;

interface Queued {
  move: Move;
  riders: readonly Switch[];
  /** Its number in the timeline, or `NO_MOVE` for one of the driver's own. */
  number: number;
}

export class Motion {
  readonly axes: readonly FittedAxis[];
  readonly planner: Planner;
  readonly free: FreeAxes;
  readonly offsets: OffsetChannel;
  readonly motors: Motors;
  readonly signals: Signals;
  readonly timeline: Timeline;
  readonly queueMs: number;
  horizonMs = 0;
  /** The time of the last sample that was more than the offset channel's. */
  busyUntilMs = 0;
  /** The time of the last such sample in which anything moved. */
  movedAtMs = 0;
  ticker: Ticker | null = null;
  /** While set, the offset channel brakes, whatever the ticker wants. */
  folding = false;
  private readonly board: Board;
  private readonly backlog = new Fifo<Queued>();
  private readonly planned = new Fifo<Queued>();
  private current: Queued | null = null;
  /** The planner's ordinals of `current` and of the last move that it was given. */
  private ordinal = -1;
  private lastOrdinal = -1;
  private numbered = 0;
  private flushing: "no" | "due" | "done" = "done";
  private fedAtMs = 0;
  private held = false;
  private holding = false;
  private parked = false;
  private aborting = false;
  private speedMmS = 0;
  private requestedMmS = 0;
  private readonly tickPosition: number[];

  constructor(settings: MachineSettings, board: Board, position: Position, observer: Observer) {
    const limits = pathLimits(settings);
    this.board = board;
    this.axes = axesOf(settings);
    this.queueMs = toMs(board.queueS);
    this.planner = new Planner(limits, position);
    this.motors = new Motors(settings, board);
    this.free = new FreeAxes(
      this.axes.map((axis) => {
        const speeds = this.motors
          .of(axis)
          .map((motor) => limits.motorSpeeds[this.motors.list[motor].axis.name] ?? Infinity);
        const sharing = new Set(this.motors.of(axis).map((motor) => this.motors.list[motor].axis.name)).size;
        return [axis.index, { ...axis, max_speed: Math.min(axis.max_speed, Math.min(...speeds) / sharing) }];
      }),
    );
    this.offsets = new OffsetChannel(this.axes);
    this.signals = new Signals(settings, board);
    this.timeline = new Timeline(this.queueMs, observer);
    this.tickPosition = [...position];
    this.motors.define(position, new Float64Array(STRIDE));
    this.standAt(position);
  }

  get hungry(): boolean {
    return this.backlog.length < BACKLOG;
  }

  /** Whether any move or free axis has yet to be sampled to its end. */
  get unfinished(): boolean {
    return this.onPath || this.free.moving || !this.motors.settled;
  }

  /** Whether there are samples to make. */
  get active(): boolean {
    return (this.unfinished && !this.parked) || this.offsets.moving || !this.motors.settled;
  }

  /** Standing still in a hold. */
  get stalled(): boolean {
    return this.parked && this.motors.settled;
  }

  /** Whether the last sample was in motion, so that the next one must follow it without a gap. */
  get underWay(): boolean {
    return this.speedMmS !== 0 && this.unfinished && !this.parked;
  }

  /** Whether the next batch needs nothing from the controller. */
  get steady(): boolean {
    return (
      this.onPath && !this.ticker && this.batchSize() === BATCH && (this.backlog.length > 0 || this.flushing !== "no")
    );
  }

  private get onPath(): boolean {
    return !this.planner.idle || this.backlog.length > 0;
  }

  /** Only `reported` moves are told to the listener. */
  add(move: Move, riders: readonly Switch[], reported: boolean): void {
    this.backlog.push({ move, riders, number: reported ? this.numbered++ : NO_MOVE });
    this.flushing = "no";
    this.parked = false;
  }

  flush(): void {
    if (this.flushing === "no") this.flushing = "due";
  }

  /** Sends a free axis off; the planner must be idle. */
  aim(index: number, target: number, speed: number): void {
    if (!this.free.moving) for (const axis of this.axes) this.free.place(axis.index, this.planner.position[axis.index]);
    this.free.aim(index, target, speed);
    this.parked = false;
  }

  hold(held: boolean): void {
    this.held = held;
    this.applyHold();
  }

  /** Brakes, and drops the rest. */
  abort(): void {
    this.backlog.clear();
    this.free.brakeAll();
    this.flushing = "done";
    this.parked = false;
    this.aborting = !this.planner.idle;
    if (this.aborting) this.planner.abort();
  }

  /** Drops everything, made or not, and stands at `position`, offset and all. */
  standAt(position: Position): void {
    this.backlog.clear();
    this.planned.clear();
    this.planner.setPosition(position);
    for (const { index } of this.axes) this.free.place(index, position[index]);
    this.offsets.clear();
    this.ticker?.folded();
    this.timeline.jump(position);
    this.timeline.skipTo(this.numbered);
    this.current = null;
    this.ordinal = this.lastOrdinal;
    this.aborting = this.parked = false;
    this.speedMmS = this.busyUntilMs = 0;
    this.flushing = "done";
    this.signals.reverse(false, this.horizonMs);
    this.rest();
  }

  /** Gives the place where the machine stands new coordinates. */
  define(position: Position): void {
    this.motors.define(position, this.planner.position);
    this.standAt(position);
  }

  rename(axis: number, position: number): void {
    const renamed = [...this.planner.position].with(axis, position);
    this.motors.define(renamed, this.planner.position);
    this.planner.setPosition(renamed);
    this.timeline.rename(axis, position);
  }

  /** The board has halted by itself. Until its counts are read, the machine is taken to be where the clock puts it. */
  collapse(): void {
    const { position, offset } = this.timeline;
    this.standAt(position.map((value, axis) => value + offset[axis]));
    this.motors.suspended = true;
  }

  setTicker(ticker: Ticker | null): void {
    this.ticker = ticker;
    if (ticker) return;
    this.offsets.brake();
    this.planner.feedScale = 1;
    this.applyHold();
  }

  /** Where the last sample is, with the offset. */
  shiftedPosition(): Position {
    return this.offsets.position.map((offset, axis) => this.planner.position[axis] + offset);
  }

  /** Makes one batch, or lets the horizon jump to `untilMs` if nothing is to be done. */
  make(untilMs: number): void {
    if (this.ticker) this.tick(this.ticker);
    if (!this.active) {
      this.horizonMs = this.ticker ? this.horizonMs + 1 : untilMs;
      return;
    }
    const { timeline, horizonMs } = this;
    const working = (this.unfinished && !this.parked) || !this.motors.settled;
    timeline.reserve();
    const first = timeline.end;
    const wasOnPath = this.onPath && !this.parked;
    const count = wasOnPath
      ? this.samplePath(first, Math.max(1, Math.min(untilMs - horizonMs, this.batchSize())))
      : this.sampleFree(first);
    const closes = wasOnPath && this.planner.idle && !this.aborting;
    if (wasOnPath) this.passMoves(first, count, closes);
    const { positions, speedsMmS, requestedMmS } = timeline.samples;
    for (let i = first * STRIDE; i < (first + count) * STRIDE; i++) timeline.shifted[i] = positions[i];
    this.offsets.apply(timeline.shifted, first, count);
    timeline.append(count, horizonMs, closes);
    this.horizonMs += count;
    this.speedMmS = closes ? 0 : speedsMmS[first + count - 1];
    this.requestedMmS = closes ? 0 : requestedMmS[first + count - 1];
    if (working) this.busyUntilMs = this.horizonMs;
    if (this.speedMmS !== 0 || closes) this.movedAtMs = this.horizonMs;
    if (this.holding && (wasOnPath ? this.planner.atRest : this.free.atRest)) this.parked = this.unfinished;
    if (wasOnPath && (this.planner.idle || this.parked)) this.rest();
    this.motors.push(timeline.shifted, first, count, horizonMs);
  }

  private rest(): void {
    this.signals.track(null, 0, this.planner.position[0]);
    this.signals.follow(this.horizonMs);
    if (this.planner.idle) this.aborting = false;
  }

  private tick(ticker: Ticker): void {
    const { planner, offsets, tickPosition } = this;
    for (let axis = 0; axis < STRIDE; axis++) tickPosition[axis] = planner.position[axis];
    ticker.run(toSeconds(this.horizonMs), tickPosition, offsets.position, this.speedMmS, this.requestedMmS);
    planner.feedScale = ticker.feedScale;
    if (this.folding) offsets.brake();
    else offsets.aim(ticker.offsetTarget, planner.position);
    this.applyHold();
  }

  private applyHold(): void {
    const holding = this.held || this.ticker?.hold === true;
    if (!holding) this.parked = false;
    if (holding && !this.aborting) this.planner.hold();
    else if (this.holding) this.planner.resume();
    this.holding = holding;
  }

  private batchSize(): number {
    if (this.ticker || this.holding) return 1;
    const { move } = this.current ?? this.planned.at(0) ?? this.backlog.at(0) ?? {};
    return move && move.type !== "rapid" && move.feedAtRpm ? FOLLOWING_BATCH : BATCH;
  }

  private feedPlanner(): void {
    const { planner, backlog } = this;
    while (planner.wantsMoves) {
      const next = backlog.shift();
      if (!next) break;
      this.lastOrdinal = planner.add(next.move);
      this.planned.push(next);
      this.fedAtMs = this.horizonMs;
    }
    if (backlog.length > 0) return;
    if (!planner.wantsMoves) this.fedAtMs = this.horizonMs;
    if (this.flushing === "due" || (this.flushing === "no" && this.horizonMs - this.fedAtMs > DRY_MS)) {
      this.flushing = "done";
      planner.flush();
    }
  }

  private samplePath(first: number, most: number): number {
    const { planner, board } = this;
    this.feedPlanner();
    planner.spindleRpm = board.spindleRpm ?? this.signals.rpm;
    return planner.sample(this.timeline.samples, first, most) || this.sampleStill(first);
  }

  private sampleStill(first: number): 1 {
    const { positions, ordinals, speedsMmS, requestedMmS } = this.timeline.samples;
    positions.set(this.planner.position, first * STRIDE);
    ordinals[first] = NO_MOVE;
    speedsMmS[first] = requestedMmS[first] = 0;
    return 1;
  }

  private sampleFree(first: number): 1 {
    const { free, planner } = this;
    const { positions, speedsMmS } = this.timeline.samples;
    this.sampleStill(first);
    if (!free.moving) return 1;
    free.step(positions, first * STRIDE, this.holding);
    speedsMmS[first] = free.speed;
    planner.setPosition([...positions.subarray(first * STRIDE, (first + 1) * STRIDE)]);
    return 1;
  }

  /** Switches what rides with the moves that these samples begin, and numbers the samples for the timeline. */
  private passMoves(first: number, count: number, closes: boolean): void {
    const { ordinals, positions, speedsMmS, requestedMmS } = this.timeline.samples;
    const { signals } = this;
    const laser = signals.isLaser;
    for (let i = first; i < first + count; i++) {
      const ms = this.horizonMs + i - first;
      const ordinal = closes && i === first + count - 1 ? this.lastOrdinal : ordinals[i];
      while (this.ordinal < ordinal) this.enterNext(ms, i);
      ordinals[i] = this.current?.number ?? NO_MOVE;
      if (!laser && !signals.following) continue;
      signals.track(this.current?.move ?? null, speedsMmS[i] / requestedMmS[i] || 0, positions[i * STRIDE]);
      signals.follow(ms);
    }
    if (this.planner.idle) {
      this.planned.clear();
      this.ordinal = this.lastOrdinal;
      this.current = null;
    }
  }

  private enterNext(ms: number, sample: number): void {
    const { positions, speedsMmS, requestedMmS } = this.timeline.samples;
    const next = this.planned.shift();
    this.ordinal++;
    if (!next) return;
    this.current = next;
    const x = positions[sample * STRIDE];
    if (next.riders.length > 0) this.signals.track(next.move, speedsMmS[sample] / requestedMmS[sample] || 0, x);
    for (const rider of next.riders) if (!(this.aborting && switchesOn(rider))) this.signals.set(rider, ms, x);
  }
}
