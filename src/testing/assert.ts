import { inspect, isDeepStrictEqual } from "node:util";
import type { Assert } from "../macros/api/testing.ts";
import type { Axis, Point } from "../macros/api/values.ts";
import { TestFailure } from "./context.ts";

const show = (value: unknown): string => inspect(value, { depth: 6, breakLength: 100 });

export const matches = (text: string, pattern: RegExp | string): boolean =>
  typeof pattern === "string" ? text.includes(pattern) : text.search(pattern) >= 0;

function near(actual: number | Point | undefined, expected: number | Point, tolerance = 0.005): void {
  const pairs =
    typeof expected === "number"
      ? [[actual, expected]]
      : Object.entries(expected).map(([axis, value]) => [(actual as Point | undefined)?.[axis as Axis], value]);
  if (pairs.every(([got, wanted]) => typeof got === "number" && Math.abs(got - Number(wanted)) <= tolerance)) return;
  throw new TestFailure(`expected ${show(expected)}, within ${tolerance}\n but got ${show(actual)}`);
}

export const assert: Assert = {
  ok(value, message) {
    if (!value) throw new TestFailure(message ?? `expected something true, but got ${show(value)}`);
  },
  equal(actual, expected, message) {
    if (actual === expected || isDeepStrictEqual(actual, expected)) return;
    throw new TestFailure(`${message ? `${message}\n` : ""}expected ${show(expected)}\n but got ${show(actual)}`);
  },
  near,
  match(text, pattern) {
    if (text === undefined || !matches(text, pattern)) {
      throw new TestFailure(`expected text with ${show(pattern)} in it\n but got ${show(text)}`);
    }
  },
  async fails(act, message = "") {
    try {
      await act();
    } catch (error) {
      return assert.match(error instanceof Error ? error.message : String(error), message);
    }
    throw new TestFailure("expected it to fail, but it did not");
  },
};
