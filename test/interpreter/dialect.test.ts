import { expect, test } from "vitest";
import { defineDialect, Fault, STANDARD_CODES } from "../../src/dialects/kit.ts";
import { run } from "./support.ts";

const withDialect = (spec) => ({ dialect: defineDialect({ name: "test", codes: STANDARD_CODES, ...spec }) });

test("a dialect can refuse a move, in the middle of a run of plain ones too", () => {
  const checkMove = (_, { to }) => {
    if (to[0] > 2) throw new Fault("keep-out", "no");
  };
  expect(run("G0 X1\nX2\nX3\nM2", withDialect({ checkMove }))).toMatchObject({
    path: "rapid X1; rapid X2",
    error: { line: 3 },
  });
});

test("lines beyond a dialect's plain limits reach its own reader", () => {
  const seen = [];
  const syntax = { plainLimits: { length: 12, nDigits: 2 }, translate: (text) => seen.push(text) && text };
  const odd = ["N123 X2", "X3 N4", "N5.5 X4", "X5.0000000000"];
  expect(run(["N10 G0 X1", ...odd, "N99 X6", "M2"].join("\n"), withDialect({ syntax })).error).toBeNull();
  expect(seen).toEqual(odd);
});

test("a // comment is not a block delete mark", () => {
  const options = withDialect({ syntax: { lineComments: ["//"] } });
  expect(run("// note\n/G0 X1 // go\nM2", options)).toMatchObject({ error: null, path: "rapid X1" });
});
