// Conditional lines, labels, comments and expressions.
import { type CodeContext, Fault, type Grammar, OPERATORS, readBracketed, type Scanner } from "../kit.ts";

export const LONGEST_LINE = 256;

export const isZero = (value: number): boolean => Math.abs(value) < 1e-4;

export function checkLength(text: string): string {
  if (text.length <= LONGEST_LINE || text.trimEnd().length <= LONGEST_LINE) return text;
  throw new Fault("line-too-long", `the line is longer than the limit of ${LONGEST_LINE} characters`, {
    remedy: "Split it. A long message can be several (USR, ...) lines.",
  });
}

/** True if the line is not to run. A bare `/` is left to the kernel. */
export function readPrefix(scanner: Scanner, context: CodeContext): boolean {
  const mark = scanner.match(/\\|\/(?=\s*\[)/y)?.[0];
  if (mark) {
    const runs = scanner.peek() === "[" ? isZero(readBracketed(scanner, context)) : context.flow.blockDelete;
    if (runs === (mark === "/")) return true;
  }
  scanner.match(/[NO]\s*\d[\d\s]*/iy);
  return false;
}

/** The number of the N or O label that a line starts with, past any condition. */
export function labelOn(letter: "N" | "O", line: string): number | undefined {
  let text = line.replace(/\s/g, "").replace(/^[/\\]/, "");
  for (let depth = 0, end = 0; text[0] === "[" && end < text.length; end++) {
    depth += Number(text[end] === "[") - Number(text[end] === "]");
    if (depth === 0) text = text.slice(end + 1);
  }
  const label = /^([NO])(\d+)/i.exec(text);
  return label?.[1].toUpperCase() === letter ? Number(label[2]) : undefined;
}

export function refuseLateLabel(scanner: Scanner): false {
  const letter = scanner.match(/[NO](?=\s*\d)/iy)?.[0].toUpperCase();
  if (!letter) return false;
  throw new Fault("syntax", `an ${letter} label must come first on its line`);
}

/** Only a line's last comment counts. */
export function readComment(scanner: Scanner, { words }: CodeContext): boolean {
  if (scanner.peek() === ";") {
    throw new Fault("syntax", '";" does not start a comment in the motus dialect', { remedy: "Use (brackets)." });
  }
  if (scanner.peek() !== "(") return false;
  const text = scanner.match(/\(([^()]*)\)/y)?.[1];
  if (text !== undefined) words.extras.comments = [text];
  else if (scanner.rest().includes(")")) {
    throw new Fault("syntax", "a comment cannot hold another bracket", {
      remedy: "Remove it. In a message that starts with @, write &#40; and &#41;.",
    });
  } else throw new Fault("unclosed-comment", "the comment is not closed", { remedy: 'Close it with ")".' });
  return true;
}

const { power, times, divide, modulo, plus, minus, and, or, xor, less, more } = OPERATORS;

export const RANKS: Grammar["ranks"] = [
  {
    "+": plus,
    "-": minus,
    AND: and,
    OR: or,
    XOR: xor,
    "<": less,
    ">": more,
    "=": (a, b) => Number(isZero(a - b)),
    "<>": (a, b) => Number(!isZero(a - b)),
    "<=": (a, b) => Number(a < b || isZero(a - b)),
    ">=": (a, b) => Number(a > b || isZero(a - b)),
  },
  { "*": times, "/": divide, MOD: modulo },
  { "**": power },
];
