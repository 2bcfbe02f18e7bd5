import type { Move } from "../../../values/moves.ts";

/** Below this a move stands still. */
const CRAWL = 1e-6;

/** Everything that scales a move's speed while it runs. */
export class Overrides {
  feed = 1;
  rapid = 1;
  feedScale = 1;
  spindleRpm: number | null = null;
  mode: "run" | "hold" | "abort" = "run";

  /** What the move's speed is multiplied by, leaving holds aside. */
  factor(move: Move): number {
    const operator = move.type === "rapid" ? this.rapid : this.feed;
    const factor = move.overrides === "free" ? operator : move.overrides === "capped" ? Math.min(1, operator) : 1;
    if (move.type === "rapid") return Math.min(1, factor);
    const spindle = move.feedAtRpm && this.spindleRpm !== null ? Math.abs(this.spindleRpm) / move.feedAtRpm : 1;
    return factor * spindle * this.feedScale;
  }

  /** Whether the move may not run at all just now. */
  halts(move: Move): boolean {
    return this.mode === "abort" || (this.mode === "hold" && !move.unholdable) || !(this.factor(move) > CRAWL);
  }
}
