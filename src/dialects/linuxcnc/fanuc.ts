// Fanuc's control flow: program numbers, M98 and M99, G65, GOTO, IF and WHILE.
import {
  type Code,
  type Context,
  callSubprogram,
  defineCode,
  expectEnd,
  Fault,
  findLabel,
  type Letter,
  labelOf,
  type Mark,
  optional,
  readBracketed,
  readComment,
  readOperand,
  type Scanner,
  subLocals,
} from "../kit.ts";
import { findSub, openSubFile } from "./sub-files.ts";

const STATEMENT = /G\s*O|IF|WH|DO|EN|[O:]/iy;
/** In a caller's frame: the line that `M99 P` has asked to come back to. */
const RETURN_TO = "M99 P";

function goTo(context: Context, number: number): void {
  const { flow } = context;
  const target = findLabel(context, "N", number, flow.next) ?? findLabel(context, "N", number);
  if (!target) throw new Fault("bad-jump", `there is no line N${number} to go to`);
  flow.loop(target);
}

function readGoTo(scanner: Scanner, context: Context): void {
  const number = readOperand(scanner, context);
  expectEnd(scanner, context);
  goTo(context, Math.round(number));
}

/** After THEN the line is left to the reader, if the condition holds. */
function readIf(scanner: Scanner, context: Context): boolean {
  const holds = readBracketed(scanner, context) !== 0;
  if (scanner.accept("GOTO") || scanner.accept("THENGOTO")) {
    if (holds) readGoTo(scanner, context);
    return true;
  }
  const hasThen = scanner.accept("THEN");
  if (!hasThen || scanner.done || ";(".includes(scanner.peek())) {
    throw scanner.fault(
      "GOTO, or THEN and something to do",
      "A block of several lines is written o1 if [...] ... o1 endif.",
    );
  }
  return !holds;
}

function readLoop(scanner: Scanner, context: Context, holds: boolean): void {
  const { flow } = context;
  const number = scanner.digits();
  if (number === undefined) throw scanner.fault("the loop's number");
  expectEnd(scanner, context);
  const pattern = new RegExp(`^[\\s/]*(N\\s*\\d+\\s*)?END\\s*0*${Number(number)}(?!\\d)`, "i");
  const end = flow.find(flow.next, (line) => pattern.test(line), `END${number}`);
  if (!end) throw new Fault("flow", `there is no END${number} after this line`);
  if (holds) flow.frame.data.set(`DO${Number(number)}`, flow.here);
  else flow.jump(flow.after(end));
}

function readEnd(number: number, scanner: Scanner, context: Context): void {
  const start = context.flow.frame.data.get(`DO${number}`) as Mark | undefined;
  expectEnd(scanner, context);
  if (!start) throw new Fault("flow", `END${number} has no DO${number} before it`);
  context.flow.loop(start);
}

