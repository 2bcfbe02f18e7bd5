import type { Limits } from "./limits.ts";
import { SAMPLE_S } from "./samples.ts";

/** The longest step after which steps that shrink by `change` each can still end within `distance`. */
export function longestStep(distance: number, change: number): number {
  const shrinkings = Math.floor((Math.sqrt(1 + (8 * distance) / change) - 1) / 2);
  return distance / (shrinkings + 1) + (change * shrinkings) / 2;
}

/**
 * One coordinate that chases a target within its limits, a sample at a time: an axis of the offset channel, or a jog.
 *
 * A lead point moves under the speed and acceleration limits alone, and the output is its mean over the last
 * 2·accel/jerk seconds. A mean keeps both limits, has the jerk limit as well, and never passes where the lead has been.
 */
export class Follower {
  position: number;
  /** Per second, signed. */
  speed = 0;
  private lead: number;
  private leadStep = 0;
  private readonly maxStep: number;
  private readonly maxChange: number;
  private readonly recent: Float64Array;
  private slot = 0;
  private sum = 0;
  private stillFor: number;

  constructor(limits: Limits, position = 0) {
    this.position = position;
    this.lead = position;
    this.maxStep = limits.max_speed * SAMPLE_S;
    const accel = Math.min(limits.max_accel, Math.sqrt((limits.max_speed * limits.max_jerk) / 2));
    this.maxChange = accel * SAMPLE_S ** 2;
    this.recent = new Float64Array(Math.ceil((2 * accel) / limits.max_jerk / SAMPLE_S));
    this.stillFor = this.recent.length;
  }

  get atRest(): boolean {
    return this.stillFor >= this.recent.length;
  }

  /** Moves one sample toward `target`, no faster than `speed`, and gives the new position. A speed of 0 brakes. */
  step(target: number, speed = Infinity): number {
    const { maxChange, recent } = this;
    const gap = target - this.lead;
    const distance = Math.abs(gap);
    const most = Math.min(this.maxStep, speed * SAMPLE_S);
    const wanted =
      Math.sign(gap) * (Number.isFinite(distance) ? Math.min(most, longestStep(distance, maxChange)) : most);
    const step = Math.max(this.leadStep - maxChange, Math.min(this.leadStep + maxChange, wanted));
    this.leadStep = step;
    this.lead = step === gap ? target : this.lead + step;
    this.stillFor = step === 0 ? this.stillFor + 1 : 0;
    this.sum = this.atRest ? 0 : this.sum + step - recent[this.slot];
    recent[this.slot] = step;
    this.slot = (this.slot + 1) % recent.length;
    this.speed = this.sum / recent.length / SAMPLE_S;
    this.position = this.atRest ? this.lead : this.position + this.sum / recent.length;
    return this.position;
  }

  /** Stands still at `position` at once. */
  reset(position: number): void {
    this.position = position;
    this.lead = position;
    this.speed = 0;
    this.leadStep = 0;
    this.sum = 0;
    this.recent.fill(0);
    this.stillFor = this.recent.length;
  }
}
