import { Fault } from "../../../values/problem.ts";
import type { Syntax } from "../dialect.ts";

/** Beside ordinary spaces: no-break and zero-width ones, byte order marks, Ctrl-Z and tape controls. */
function isBlank(code: number): boolean {
  if (code <= 32) return true;
  if (code < 127) return false;
  return code === 127 || code === 0xa0 || (code >= 0x2000 && code <= 0x200d) || WIDE_BLANKS.includes(code);
}
const WIDE_BLANKS = [0x202f, 0x2060, 0x3000, 0xfeff];

const isDigit = (character: string) => character >= "0" && character <= "9";
const NAME_CHARACTER = /[A-Za-z0-9_]/;

/** A cursor in one line of text. It passes over blanks, and pays no heed to letter case. */
export class Scanner {
  readonly text: string;
  at = 0;
  /** How deep in an expression it is. */
  depth = 0;
  /** Whether a number was read across blanks. */
  joinedDigits = false;
  private readonly syntax: Pick<Syntax, "decimalComma" | "blanksInNumbers">;

  constructor(text: string, syntax: Scanner["syntax"] = { decimalComma: false, blanksInNumbers: false }) {
    this.text = text;
    this.syntax = syntax;
  }

  /** The next character in upper case, or "" at the end. */
  peek(): string {
    const { text } = this;
    while (this.at < text.length && isBlank(text.charCodeAt(this.at))) this.at++;
    if (this.at >= text.length) return "";
    const code = text.charCodeAt(this.at);
    return code >= 97 && code <= 122 ? String.fromCharCode(code - 32) : text[this.at];
  }

  get done(): boolean {
    return this.peek() === "";
  }

  /** Takes `token`, given in upper case, if it comes next. */
  accept(token: string): boolean {
    const start = this.at;
    for (let i = 0; i < token.length; i++, this.at++) {
      if (this.peek() === token[i]) continue;
      this.at = start;
      return false;
    }
    return true;
  }

  /** The same, but only if no letter, digit or underscore follows at once. */
  keyword(token: string): boolean {
    const start = this.at;
    if (this.accept(token) && !NAME_CHARACTER.test(this.text.charAt(this.at))) return true;
    this.at = start;
    return false;
  }

  expect(token: string): void {
    if (!this.accept(token)) throw this.fault(`"${token}"`);
  }

  /** Takes what a sticky (`y`) pattern matches next. */
  match(pattern: RegExp): RegExpExecArray | null {
    this.peek();
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text);
    if (found) this.at = pattern.lastIndex;
    return found;
  }

  /** Whether a sticky pattern matches next. Nothing is taken. */
  test(pattern: RegExp): boolean {
    this.peek();
    pattern.lastIndex = this.at;
    return pattern.test(this.text);
  }

  /** Takes the rest of the line, as it was typed. */
  rest(): string {
    const rest = this.text.slice(this.at);
    this.at = this.text.length;
    return rest;
  }

  /** Takes a number with no sign, and returns its digits and point; or undefined if none comes next. */
  digits(): string | undefined {
    const first = this.peek();
    if (!isDigit(first) && first !== "." && first !== ",") return undefined;
    const start = this.at;
    let digits = "";
    for (let end = start; ; end = ++this.at) {
      const next = this.syntax.blanksInNumbers ? this.peek() : this.text.charAt(end);
      const comma = next === "," && this.syntax.decimalComma;
      if (!isDigit(next) && !((next === "." || comma) && !digits.includes("."))) {
        this.at = end;
        break;
      }
      if (this.at > end) this.joinedDigits = true;
      digits += comma ? "." : next;
    }
    if (digits !== "" && digits !== ".") return digits;
    this.at = start;
    return undefined;
  }

  /** The error for finding something else than what was `wanted`. */
  fault(wanted: string, remedy?: string): Fault {
    const found = this.done ? "the line ends" : `found "${this.text.slice(this.at, this.at + 12).trim()}"`;
    return new Fault("syntax", `expected ${wanted}, but ${found}`, { remedy });
  }
}
