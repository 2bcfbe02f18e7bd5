// Arguments in braces: `M300 {A1 X20}`. They are the macro's alone, so an X among them makes no move, and the line may
// have an X of its own. The reader therefore keeps them aside and renames the code to `M300{}`, which stands for the
// macro and lends it those words for as long as it runs.
import {
  type Code,
  type Context,
  defineCode,
  Fault,
  isLetter,
  type Letter,
  readOperand,
  type Scanner,
} from "../kit.ts";

const ARGUMENT_LETTERS = "ABCDEHIJKLNOPQRUVWXYZ";
const MARK = "{}";

type Arguments = Partial<Record<Letter, number>>;

function readArgumentList(scanner: Scanner, context: Context): Arguments {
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
export function readBraces(scanner: Scanner, context: Context): void {
  const { words, claims } = context;
  const name = words.codes.at(-1);
  if (!name?.startsWith("M") || name.endsWith(MARK)) {
    throw new Fault("syntax", "braces must come after the M code of a macro", { remedy: "Write M300 {A1 B2}." });
  }
  words.extras.own[name] = readArgumentList(scanner, context);
  if (claims.has(name)) words.codes.splice(-1, 1, name + MARK);
  else if (claims.resolve(name)) throw new Fault("unused-word", `${name} is no macro, and has no use for braces`);
}

function lendWords({ words }: Context, lent: Arguments, body: () => void): void {
  const own = words.toWords();
  Object.assign(words, Object.fromEntries([..."XYZABCN"].map((letter) => [letter, undefined])), lent);
  try {
    body();
  } finally {
    words.mask = 0;
    Object.assign(words, own);
  }
}

export function findBracedCall(marked: string, { claims }: Context): Code | undefined {
  if (!marked.endsWith(MARK)) return undefined;
  const name = marked.slice(0, -MARK.length);
  const macro = claims.resolve(name);
  if (!macro) return undefined;
  const run = (context: Context) =>
    lendWords(context, context.words.extras.own[name] as Arguments, () => macro.run(context));
  return defineCode(marked, { ...macro, run });
}
