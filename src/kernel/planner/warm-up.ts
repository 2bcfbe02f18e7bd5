import { ORIGIN } from "../../values/axes.ts";
import { Planner } from "./planner.ts";
import { Samples } from "./samples.ts";

const LIMITS = { max_speed: 200, max_accel: 2000, max_jerk: 50_000 };
const MOVES = 3000;

/**
 * Plans a made-up job, and throws it away. Code that has not been compiled yet is many times slower, which a live
 * machine's short queue cannot absorb: call this once before it first moves.
 */
export function warmUp(): void {
  const planner = new Planner({ axes: { X: LIMITS, Y: LIMITS, Z: LIMITS } }, ORIGIN);
  const out = new Samples(64);
  for (let move = 0; move < MOVES || !planner.idle; ) {
    for (; move < MOVES && planner.wantsMoves; move++) {
      const stepOver = 2.5 * Math.floor(move / 100);
      const to = ORIGIN.with(0, 5 * Math.sin(move / 20))
        .with(1, 3 * Math.cos(move / 13) + stepOver)
        .with(2, Math.sin(move / 7));
      planner.add({ type: "feed", to, feed: 6000.5, blend: 0.01, overrides: "free", line: 0, block: 0 });
    }
    if (move === MOVES) planner.flush();
    planner.feedOverride = move % 2 === 0 ? 1 : 0.9;
    planner.sample(out, 0, out.capacity);
  }
}
