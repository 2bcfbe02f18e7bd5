import { Fault } from "../values/problem.ts";

/** A pause this long between two jog commands means that the key was let go. */
const RELEASED_MS = 500;

/**
 * A stop or a hold outranks what was already on its way: the repeats of a jog key that is still held, and a start
 * whose checks had not finished.
 */
export class StopLatch {
  private trips = 0;
  private tripsAtPress = 0;
  private joggedAt = Number.NEGATIVE_INFINITY;

  trip(): void {
    this.trips++;
  }

  /** Rejects if a stop comes before `work` is done. */
  async unlessStopped<Result>(work: Promise<Result>): Promise<Result> {
    const trips = this.trips;
    const result = await work;
    if (trips !== this.trips) throw new Fault("stopped", "the start was stopped");
    return result;
  }

  checkJog(): void {
    const now = performance.now();
    if (now - this.joggedAt > RELEASED_MS) this.tripsAtPress = this.trips;
    this.joggedAt = now;
    if (this.tripsAtPress === this.trips) return;
    throw new Fault("stopped", "the jog was stopped", { remedy: "Let go of the key first." });
  }

  releaseJog(): void {
    this.joggedAt = Number.NEGATIVE_INFINITY;
  }
}
