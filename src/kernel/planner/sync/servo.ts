import { longestStep } from "../follower.ts";
import type { AxisLimits } from "../limits.ts";
import { SAMPLE_S } from "../samples.ts";

/** The shortest time, in samples, that any error can be worked off in. */
export const SOONEST = 3;

/**
 * One axis that follows a moving target, in mm and samples. It takes the target's own jerk, plus that of the smoothest
 * curve that would work off its error within a horizon. Whatever is asked of it, each step is clamped to the limits.
 */
export class Servo {
  position: number;
  /** How far it was from the target at the last three samples, newest first. */
  readonly errors = new Float64Array(3);
  private speed = 0;
  private accel = 0;
  private jerk = 0;
  private readonly maxSpeed: number;
  private readonly maxAccel: number;
  private readonly maxJerk: number;

  constructor(limits: AxisLimits, axis: number, position: number) {
    this.position = position;
    this.maxSpeed = limits.speed[axis] * SAMPLE_S;
    this.maxAccel = limits.accel[axis] * SAMPLE_S ** 2;
    this.maxJerk = limits.jerk[axis] * SAMPLE_S ** 3;
  }

  /** On a target that stands still, and standing still itself. */
  get landed(): boolean {
    return this.errors.every((error) => Math.abs(error) < 1e-4 * this.maxJerk);
  }

  /** The shortest horizon that works off the present error without running into the limits. */
  get horizon(): number {
    const [now, before, earlier] = this.errors;
    const [error, speed, accel] = [Math.abs(now), Math.abs(now - before), Math.abs(now - 2 * before + earlier)];
    const { maxSpeed, maxAccel, maxJerk } = this;
    const byJerk = Math.max(
      Math.cbrt((60 * error) / maxJerk),
      Math.sqrt((36 * speed) / maxJerk),
      (3 * accel) / maxJerk,
    );
    return Math.max(byJerk, Math.sqrt((6 * error) / maxAccel), (4 * speed) / maxAccel, (2 * error) / maxSpeed);
  }

  /** Says where the target is now, and was one and two samples ago. */
  compare(now: number, before: number, earlier: number): void {
    this.errors[0] = this.position - now;
    this.errors[1] = this.position - this.speed - before;
    this.errors[2] = this.position - 2 * this.speed + this.accel - earlier;
  }

  /**
   * Works out the jerk for the next sample, at which the target is at `next`, if the error is to be gone after `n`.
   * Gives the share of it that the limits allow.
   */
  aim(next: number, n: number): number {
    const { errors } = this;
    // The quintic through the last three errors that is zero at n − 2, n − 1 and n, one sample on.
    const older = 3 * errors[1] - ((n - 1) / (n + 2)) * errors[2];
    const error = ((n - 3) / n) * (3 * errors[0] - ((n - 2) / (n + 1)) * older);
    this.jerk = next + error - this.position - this.speed - this.accel;
    if (Math.abs(this.jerk) < 1e-6 * this.maxJerk) return 1;
    return Math.max(0, Math.min(1, (this.allowed(this.accel + this.jerk) - this.accel) / this.jerk));
  }

  /** Moves on by one sample, with a share of the jerk that it aimed for. */
  step(share: number): void {
    this.accel = this.allowed(this.accel + share * this.jerk);
    this.speed += this.accel;
    this.position += this.speed;
  }

  /** The nearest acceleration that is within the limits, and can be let go before the speed limit is reached. */
  private allowed(wanted: number): number {
    const { speed, accel, maxSpeed, maxAccel, maxJerk } = this;
    const most = Math.min(maxAccel, longestStep(Math.max(0, maxSpeed - speed), maxJerk));
    const least = -Math.min(maxAccel, longestStep(Math.max(0, maxSpeed + speed), maxJerk));
    return Math.max(accel - maxJerk, Math.min(accel + maxJerk, Math.max(least, Math.min(most, wanted))));
  }
}
