import { Fault } from "../kernel/problem.ts";

/** A pause this long between two jog commands means that the key was let go. */
const RELEASED_MS = 500;

/** A held jog key repeats its command, and that must not undo a stop or a hold that anyone gave meanwhile. */
export class JogLatch {
  #joggedAt = Number.NEGATIVE_INFINITY;
  #tripped = false;

  trip(): void {
    this.#tripped = true;
  }

  release(): void {
    this.#joggedAt = Number.NEGATIVE_INFINITY;
  }

  /** Called for each jog command. */
  check(): void {
    const now = performance.now();
    if (now - this.#joggedAt > RELEASED_MS) this.#tripped = false;
    this.#joggedAt = now;
    if (this.#tripped) throw new Fault("stopped", "the jog was stopped", { remedy: "Let go of the key first." });
  }
}
