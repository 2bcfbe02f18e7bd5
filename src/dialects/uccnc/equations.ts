// What may stand to the right of `#n =`.
import { Fault, type Grammar, type MathFunction, OPERATORS, unary } from "../kit.ts";
import type { Settings } from "./settings.ts";

const binary = (run: (a: number, b: number) => number): MathFunction => ({
  takes: [2, 2],
  run: ([a, b]) => run(a, b),
});

/** Halves go away from zero, also those that binary fractions put a hair short, such as 1.005. */
function round(value: number, places: number): number {
  if (!Number.isInteger(places) || places < 0 || places > 9) {
    throw new Fault("bad-value", `rnd rounds to a whole number of places from 0 to 9, not to ${places}`);
  }
  const scale = 10 ** places;
  return (Math.sign(value) * Math.round(Math.abs(value) * scale * (1 + Number.EPSILON))) / scale;
}

function trigonometry(angleUnit: Settings["angle_unit"]): Record<string, MathFunction> {
  const radiansInUnit = angleUnit === "degrees" ? Math.PI / 180 : 1;
  const noted = (run: (value: number) => number): MathFunction => ({
    run([value], { warn }) {
      if (angleUnit === undefined) {
        const remedy = 'Set angle_unit to "radians" or "degrees" under [dialects.uccnc].';
        warn("angle-unit", "angles in functions were taken as radians; UCCNC's manual gives no unit", remedy);
      }
      return run(value);
    },
  });
  const ofAngle = (run: (angle: number) => number) => noted((angle) => run(angle * radiansInUnit));
  const toAngle = (run: (ratio: number) => number) => noted((ratio) => run(ratio) / radiansInUnit);
  return {
    SIN: ofAngle(Math.sin),
    COS: ofAngle(Math.cos),
    TAN: ofAngle(Math.tan),
    ASIN: toAngle(Math.asin),
    ACOS: toAngle(Math.acos),
    ATAN: toAngle(Math.atan),
  };
}

const { plus, minus, times, divide, remainder, power } = OPERATORS;

export const grammar = ({ angle_unit }: Settings): Partial<Grammar> => ({
  ranks: [{ "+": plus, "-": minus }, { "*": times, "/": divide, "%": remainder }, { "^": power }],
  functions: {
    ...trigonometry(angle_unit),
    ABS: unary(Math.abs),
    COSH: unary(Math.cosh),
    EXP: unary(Math.exp),
    FLOOR: unary(Math.floor),
    LOG: { takes: [1, 2], run: ([value, base = Math.E]) => (base > 0 ? Math.log(value) / Math.log(base) : Number.NaN) },
    LOG10: unary(Math.log10),
    MAX: binary(Math.max),
    MIN: binary(Math.min),
    POW: binary(power),
    RND: binary(round),
    SINH: unary(Math.sinh),
    SQRT: unary(Math.sqrt),
    TANH: unary(Math.tanh),
  },
  constants: { PI: Math.PI, E: Math.E },
  separator: ";",
  looseSign: true,
  operand: undefined,
});
