// The form of a line of words.
import { type Block, type CodeContext, Fault, type Scanner } from "../kit.ts";

export const LINE_LIMITS = { length: 256, nDigits: 5 };
const MOST_M_WORDS = 4;

const malformed = (message: string, remedy: string) =>
  new Fault("syntax", message, { remedy: `${remedy} Or set strict_lines = false under [dialects.eding].` });

/** For a line that is no statement, once its N and its block delete have been read. */
export function checkLine({ text }: Scanner, { words }: CodeContext): void {
  const code = text.replace(/^((?:[^(;]|\([^)]*\))*);.*/, "$1").trimEnd();
  if (code.length > LINE_LIMITS.length) {
    throw malformed(`the line is longer than ${LINE_LIMITS.length} characters`, "Split it.");
  }
  const number = words.rare?.written.N;
  if (number !== undefined && (number.length > LINE_LIMITS.nDigits || number.includes("."))) {
    throw malformed(`the line number N${number} is not a whole number of up to five digits`, "Renumber the lines.");
  }
  if (/\([^)]*\(/.test(code)) throw malformed("comments cannot be nested", "Take out the inner brackets.");
  if (/\([^)]*$/.test(code)) throw malformed("the comment is not closed", 'Close it with ")".');
}

/** Before each word. */
export function refuseLateNumber(scanner: Scanner): boolean {
  if (scanner.peek() !== "N" || !/^N\s*[-+\d#[]/i.test(scanner.text.slice(scanner.at))) return false;
  throw malformed("a line number must come first on its line, and be only digits", "Move it, or take it out.");
}

export function checkMWords({ codes }: Block): void {
  if (codes.length <= MOST_M_WORDS || codes.filter((code) => code[0] === "M").length <= MOST_M_WORDS) return;
  throw malformed(`the line has more than ${MOST_M_WORDS} M words`, "Split it.");
}

/** Of a line's comments only the last counts. */
export function keepLastComment({ rare }: Block): void {
  rare?.comments.splice(0, rare.comments.length - 1);
}

export function showComment(comment: string, { machine }: CodeContext): void {
  const text = /^\s*m\s*s\s*g\b\s*,?(.*)$/is.exec(comment)?.[1];
  if (text !== undefined) machine.message(text.trim());
}
