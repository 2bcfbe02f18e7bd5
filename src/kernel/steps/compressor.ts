/*
 * Turns one motor's step times into runs. Step n of a run comes
 *
 *     interval * n + add * n * (n - 1) / 2
 *
 * ticks after the step before the run. Divided by n, that is a straight line in (n - 1) / 2: its height is `interval`,
 * its slope `add`. Each step's ideal time, give or take a tolerance, is a gate that the line must pass through.
 *
 *     mean gap |  I                       For a given slope, one pass over the gates narrows the range of heights
 *              |  I--.I                   until it is empty. The two gates that clash then say which way the slope
 *              |  I   I`--I.              must change, and by at least how much; so a few passes find the slope that
 *              |          I `-I--.I       reaches furthest.
 *              +--------------------- n
 *
 * Only some steps, the knots, are gates. The caller places them so closely that the ideal times between two knots lie
 * within 1 µs of a straight line, and `add` is limited so that a run bends no more than BULGE_S between them. So the
 * work grows with the number of samples rather than of steps, and no step is further from its time than the knots'
 * tolerance plus those two.
 */
import { runTicks, type StepMotor, type StepSink } from "./types.ts";

const BULGE_S = 3e-6;
const MAX_COUNT = 0xffff;
const MAX_ADD = 0x7fff;
/** Boards compare 32-bit clocks by their difference, so a gap must stay well below half their range. */
const MAX_INTERVAL = 2 ** 30 - 1;
const MAX_PASSES = 8;
const CAPACITY = 512;

export class Compressor {
  /** The waiting knots: steps since the knot before, ideal clock, and tolerance in ticks. Written through `append`. */
  private readonly strides = new Int32Array(CAPACITY);
  readonly clocks = new Float64Array(CAPACITY);
  readonly tolerances = new Float64Array(CAPACITY);
  private first = 0;
  private end = 0;
  /** The clock of the last step that was sent. */
  private lastClock = Number.NEGATIVE_INFINITY;
  private forward: boolean | null = null;
  private turning = false;

  /** The gates of the run being fitted, worked out as far as a pass has come: step number, least and most mean gap. */
  private readonly counts = new Int32Array(CAPACITY);
  private readonly lows = new Float64Array(CAPACITY);
  private readonly highs = new Float64Array(CAPACITY);
  private gated = 0;
  /** What the last pass found: the interval, and a slope that would have come further (its own, if none would). */
  private interval = 0;
  private betterAdd = 0;

  private readonly minInterval: number;
  private readonly turnInterval: number;
  private readonly maxBend: number;
  private readonly index: number;
  private readonly sink: StepSink;

  constructor(index: number, motor: StepMotor, clockHz: number, sink: StepSink) {
    this.index = index;
    this.sink = sink;
    this.minInterval = Math.max(1, Math.floor(clockHz / motor.maxStepRate));
    this.turnInterval = Math.max(this.minInterval, Math.ceil(motor.directionSetupS * clockHz));
    this.maxBend = Math.floor(8 * BULGE_S * clockHz);
  }

  /** Makes room for a knot, and returns where its clock and tolerance go. (Passing them would box them.) */
  append(stride: number, forward: boolean): number {
    if (forward !== this.forward) {
      this.flush(Number.POSITIVE_INFINITY);
      this.forward = forward;
      this.turning = true;
    } else if (this.end === CAPACITY) this.makeRoom();
    this.strides[this.end] = stride;
    return this.end++;
  }

  /** Sends runs until every step that is due before `clock` has gone. */
  flush(clock: number): void {
    while (this.first < this.end && this.dueBefore(clock)) this.sendRun();
    if (this.first === this.end) this.first = this.end = 0;
  }

  /** Forgets the waiting steps, and all that the board knew of time and direction. */
  clear(): void {
    this.first = this.end = 0;
    this.lastClock = Number.NEGATIVE_INFINITY;
    this.forward = null;
  }

  private dueBefore(clock: number): boolean {
    const { first } = this;
    return (this.strides[first] > 1 ? this.lastClock : this.clocks[first] - this.tolerances[first]) < clock;
  }

