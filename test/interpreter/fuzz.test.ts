import fc from "fast-check";
import { expect, test } from "vitest";
import { isMove } from "../../src/values/moves.ts";
import { FAMILIES, random } from "./random-programs.ts";
import { run } from "./support.ts";

const settings = (numRuns) => ({
  seed: Number(process.env.SEED ?? 1),
  numRuns: numRuns * Number(process.env.TIMES ?? 1),
});
const joined = (parts, maxLength, glue = "") =>
  fc.array(fc.constantFrom(...parts), { maxLength, size: "max" }).map((tokens) => tokens.join(glue));

/** `run` lets anything but a user's error through, and so fails the test. */
function endsSoundly(program) {
  const { log, error } = run(program, { axes: "XYZA", travel: 1000 });
  const numbers = log
    .filter(isMove)
    .flatMap(({ to, center = [], feed = 1, sweep = 1 }) => [...to, ...center, feed, sweep]);
  expect(numbers.every(Number.isFinite)).toBe(true);
  expect(error?.message ?? "").not.toMatch(/undefined|\[object/);
}

test("any characters give a result or an error", () => {
  const characters = [..."GMXYZIJKRFPLQTSNO0123456789.-+#[]<>()=/%;@^$, \n\t*\0é"];
  fc.assert(fc.property(joined(characters, 40), endsSoundly), settings(1000));
});

test("any expression gives a value or an error", () => {
  const tokens = "[ [ ] ] 0 1 2.5 999 - + * / ** MOD AND EQ # #1 #<a> SQRT[ ATAN[ ]/[ LN[ EXP[ ACOS[ EXISTS[ , .".split(
    " ",
  );
  fc.assert(
    fc.property(joined(tokens, 12), (text) => endsSoundly(`#<a>=2\nG0 X[${text}]`)),
    settings(1000),
  );
});

test("any order of real lines gives a result or an error", () => {
  const lines =
    `G0 X3|G1 Y7 Z-1|X-4 Y2|Z2|G2 I2|G3 X1 Y1 R9|G2 X5 Z5 R-20|G17|G18|G19|G20|G21|G90|G91|G7|G93|G94|G95|F50|F0
    S100 M3|M5|G96 S80|G97|G40|G41 D2|G42.1 D1|G43 H2|G49|G92 X1|G92.1|G55|G10 L2 P0 R30|G10 L20 P1 Y2|G28|G53 G0 Z0|T2 M6|M61 Q1
    G81 Z-2 R1|G83 Z-3 R1 Q1 L2|G87 Z-3 R1 I1 J1 K0|G80|G98|G38.3 Z-9|G33 Z-4 K1|G33.1 Z-2 K1|G76 P1 Z-9 I-1 J.5 K1 E1 L3|G5.1 X4 I1 J2
    G5.2 X2 Y2|G5.3|@4 ^30|M70|M72|M73|M0|G4 P1|#5221=3|o1 sub|o1 endsub|o1 call|o2 repeat [2]|o2 endrepeat|o3 if [1]|o3 else|o3 endif
    G71 Q1 X30 Z9 D.5|G70 Q1|M98 P5|O5|%`.split(/\s*[|\n]\s*/);
  fc.assert(
    fc.property(joined(lines, 14, "\n"), (text) => endsSoundly(`F100\n${text}`)),
    settings(1000),
  );
});

test("a program that is cut off anywhere gives a result or an error", () => {
  const r = random(1);
  for (const family of Object.values(FAMILIES)) {
    const program = family(r);
    for (let cut = 0; cut < 20; cut++) endsSoundly(program.slice(0, r.int(0, program.length)));
  }
});
