import { type Code, type Context, Fault, neededAxes, wrap } from "../kit.ts";
import type { Settings } from "./settings.ts";

const ON_CREST = 1e-7;

const syncedCode = (name: string) =>
  wrap(name, {
    takes: { K: "required" },
    run(context, original) {
      neededAxes(context, name);
      original();
    },
  });

function checkThread({ words, modes, motion }: Context): void {
  const { R = 1, E = 0 } = words;
  if (modes.plane !== "ZX")
    throw new Fault("thread", "G76 works only in the ZX plane", { remedy: "Put G18 before it." });
  if (words.has("XYABC")) throw new Fault("unused-word", "G76 takes no axis word but Z");
  if (R < 1) throw new Fault("bad-value", "the degression R of G76 cannot be less than 1");
  if (E < 0 || E * motion.unit > Math.abs(motion.target()[2] - motion.point[2]) / 2) {
    throw new Fault("bad-value", "the taper E of G76 must be from 0 to half the thread's length");
  }
}

/** Rewrites the words as the standard cycle has them. A negative I is already the step from the tool to the crest. */
function toStandardWords({ words, modes, motion, warn }: Context, { thread_depths }: Settings): void {
  const crest = words.need("I");
  if (crest > 0) {
    const step = crest - motion.point[0] / motion.factor(0);
    const onCrest = Math.abs(step) < ON_CREST;
    if (onCrest) warn("thread", "G76 starts on the thread's crest, which was taken to mean an outside thread");
    words.I = onCrest ? -ON_CREST : step;
    if (!modes.diameter) {
      const remedy = "If X and I are diameters, set diameter_mode = true under [dialects.eding].";
      warn("thread", "the I of G76 was taken as the X of the thread's crest, and X is a radius here", remedy);
    }
  }
  if (!modes.diameter || thread_depths === "diameter") return;
  words.J = 2 * words.need("J");
  words.K = 2 * words.need("K");
}

export const threadingCodes = (settings: Settings): Code[] => [
  syncedCode("G33"),
  syncedCode("G33.1"),
  wrap("G76", {
    run(context, original) {
      checkThread(context);
      toStandardWords(context, settings);
      original();
    },
  }),
];
