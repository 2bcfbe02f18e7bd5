import {
  type CodeContext,
  type Grammar,
  type MathFunction,
  type Operator,
  readBracketed,
  readVariableName,
  type Scanner,
} from "../../kernel/for-dialects.ts";
import { degrees, radians } from "../../values/geometry/affine.ts";
import { Fault } from "../../values/problem.ts";

function divisor(value: number): number {
  if (value === 0) throw new Fault("arithmetic", "division by zero");
  return value;
}

/** Numbers this close are equal. */
const EQUAL = 1e-4;
const equal = (a: number, b: number) => Math.abs(a - b) < EQUAL;

/** Operators for a dialect's ranks. True is 1. */
export const OPERATORS = {
  power: (a, b) => a ** b,
  times: (a, b) => a * b,
  divide: (a, b) => a / divisor(b),
  /** Never negative. */
  modulo: (a, b) => (a % divisor(b)) + (a % b < 0 ? Math.abs(b) : 0),
  /** With the sign of `a`. */
  remainder: (a, b) => a % divisor(b),
  plus: (a, b) => a + b,
  minus: (a, b) => a - b,
  equal: (a, b) => Number(equal(a, b)),
  unequal: (a, b) => Number(!equal(a, b)),
  less: (a, b) => Number(a < b),
  atMost: (a, b) => Number(a <= b),
  more: (a, b) => Number(a > b),
  atLeast: (a, b) => Number(a >= b),
  and: (a, b) => Number(a !== 0 && b !== 0),
  or: (a, b) => Number(a !== 0 || b !== 0),
  xor: (a, b) => Number((a !== 0) !== (b !== 0)),
} satisfies Record<string, Operator>;

/** A function of one argument. */
export const unary = (run: (value: number) => number): MathFunction => ({ run: ([value]) => run(value) });

/** Angles are in degrees. */
export const STANDARD_FUNCTIONS = {
  ABS: unary(Math.abs),
  ACOS: unary((x) => degrees(Math.acos(x))),
  ASIN: unary((x) => degrees(Math.asin(x))),
  COS: unary((x) => Math.cos(radians(x))),
  EXP: unary(Math.exp),
  FIX: unary(Math.floor),
  FUP: unary(Math.ceil),
  LN: unary(Math.log),
  ROUND: unary((x) => Math.sign(x) * Math.round(Math.abs(x))),
  SIN: unary((x) => Math.sin(radians(x))),
  SQRT: unary(Math.sqrt),
  TAN: unary((x) => Math.tan(radians(x))),
};

/** `ATAN[y]/[x]`, `ATAN[ratio]` and `EXISTS[#<name>]`. */
export function standardOperand(scanner: Scanner, context: CodeContext): number | undefined {
  const next = scanner.peek();
  if (next === "A" && scanner.keyword("ATAN")) {
    const y = readBracketed(scanner, context);
    return degrees(Math.atan2(y, scanner.match(/\/\s*(?=\[)/y) ? readBracketed(scanner, context) : 1));
  }
  if (next !== "E" || !context.dialect.grammar.names || !scanner.keyword("EXISTS")) return undefined;
  scanner.expect("[#");
  const name = readVariableName(scanner, context);
  scanner.expect("]");
  const [first, last] = context.dialect.variables.numbers;
  return Number(typeof name === "number" ? name >= first && name <= last : context.variables.get(name) !== undefined);
}

const { power, times, divide, modulo, plus, minus, unequal, less, atMost, more, atLeast, and, or, xor } = OPERATORS;

export const STANDARD_GRAMMAR: Grammar = {
  ranks: [
    { AND: and, OR: or, XOR: xor },
    { EQ: OPERATORS.equal, NE: unequal, LT: less, LE: atMost, GT: more, GE: atLeast },
    { "+": plus, "-": minus },
    { "*": times, "/": divide, MOD: modulo },
    { "**": power },
  ],
  functions: STANDARD_FUNCTIONS,
  constants: {},
  brackets: "[]",
  separator: ",",
  looseSign: false,
  names: false,
  operand: standardOperand,
};
