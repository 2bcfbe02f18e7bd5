// What a line may hold beside ordinary words: aliases, clauses of several values, assignments and a condition.
import {
  addWord,
  type CodeContext,
  Fault,
  type Letter,
  OPERATORS,
  readExpression,
  readOperand,
  type Scanner,
  type Syntax,
  slot,
} from "../kit.ts";
import { readAlias } from "./aliases.ts";
import { readName } from "./expressions.ts";

/** An axis (`X`), a vector (`VX`) or a polar transform (`PX`), with the values after it. */
export interface Clause {
  name: string;
  values: number[];
}

const CLAUSES = slot<Clause[]>("line", "clauses");
/** Some clause is more than one value after an axis. */
export const HAS_CURVES = slot<true>("line", "curves");

const { less, atMost, equal, unequal, more, atLeast } = OPERATORS;
const RELATIONS: Record<string, (a: number, b: number) => number> = {
  ...{ LT: less, LE: atMost, EQ: equal, NE: unequal, GT: more, GE: atLeast },
  ...{ "<": less, "<=": atMost, "==": equal, "!=": unequal, ">": more, ">=": atLeast },
};

/** The line's clauses in order. A line that was read the quick way has only single values after axes. */
export function clausesOf({ words, own }: CodeContext): Clause[] {
  const read = own.get(CLAUSES);
  return (
    read ?? ([..."XYZABCUVW"] as Letter[]).flatMap((name) => (words.has(name) ? { name, values: words.all(name) } : []))
  );
}

const VALUE_START = /[-+\d.[]|PI(?![a-z])|[#_]\w+(?!\w|\s*=(?!=))/iy;

function readClause(scanner: Scanner, context: CodeContext): boolean {
  const name = scanner.match(/V[XYZABCUVW](?![a-z])|P[XYZ](?![a-z])|[XYZABCUVW](?![a-z])/iy)?.[0].toUpperCase();
  if (!name) return false;
  const values: number[] = [];
  while (scanner.test(VALUE_START)) {
    values.push(readOperand(scanner, context));
    scanner.accept(",");
  }
  const { words, own } = context;
  own.set(CLAUSES, [...(own.get(CLAUSES) ?? []), { name, values }]);
  if (name.length === 1 && values.length === 1 && !words.has(name)) words[name as Letter] = values[0];
  else own.set(HAS_CURVES, true);
  return true;
}

function word(scanner: Scanner, context: CodeContext): boolean {
  const name = readName(scanner);
  if (name !== undefined) {
    scanner.expect("=");
    context.words.extras.assignments.push([name, readExpression(scanner, context)]);
    return true;
  }
  if (scanner.match(/__/y)) throw new Fault("read-only", "a special variable can be read but not set");
  const meaning = readAlias(scanner);
  if (meaning === undefined) return readClause(scanner, context);
  if (meaning.length === 1) addWord(context, meaning as Letter, readOperand(scanner, context));
  else context.words.codes.push(meaning);
  return true;
}

const LABEL = /O\s*\d+(?=\s*($|[(;]))/iy;

/** A line whose condition does not hold is not read any further. */
function statement(scanner: Scanner, context: CodeContext): boolean {
  scanner.match(LABEL);
  if (!scanner.match(/if(?![a-z])/iy)) return false;
  const left = readOperand(scanner, context);
  const relation = scanner.match(/[<>=!]=|[<>]|LT|LE|EQ|NE|GT|GE/iy)?.[0].toUpperCase();
  if (!relation) throw scanner.fault("a comparison, such as LT or <=");
  return RELATIONS[relation](left, readOperand(scanner, context)) === 0;
}

/** Brings a condition from the end of a line to its start. */
function translate(text: string): string {
  if (!/if/i.test(text)) return text;
  const masked = text.replace(/\[[^;]*?\]|\([^)]*\)|;.*/g, (hidden) =>
    (hidden.startsWith(";") ? ";" : " ").repeat(hidden.length),
  );
  const at = masked.search(/(?<![a-z_#])if(?![a-z])/i);
  if (at < 0 || /^[\s/]*(N\d+\s*)?$/i.test(text.slice(0, at))) return text;
  const end = masked.includes(";") ? masked.indexOf(";") : text.length;
  const [, prefix, head] = /^([\s/]*(?:N\d+)?)(.*)$/is.exec(text.slice(0, at)) as string[];
  return `${prefix} ${text.slice(at, end)} ${head}${text.slice(end)}`;
}

export const SYNTAX: Partial<Syntax> = { blanksInNumbers: false, translate, statement, word };
