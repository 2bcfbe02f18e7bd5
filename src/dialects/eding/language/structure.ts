// Finds subs and the ends of blocks by the first word of each line, without reading the rest. So a faulty line, or
// plain prose, in a branch that is not taken is never an error.
import { type CodeContext, Fault, type Mark, type Scanner } from "../../kit.ts";

/** Reads the rest of a line that began with a keyword, and acts on it. */
export type Statement = (scanner: Scanner, context: CodeContext) => void;

/** Its one group is the keyword. A word of G-code never matches, since it has one letter. */
export const KEYWORD = /(end\s*(?:sub|if|while)|[a-z]{2,})(?![a-z_])/iy;
export const SUB_NAME = /[^\s;(]+/y;

const LINE_START = new RegExp(`^\\s*(/?)\\s*(?:N\\s*\\d+\\s*)?${KEYWORD.source}\\s*(${SUB_NAME.source})?`, "i");
const CLOSERS: Record<string, string> = { if: "endif", while: "endwhile", sub: "endsub" };

export const plainKeyword = (written: string): string => written.replace(/\s/g, "").toLowerCase();

/** `M03` is `m3`. */
export const plainName = (written: string): string => written.toLowerCase().replace(/^m0+(?=\d+$)/, "m");

function keywordOf(line: string, blockDelete = false): { keyword: string; name: string } | undefined {
  const found = LINE_START.exec(line);
  if (!found || (blockDelete && found[1])) return undefined;
  return { keyword: plainKeyword(found[2]), name: plainName(found[3] ?? "") };
}

export const flowFault = (message: string, remedy?: string): Fault => new Fault("flow", message, { remedy });

/** The line that closes the block which goes on after the running line; with `orElse`, its `else` if it has one. */
export function endOfBlock({ flow }: CodeContext, opener: "if" | "while" | "sub", orElse = false): Mark {
  const { blockDelete } = flow;
  const closer = CLOSERS[opener];
  let [depth, ifs] = [0, 0];
  const stops = (line: string) => {
    const keyword = keywordOf(line, blockDelete)?.keyword;
    if (keyword === "sub") return true;
    // An `endsub` inside an `if` is an early return.
    if (opener === "sub") ifs += Number(keyword === "if") - Number(keyword === "endif");
    if (keyword === opener) depth++;
    else if (keyword === closer) return ifs <= 0 && depth-- === 0;
    return orElse && keyword === "else" && depth === 0;
  };
  const end = flow.find(flow.next, stops, `${closer} ${orElse} ${blockDelete}`);
  if (end && keywordOf(end.text.lineAt(end.offset))?.keyword !== "sub") return end;
  throw flowFault(`this ${opener} has no ${closer}`, `End its block with ${closer}.`);
}

/** Each file is searched for its subs once. */
const indexes = new WeakMap<Mark["text"], Map<string, Mark>>();

/** The first line inside each sub of a file, by name. Of two with one name, the first serves. */
export function subsOf({ flow }: CodeContext, start: Mark): ReadonlyMap<string, Mark> {
  const known = indexes.get(start.text);
  if (known) return known;
  const subs = new Map<string, Mark>();
  let open: { name: string; line: number } | undefined;
  flow.find(start, (line, mark) => {
    const { keyword, name = "" } = keywordOf(line) ?? {};
    if (keyword === "endsub") open = undefined;
    if (keyword !== "sub") return false;
    if (open) return true;
    open = { name, line: mark.line };
    if (!subs.has(name)) subs.set(name, flow.after(mark));
    return false;
  });
  if (open) {
    const remedy = "End it with endsub, before the next sub begins.";
    throw flowFault(`sub ${open.name} has no endsub`, remedy).at({ file: start.text.name, line: open.line });
  }
  indexes.set(start.text, subs);
  return subs;
}