  private makeRoom(): void {
    while (this.first < CAPACITY / 2) this.sendRun();
    this.strides.copyWithin(0, this.first);
    this.clocks.copyWithin(0, this.first);
    this.tolerances.copyWithin(0, this.first);
    this.end -= this.first;
    this.first = 0;
  }

  private sendRun(): void {
    const { first, sink, index } = this;
    if (this.clocks[first] - this.lastClock > MAX_INTERVAL / 2) {
      this.lastClock = Math.round(this.clocks[first]) - this.turnInterval;
    }
    this.gated = first;

    let reach = first;
    let interval = 0;
    let add = 0;
    let least = -MAX_ADD;
    let most = MAX_ADD;
    for (let pass = 0, trial = 0; pass < MAX_PASSES; pass++) {
      const reached = this.pass(trial);
      if (reached > reach) {
        reach = reached;
        interval = this.interval;
        add = trial;
      }
      const better = this.betterAdd;
      if (better === trial) break;
      if (better > trial) least = better;
      else most = better;
      if (least > most) break;
      // Until the slope is hemmed in from both sides, overshoot: the bound came from the nearest gates only.
      const open = least === -MAX_ADD || most === MAX_ADD;
      trial = open ? Math.max(least, Math.min(most, 3 * better - 2 * trial)) : (least + most) >> 1;
    }
    if (reach === first) {
      // The rate limit or the direction set-up time makes this knot late.
      const gap = Math.round((this.clocks[first] - this.lastClock) / this.strides[first]);
      interval = Math.max(gap, this.turning ? this.turnInterval : this.minInterval);
      reach++;
    }
    const count = this.counts[reach - 1];
    if (count === 1) add = 0;
    sink.queueSteps(index, this.forward === true, this.lastClock + interval, (interval + add) | 0, count, add);
    this.lastClock += runTicks(interval, count, add);
    this.first = reach;
    this.turning = false;
  }

  /** Returns the first knot that no run with this `add` reaches. */
  private pass(add: number): number {
    const { counts, lows, highs, strides, first, end, minInterval } = this;
    const slope = add / 2;
    const steepness = Math.abs(add);
    let low = this.turning ? this.turnInterval : minInterval;
    let high = MAX_INTERVAL;
    let lowCount = 1;
    let highCount = 1;
    let knot = first;
    this.betterAdd = add;
    for (; knot < end; knot++) {
      if (knot === this.gated) this.addGate(knot);
      const count = counts[knot];
      const stride = strides[knot];
      if (count > MAX_COUNT) break;
      if (stride > 1 && steepness * stride * stride > this.maxBend) {
        this.betterAdd = (Math.sign(add) * Math.floor(this.maxBend / (stride * stride))) | 0;
        break;
      }
      const rise = slope * (count - 1);
      const gateLow = Math.ceil(Math.max(lows[knot] - rise, minInterval - 2 * rise));
      const gateHigh = Math.floor(highs[knot] - rise);
      if (gateLow > high) {
        this.betterAdd = add + (Math.min(MAX_ADD, Math.ceil((2 * (gateLow - high - 0.9)) / (count - highCount))) | 0);
        break;
      }
      if (gateHigh < low) {
        this.betterAdd = add - (Math.min(MAX_ADD, Math.ceil((2 * (low - gateHigh - 0.9)) / (count - lowCount))) | 0);
        break;
      }
      if (gateLow > gateHigh) break;
      if (gateLow > low) {
        low = gateLow;
        lowCount = count;
      }
      if (gateHigh < high) {
        high = gateHigh;
        highCount = count;
      }
    }
    if (knot > first) {
      // Ending close to the ideal time gives the next run the most room.
      const ideal = (lows[knot - 1] + highs[knot - 1]) / 2 - slope * (counts[knot - 1] - 1);
      this.interval = Math.max(low, Math.min(high, Math.round(ideal))) | 0;
    }
    return knot;
  }

  private addGate(knot: number): void {
    const count = this.strides[knot] + (knot > this.first ? this.counts[knot - 1] : 0);
    const ticks = this.clocks[knot] - this.lastClock;
    const perStep = 1 / count;
    this.counts[knot] = count;
    this.lows[knot] = (ticks - this.tolerances[knot]) * perStep;
    this.highs[knot] = (ticks + this.tolerances[knot]) * perStep;
    this.gated++;
  }
}
