import { type Code, type CodeContext, cutThread, dataCode, Fault, optional, slot, threadDepths, wrap } from "../kit.ts";
import { ignoreWords } from "./moves.ts";

function threadingCycle(context: CodeContext): void {
  const { words, motion } = context;
  ignoreWords(context, "G76", "XYABCUV");
  if (!words.has("ZW")) throw new Fault("missing-word", "G76 needs the thread's end, Z");
  const { Q = 0, R = 0 } = words;
  if (Math.abs(Q) >= 90) throw new Fault("bad-value", "the infeed angle Q of G76 must be less than 90 degrees");
  const start = motion.point;
  const side = Math.sign(start[0]) || 1;
  const [crest, correction] = [Math.abs(words.need("I")), R].map((size) => side * size * motion.factor(0));
  cutThread(context, {
    pitch: words.need("P") * motion.unit,
    endZ: motion.target()[2],
    toCrest: crest + correction - start[0],
    depths: threadDepths(context, words.need("J") * motion.unit, words.need("K") * motion.unit),
    infeedDeg: Q,
    taper: -correction,
  });
  motion.rapid(motion.point.with(0, start[0]), { exact: "path" });
  motion.rapid(start);
}

const TOP_RPM = slot<number>("job", "topRpm");

/** The ceiling holds only under G96. */
function limitSurfaceSpeed({ words, modes, own, setModes, spindle }: CodeContext): void {
  if (words.S === undefined) return;
  if (!(words.S > 0)) throw new Fault("bad-value", "the top speed S of G50 must be above zero");
  own.set(TOP_RPM, words.S);
  if (modes.speedMode !== "surface") return;
  setModes({ maxRpm: words.S });
  spindle.update();
}

export const LATHE_CODES: Code[] = [
  wrap("G76", {
    kind: "once",
    takes: { P: "required", I: "required", J: "required", K: "required", ...optional("QR") },
    run: threadingCycle,
  }),
  dataCode("G50", optional("S"), limitSurfaceSpeed),
  wrap("G96", { takes: {}, before: ({ own, setModes }) => setModes({ maxRpm: own.get(TOP_RPM) ?? null }) }),
];
