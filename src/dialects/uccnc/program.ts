// Stops, subroutines, and codes that the dialect does not have.
import {
  alias,
  type Block,
  type CodeContext,
  callSubprogram,
  defineCode,
  Fault,
  findLabel,
  type Mark,
  optional,
  returnFromCall,
} from "../kit.ts";

const MAX_DEPTH = 100;
const SUBROUTINE = "subprogram";

function findSubroutine(context: CodeContext, number: number): Mark {
  const { start, job, libraries } = context.flow;
  for (const file of [start, job, ...libraries]) {
    const label = file && findLabel(context, "O", number, file);
    if (label) return label;
  }
  throw new Fault("flow", `there is no subroutine O${number}`, {
    remedy: `Add it after the M30, from a line O${number} to an M99.`,
  });
}

function call(context: CodeContext): void {
  const { words, flow } = context;
  const start = findSubroutine(context, words.whole("P"));
  let depth = 1;
  for (let { frame } = flow; frame.sub === SUBROUTINE && frame.parent; frame = frame.parent) depth++;
  if (depth > MAX_DEPTH) {
    throw new Fault("too-deep", `subroutines are nested deeper than the limit of ${MAX_DEPTH}`, {
      remedy: "Check for one that calls itself.",
    });
  }
  callSubprogram(context, start, words.whole("L", 0, undefined, 1), { sub: SUBROUTINE });
}

const NO_CALLER = "End the main program with M30 before its subroutines, or with M47 to repeat it.";

export const PROGRAM_CODES = [
  alias("M1", "M0"),
  alias("M60", "M0"),
  defineCode("M47", { group: "stop", run: ({ flow }) => flow.rewind() }),
  defineCode("M98", { group: "stop", takes: { P: "required", ...optional("L") }, run: call }),
  defineCode("M99", { group: "stop", run: (context) => returnFromCall(context, NO_CALLER) }),
];

/** The depth of a skipped cycle or probing move must not become a move in whatever mode is in force. */
export function dropWordsOfUnknownCode(words: Block, { codes, warn }: CodeContext): void {
  const unknown = words.codes.find((name) => !codes.resolve(name));
  if (unknown === undefined || !words.has("XYZABCIJK")) return;
  const hasOwner = words.codes.map((name) => codes.resolve(name)).some((code) => code?.kind || code?.axes);
  if (hasOwner) return;
  warn("unknown-code", `the coordinates beside the unknown code ${unknown} were ignored with it`);
  for (const letter of ["X", "Y", "Z", "A", "B", "C", "I", "J", "K"] as const) words[letter] = undefined;
}

const ADVICE: Record<string, string> = {
  G30: "Use G28, or G53 G0 with the position.",
  "G38.2": "Probe with G31, and look at #5060.",
  "G38.3": "Probe with G31.",
  "G90.1": "Have the post-processor give arc centres from the start of the arc.",
  G95: "Give the feed per minute, with G94.",
  M62: "Switch outputs with M10.1 to M10.10.",
  M63: "Switch outputs with M11.1 to M11.10.",
};

export const adviseOn = (name: string): string | undefined => ADVICE[name];
