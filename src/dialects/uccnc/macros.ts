// Arguments in braces: `M300 {A1 X20}`. They are the macro's alone, so an X among them makes no move, and the line may
// have an X of its own. The reader therefore keeps them aside, to be lent to the macro for as long as it runs.
import { type CodeContext, Fault, isLetter, type Letter, readOperand, type Scanner } from "../kit.ts";

const ARGUMENT_LETTERS = "ABCDEHIJKLNOPQRUVWXYZ";

type Arguments = Partial<Record<Letter, number>>;

function readArgumentList(scanner: Scanner, context: CodeContext): Arguments {
  const given: Arguments = {};
  while (!scanner.accept("}")) {
    const letter = scanner.peek();
    if (!isLetter(letter) || !ARGUMENT_LETTERS.includes(letter)) {
      throw scanner.fault(`"}", or one of the letters ${ARGUMENT_LETTERS}`);
    }
    if (letter in given) throw new Fault("repeated-word", `the braces hold more than one ${letter}`);
    scanner.expect(letter);
    given[letter] = readOperand(scanner, context);
  }
  return given;
}

/** Reads on from a `{`. */
export function readBraces(scanner: Scanner, context: CodeContext): void {
  const { words, codes } = context;
  const name = words.codes.at(-1);
  if (!name?.startsWith("M") || words.rare?.lent?.[name]) {
    throw new Fault("syntax", "braces must come after the M code of a macro", { remedy: "Write M300 {A1 B2}." });
  }
  words.extras.lent = { ...words.extras.lent, [name]: readArgumentList(scanner, context) };
  if (!codes.has(name) && codes.resolve(name))
    throw new Fault("unused-word", `${name} is no macro, and has no use for braces`);
}
