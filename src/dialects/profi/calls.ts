// M97, M98 and M99.
import { extname } from "node:path";
import {
  type CodeContext,
  callSubprogram,
  defineCode,
  Fault,
  findLabel,
  type Mark,
  optional,
  returnFromCall,
  type Scanner,
  slot,
} from "../kit.ts";

/** Passes over the `O0004` that may head a program. */
export function readProgramNumber(scanner: Scanner): boolean {
  scanner.match(/O\s*\d+(?=\s*($|[(;/]))/iy);
  return false;
}

const FILE_WORD = slot<string>("line", "file");

/** The `Pname.txt` of M98. */
export function readFileWord(scanner: Scanner, { own }: CodeContext): boolean {
  const found = /M\s*0*98(?!\d)/i.test(scanner.text) && scanner.match(/P([\w-]+\.[a-z]\w*)/iy);
  if (found) own.set(FILE_WORD, found[1]);
  return Boolean(found);
}

/** Program 4 is a file beside its caller, named 4, 0004 or O0004. */
function namesOf({ words, flow, own }: CodeContext): string[] {
  const named = own.get(FILE_WORD);
  if (named) return [named];
  const number = String(words.whole("P"));
  const stems = [number, number.padStart(4, "0"), `O${number}`, `O${number.padStart(4, "0")}`];
  const endings = [extname(flow.start.text.name), ".txt", ".nc"];
  return [...new Set(endings.flatMap((ending) => stems.map((stem) => stem + ending)))];
}

function findProgram(context: CodeContext): Mark {
  const names = namesOf(context);
  for (const name of names) {
    const start = context.flow.open(name);
    if (start) return start;
  }
  throw new Fault("no-program", `there is no program ${names[0]}`, {
    remedy: "Put it in the folder of the program that calls it.",
  });
}

function findBlock(context: CodeContext): Mark {
  const number = context.words.whole("P");
  const start = findLabel(context, "N", number);
  if (start) return start;
  throw new Fault("no-label", `there is no block N${number} in this program`);
}

const call = (name: string, find: (context: CodeContext) => Mark) =>
  defineCode(name, {
    group: "stop",
    takes: optional("PL"),
    run: (context) => callSubprogram(context, find(context), context.words.whole("L", 0, undefined, 1)),
  });

export const CALL_CODES = [
  call("M97", findBlock),
  call("M98", findProgram),
  defineCode("M99", { group: "stop", run: (context) => returnFromCall(context) }),
];
