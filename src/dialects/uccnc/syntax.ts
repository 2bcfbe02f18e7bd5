// Where a line differs from RS274/NGC: equations stand alone, `O` is only a label, and `?` shows a variable.
import { type CodeContext, expectEnd, Fault, readExpression, readVariableName, type Scanner } from "../kit.ts";
import { readBraces } from "./macros.ts";

/** A letter with brackets, a sign before a variable, or a value that an operator follows. */
const WORD_WITH_EQUATION =
  /[A-Z]\s*(?:[-+\s]*\[|[-+]\s*#|#\s*[#[]|[-+#]?\s*[\d.]+\s*[-+*/^%]\s*[\d.#[])|[A-Z](?:[A-Z]{3,5}(?:10)?\s*\[|PI\b)/iy;

const isFirstWord = ({ words }: CodeContext) => words.codes.length === 0 && !words.has("ABCDEFHIJKLOPQRSTUVWXYZ");

function readAssignment(scanner: Scanner, context: CodeContext): void {
  const misplaced = () =>
    new Fault("syntax", "an equation must be on a line of its own", { remedy: "Split the line in two." });
  if (!isFirstWord(context)) throw misplaced();
  const name = readVariableName(scanner, context);
  scanner.expect("=");
  context.words.extras.assignments.push([name, readExpression(scanner, context)]);
  if (scanner.match(/#|[A-Z]\s*[-+]?[\d.#]/iy)) throw misplaced();
  expectEnd(scanner, context);
}

function showVariable(scanner: Scanner, context: CodeContext): void {
  scanner.expect("#");
  const name = readVariableName(scanner, context);
  expectEnd(scanner, context);
  if (context.flow.frame.kind === "mdi") context.machine.message(`#${name} = ${context.variables.read(name)}`);
  else context.warn("mdi-only", '"?" shows a variable only when it is typed in; in the program it was ignored');
}

export function readOwnWord(scanner: Scanner, context: CodeContext): boolean {
  if (scanner.accept("#")) readAssignment(scanner, context);
  else if (scanner.accept("{")) readBraces(scanner, context);
  else if (scanner.peek() === "O") return isFirstWord(context) && scanner.match(/O\s*\d+(?![\d.])/iy) !== null;
  else if (scanner.peek() === "?" && isFirstWord(context) && scanner.accept("?")) showVariable(scanner, context);
  else {
    const letter = scanner.match(WORD_WITH_EQUATION)?.[0][0].toUpperCase();
    if (!letter) return false;
    throw new Fault("syntax", `${letter} takes a number or one variable, not an equation`, {
      remedy: `Work it out on a line of its own, such as #1 = 2 * #2, and then write ${letter}#1.`,
    });
  }
  return true;
}
