import { type Code, type CodeContext, Fault, neededAxes, wrap, wrapEach } from "../kit.ts";
import type { Settings } from "./settings.ts";

const ON_CREST = 1e-7;

function checkThread({ words, modes, motion }: CodeContext): void {
  const { R = 1, E = 0 } = words;
  if (modes.plane !== "ZX")
    throw new Fault("thread", "G76 works only in the ZX plane", { remedy: "Put G18 before it." });
  if (words.has("XYABC")) throw new Fault("unused-word", "G76 takes no axis word but Z");
  if (R < 1) throw new Fault("bad-value", "the degression R of G76 cannot be less than 1");
  if (E < 0 || E * motion.unit > Math.abs(motion.target()[2] - motion.point[2]) / 2) {
    throw new Fault("bad-value", "the taper E of G76 must be from 0 to half the thread's length");
  }
}

/** The step from the tool to a crest whose X is given. */
function stepToCrest({ words, motion, warn }: CodeContext): number {
  const crest = words.need("I");
  if (crest <= 0) throw new Fault("bad-value", 'the I of G76 must be above zero, since thread_crest is "position"');
  const step = crest - motion.point[0] / motion.factor(0);
  if (Math.abs(step) >= ON_CREST) return step;
  warn("thread", "G76 starts on the thread's crest, which was taken to mean an outside thread");
  return -ON_CREST;
}

/** Rewrites the words as the standard cycle has them. */
function toStandardWords(context: CodeContext, { thread_crest, thread_depths }: Settings): void {
  const { words, modes } = context;
  if (!thread_crest) {
    throw new Fault("ambiguous", "G76 is refused: Eding's manual has its I as both a diameter and an offset", {
      remedy: 'Set thread_crest under [dialects.eding]: "position" if I is the X of the crest, or "offset".',
    });
  }
  if (thread_crest === "position") words.I = stepToCrest(context);
  if (!modes.diameter || thread_depths === "diameter") return;
  words.J = 2 * words.need("J");
  words.K = 2 * words.need("K");
}

export const threadingCodes = (settings: Settings): Code[] => [
  ...wrapEach(["G33", "G33.1"], { takes: { K: "required" }, before: neededAxes }),
  wrap("G76", {
    before(context) {
      checkThread(context);
      toStandardWords(context, settings);
    },
  }),
];