/** `O1200` or `:1200` names a program. A main program that runs on into a subprogram has lost its M30. */
function programNumber(scanner: Scanner, context: Context): boolean {
  const { flow, stream } = context;
  const name = scanner.match(/[O:]\s*(\d+|<[^>]*>)/iy);
  if (!name) return false;
  if (flow.frame.kind !== "job" || stream.block <= 1) return false;
  const ending = flow.find(flow.next, (line) => /^[^(;]*M\s*0*(2|30|99)(?!\d)/i.test(line), "end");
  const isSub = ending && /M\s*99/i.test(ending.text.lineAt(ending.offset));
  const before = (pattern: RegExp) =>
    flow.find(flow.start, (line, mark) => mark.offset >= flow.frame.offset || pattern.test(line))?.offset !==
    flow.frame.offset;
  // With no move or call before it, it names the main program, and the M99 starts that again.
  if (!isSub || !before(/^[^(;]*((?<![A-Z<_])[XYZ]\s*[-+.\d#[]|M\s*98|G\s*65)/i)) return false;
  throw new Fault("flow", `the program has run on into its subprogram ${name[0]}`, {
    remedy: "End it with M2 or M30 before this line.",
  });
}

export function fanucStatement(scanner: Scanner, context: Context): boolean {
  if (!scanner.test(STATEMENT)) return false;
  if (scanner.accept("GOTO")) readGoTo(scanner, context);
  else if (scanner.match(/IF(?=\s*\[)/iy)) return readIf(scanner, context);
  else if (scanner.match(/WHILE(?=\s*\[)/iy)) {
    const holds = readBracketed(scanner, context) !== 0;
    while (readComment(scanner, context) !== undefined);
    scanner.expect("DO");
    readLoop(scanner, context, holds);
  } else if (scanner.match(/DO(?=\s*\d)/iy)) readLoop(scanner, context, true);
  else {
    const end = scanner.match(/END\s*(\d+)/iy);
    if (!end) return programNumber(scanner, context);
    readEnd(Number(end[1]), scanner, context);
  }
  return true;
}

function findProgram(context: Context, number: number, folders: readonly string[]): Mark | undefined {
  const inText = (from: Mark) => findLabel(context, "O", number, from);
  const pattern = new RegExp(`^o?0*${number}\\.(ngc|nc|tap)$`);
  return findSub(context, `O${number}`, inText, () => openSubFile(context, folders, (name) => pattern.test(name)));
}

/** Fanuc's `M98 P30100` runs O100 three times. It is read so only if there is no O30100. */
function programAndRepeats(context: Context, folders: readonly string[]): [number: number, times: number] {
  const { words, warn } = context;
  const p = words.whole("P");
  const [number, times] = [p % 10_000, Math.floor(p / 10_000)];
  const mayBePacked = times > 0 && words.L === undefined && words.hasCode("M98");
  if (!mayBePacked || findProgram(context, p, folders) || !findProgram(context, number, folders))
    return [p, words.whole("L", 0, undefined, 1)];
  warn("packed-call", `M98 P${p} was read as M98 P${number} L${times}`);
  return [number, times];
}

/** Runs the subprogram that P names, L times. With `args`, each run has locals of its own. */
function callProgram(context: Context, folders: readonly string[], args?: (readonly [number, number])[]): void {
  const { flow } = context;
  const [number, times] = programAndRepeats(context, folders);
  const start = findProgram(context, number, folders);
  if (!start) {
    const places = `Put it after the M30 of this file, or in ${number}.ngc beside it or in the profile's ${folders.join(" or ")} folder.`;
    const remedy =
      args && isProbingCycle(number)
        ? `If it is a probing cycle, turn on [plugins.probing]. Otherwise: ${places}`
        : places;
    throw new Fault("unknown-sub", `there is no subprogram O${number}`, { remedy });
  }
  const mayRunOff = labelOf("O", start.text.lineAt(start.offset)) === undefined;
  const options = { mayRunOff, data: { subprogram: true } };
  if (!args) callSubprogram(context, start, times, options);
  for (let run = 0; args && run < times && !flow.frame.done; run++) {
    callSubprogram(context, start, 1, { ...options, locals: subLocals(args, 33) });
  }
  const returnTo = flow.frame.data.get(RETURN_TO) as number | undefined;
  flow.frame.data.delete(RETURN_TO);
  if (returnTo !== undefined) goTo(context, returnTo);
}

const isProbingCycle = (number: number) => number >= 9800 && number <= 9899;

/** The locals #1 to #26 in which G65 passes its words; a dot marks a number that no letter has. */
const ARGUMENTS = "ABCIJKDEF.H.M...QRSTUVWXYZ";

function returnFromCall(context: Context): void {
  const { flow, words } = context;
  const { frame } = flow;
  if (frame.data.has("sub"))
    throw new Fault("flow", "M99 cannot end an O-word sub", { remedy: "Use its endsub or return." });
  if (frame.kind !== "call") {
    if (words.P === undefined) flow.rewind();
    else goTo(context, words.whole("P"));
    return;
  }
  if (words.P !== undefined) {
    if (!frame.data.has("subprogram"))
      throw new Fault("flow", "M99 P can only end a subprogram that M98 or G65 has called", {
        remedy: "Remove the P.",
      });
    frame.parent?.data.set(RETURN_TO, words.whole("P"));
  }
  flow.leave();
}

/** G65. The probing cycles P9800 to P9899 are the probing plugin's G165, unless the user has a program of that number. */
function callWithArguments(context: Context, folders: readonly string[]): void {
  const { words, claims, replay } = context;
  const number = words.whole("P");
  if (isProbingCycle(number) && claims.has("G165") && !findProgram(context, number, folders)) {
    if (replay) replay.skipClaim(`G65 P${number}`, undefined);
    else claims.run("G165", () => {});
    return;
  }
  const args = [...ARGUMENTS].flatMap((letter, index) => {
    const value = words[letter as Letter];
    return value === undefined ? [] : [[index + 1, value] as const];
  });
  callProgram(context, folders, args);
}

const VACANCY_TEST = /(?<=\[\s*)#\s*(\d+)\s*(EQ|NE)\s*#\s*0+(?=\s*\])/iy;

/** `[#1 EQ #0]` asks whether a parameter has no value, as an argument that was left out has none. */
export function vacancyTest(scanner: Scanner, { flow, variables }: Context): number | undefined {
  const found = scanner.peek() === "#" && scanner.match(VACANCY_TEST);
  if (!found) return undefined;
  const [number, { locals }] = [Number(found[1]), flow.frame];
  const isSet = locals?.holds(number) ? locals.values.has(number) : variables.stored(number) !== undefined;
  variables.read(number);
  return Number(isSet === (found[2].toUpperCase() === "NE"));
}

export const fanucCodes = (folders: readonly string[]): Code[] => [
  defineCode("M98", {
    group: "stop",
    takes: { P: "required", L: "optional" },
    run: (context) => callProgram(context, folders),
  }),
  defineCode("M99", { group: "stop", takes: optional("P"), run: returnFromCall }),
  defineCode("G65", {
    group: "nonModal",
    axes: "own",
    takes: { ...optional(`${ARGUMENTS.replace(/[.M]/g, "")}L`), P: "required" },
    run: (context) => callWithArguments(context, folders),
  }),
];
