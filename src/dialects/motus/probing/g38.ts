import { type Code, type CodeContext, defineCode, Fault, optional, refuseWords, scaled } from "../../kit.ts";
import { ZERO } from "../frames/geometry.ts";
import { LAST_ENTRY, PLANE, POINT, setEntry } from "../frames/points.ts";
import { recall, remember, setVariables } from "../memory.ts";
import type { Settings } from "../settings.ts";
import { takesSize } from "./operations.ts";
import { keepResult, measure, programPoint, type Request, stepTo } from "./results.ts";
import { attempt } from "./status.ts";

/** Hop, step-over and clearance in mm, the time-out in seconds, and the options. */
const DEFAULTS = [10, 5, 3, 60, 0];

function withDefaults(context: CodeContext, timeoutS: number | undefined): number[] {
  const { words, motion } = context;
  const lengths = [words.A, words.B, words.C].map((value) => value && value * motion.unit);
  const given = [...lengths, timeoutS, words.Q === undefined ? undefined : words.whole("Q", 0, 3)];
  return (recall<number[]>(context, "probing") ?? DEFAULTS).map((value, index) => given[index] ?? value);
}

function setDefaults(context: CodeContext): void {
  const values = withDefaults(context, context.words.P);
  if (values.some((value) => value < 0) || values[3] === 0) {
    throw new Fault("bad-value", "the distances of G10.7 cannot be negative, and its time-out must be above zero");
  }
  remember(context, "probing", values);
}

function checkWords(context: CodeContext, operation: number): void {
  const needed = operation === 0 ? "XYZ" : [9, 15].includes(operation) ? "" : takesSize(operation) ? "IJ" : "IJK";
  if (needed && !context.words.has(needed)) {
    throw new Fault("missing-word", `G38 P${operation} needs one of ${[...needed].join(", ")}`);
  }
  refuseWords(context, `G38 P${operation}`, "XYZIJKR", needed + (takesSize(operation) ? "R" : ""));
}

function requestOf(context: CodeContext, operation: number): Request & { options: number } {
  const { words, motion } = context;
  checkWords(context, operation);
  const [hop, stepover, clearance, timeoutS, options] = withDefaults(context, undefined);
  words.A = words.B = words.C = undefined;
  const { I = 0, J = 0, K = 0 } = words;
  const step = operation === 0 ? stepTo(context, motion.target()) : scaled([I, J, K], motion.unit);
  const size = takesSize(operation) ? words.need("R") * motion.unit : 0;
  return { operation, step, size, indices: [I, J, K], hop, stepover, clearance, timeoutS, options };
}

function probeByLine(context: CodeContext, chosen: Settings, operation: number): void {
  const entry = context.words.whole("L", -1, LAST_ENTRY, -1);
  const request = requestOf(context, operation);
  const operate = () => {
    const found = measure(context, chosen, request);
    const { point, direction, size = 0 } = found;
    keepResult(context, found);
    setVariables(context, 5061, [...programPoint(context, chosen, point), size / context.motion.unit]);
    if (entry >= 0) setEntry(context, entry, { point, direction: direction ?? ZERO, type: direction ? PLANE : POINT });
  };
  attempt(context, request.options, operate, (status) => setVariables(context, 5060, [status]));
}

const probeCode = (name: string, takes: Code["takes"], run: Code["run"]) =>
  defineCode(name, { group: "motion", kind: "once", needs: "probe", takes, run });

export const probingCodes = (chosen: Settings): Code[] => [
  defineCode("G10.7", { group: "nonModal", takes: optional("ABCPQ"), run: setDefaults }),
  probeCode("G38", { P: "required", ...optional("LIJKRQ") }, (context) =>
    probeByLine(context, chosen, context.words.whole("P")),
  ),
  probeCode("G38.2", optional("LQ"), (context) => probeByLine(context, chosen, 0)),
];
