import {
  AXES,
  type Code,
  type CodeContext,
  CYCLES,
  type CycleSpec,
  defineCycle,
  dwelling,
  Fault,
  type Hole,
  PLANE_AXES,
  peckingTo,
  REAMING,
  rigidTap,
  TAPPING,
  turning,
} from "../kit.ts";
import { refuseRotaryMove } from "./moves.ts";
import type { Settings } from "./settings.ts";

/** For a machine that cannot follow its spindle, with the tap in a floating holder. */
function floatingTap(hole: Hole, context: CodeContext, feed: number): void {
  const { spindle, settings } = context;
  const inward = spindle.state;
  const turn = (state: typeof inward) => {
    spindle.turn("off");
    spindle.turn(state);
  };
  if (feed > 60 * (settings.axes[AXES[hole.axis]]?.max_speed ?? Infinity)) {
    throw new Fault("too-fast", `the tap would need ${Math.round(feed)} mm/min`, { remedy: "F is the pitch." });
  }
  hole.feed(hole.bottom, { ...TAPPING, feed });
  turn(inward === "cw" ? "ccw" : "cw");
  hole.feed(hole.clear, { ...TAPPING, feed });
  turn(inward);
}

/** F is the pitch, whatever the feed mode. */
const tapping = (name: string, start: "M3" | "M4"): CycleSpec => ({
  drill(hole, context) {
    const { motion, spindle, machine } = context;
    if (turning(context, name) !== (start === "M3" ? "cw" : "ccw")) {
      throw new Fault("spindle-direction", `${name} needs the spindle turning as ${start} turns it`);
    }
    const pitch = motion.modalFeed;
    const feed = pitch * spindle.turningRpm(name);
    if (!machine.capabilities.spindleSync) floatingTap(hole, context, feed);
    else {
      rigidTap(context, hole.at.with(hole.axis, hole.bottom), pitch);
      hole.feed(hole.clear, { feed });
    }
  },
});

function checkCycleLine(name: string, context: CodeContext): void {
  const { words, modes, motion } = context;
  const depth = AXES[PLANE_AXES[modes.plane][2]];
  if (!words.has("XYZ")) throw new Fault("missing-word", `${name} needs an X, Y or Z word`);
  if (words.motionBefore !== name && !words.has(depth)) {
    throw new Fault("missing-word", `${name} needs a depth, ${depth}, on its first line`);
  }
  words.whole("L", 1, undefined, 1);
  refuseRotaryMove(context, name, motion.point, motion.target());
}

export const cycleCodes = ({ peck_clearance_mm }: Settings): Code[] =>
  Object.entries<CycleSpec>({
    G73: peckingTo(peck_clearance_mm, (_, depth, stepMm) => depth + stepMm),
    G74: tapping("G74", "M4"),
    G81: CYCLES.G81,
    G82: dwelling(CYCLES.G82),
    G83: peckingTo(peck_clearance_mm, (hole) => hole.clear),
    G84: tapping("G84", "M3"),
    G85: REAMING,
    G86: dwelling(CYCLES.G86),
    G87: CYCLES.G87,
    G88: dwelling(CYCLES.G88),
    G89: dwelling(CYCLES.G89),
  }).map(([name, spec]) =>
    defineCycle(name, { ...spec, crossesLevel: true, prepare: (context) => checkCycleLine(name, context) }),
  );
