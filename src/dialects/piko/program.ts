// How a program is read and how it runs: the start mark, comments, loops, macros and messages.
import {
  type Code,
  type Context,
  defineCode,
  Fault,
  type Mark,
  optional,
  type Scanner,
  type SystemVariable,
} from "../kit.ts";

export const COMMENT_STARTS = ["(", "'", ";", "//"];

/** The line after the `%`. */
function firstLine({ flow }: Context): Mark {
  const mark = flow.find(flow.start, (line) => /^\s*%/.test(line), "%");
  if (mark) return flow.after(mark);
  throw new Fault("no-start", 'the program has no "%" line, so all of it is a comment and nothing was run', {
    file: flow.start.text.name,
    line: 1,
    remedy: 'Put "%" on a line of its own, before the first code.',
  });
}

export const skipHeading = (context: Context): void => context.flow.jump(firstLine(context));

/** A later `%` means nothing, and `//` is not block delete twice. */
export const isRemark = (scanner: Scanner): boolean => scanner.accept("%") || scanner.accept("//");

/** A bracket hides the rest of the line, whether or not it is closed. */
export function readBracket(scanner: Scanner, context: Context): boolean {
  if (!scanner.accept("(")) return false;
  const text = scanner.rest();
  const close = text.lastIndexOf(")");
  if (close >= 0 && /^\s*[GMXYZ]\s*[-+]?\d/i.test(text.slice(close + 1))) {
    context.warn("hidden-code", 'code after a ")" is still comment, and was ignored', "Put the comment last.");
  }
  context.words.extras.comments.push(close < 0 ? text : text.slice(0, close));
  return true;
}

interface Loop {
  body: Mark;
  pass: number;
  /** Passes still to come after this one. */
  left: number;
}

/** The open loops, the innermost last. */
export function loops({ flow: { notes } }: Context): Loop[] {
  if (!notes.has("piko/loops")) notes.set("piko/loops", []);
  return notes.get("piko/loops") as Loop[];
}

function innermost(context: Context, user: string): Loop {
  const loop = loops(context).at(-1);
  if (loop) return loop;
  throw new Fault("flow", `${user} is not inside a loop`, { remedy: "Begin the loop with G25 R<runs>." });
}

function beginLoop(context: Context): void {
  const { flow, words } = context;
  if (flow.frame.kind === "mdi") throw new Fault("flow", "a loop needs a program, and cannot be typed as one line");
  loops(context).push({ body: flow.next, pass: 1, left: words.whole("R", 1) - 1 });
}

function endLoop(context: Context): void {
  const loop = innermost(context, "G125");
  if (loop.left < 1) loops(context).pop();
  else {
    loop.left--;
    loop.pass++;
    context.flow.jump(loop.body);
  }
}

/** How a macro watches the loop that called it, and cuts it short or draws it out. */
export const LOOP_VARIABLES = new Map<string, SystemVariable>([
  ["_loop_pass", { get: (context) => loops(context).at(-1)?.pass ?? 0 }],
  [
    "_loop_left",
    {
      get: (context) => loops(context).at(-1)?.left ?? 0,
      set(context, value) {
        innermost(context, "the macro").left = value;
      },
    },
  ],
]);

function runAgain(context: Context): void {
  const { flow } = context;
  if (flow.frame.kind === "call") flow.leave();
  else if (flow.frame.kind !== "job") throw new Fault("flow", "M99 needs a program to run again");
  else {
    loops(context).length = 0;
    flow.loop(firstLine(context));
  }
}

/** G100 to G114, with or without a decimal. */
export const macroCode = (name: string): Code =>
  defineCode(name, {
    group: "nonModal",
    axes: "own",
    takes: optional("FPQ"),
    run({ claims, replay }) {
      const [macro] = name.split(".");
      if (!claims.has(name)) {
        throw new Fault("no-macro", `${name} calls a macro that this profile does not have`, {
          remedy: `Write it as macros/${macro}.ts. Piko's Pascal macros cannot run here.`,
        });
      }
      if (replay) replay.skipClaim(name, undefined);
      else claims.run(name, () => {});
    },
  });

function showComment({ words, message }: Context): void {
  const text = words.rare?.comments.at(-1)?.trim();
  if (text) message(text);
}

export const PROGRAM_CODES = [
  defineCode("G25", { group: "stop", takes: { R: "required" }, run: beginLoop }),
  defineCode("G125", { group: "stop", run: endLoop }),
  defineCode("M99", { group: "stop", run: runAgain }),
  ...Array.from({ length: 15 }, (_, index) => macroCode(`G${100 + index}`)),
  defineCode("G115", { group: "user", run() {} }),
  defineCode("G120", { group: "user", run: showComment }),
];
