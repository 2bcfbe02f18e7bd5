import { expect, test } from "vitest";
import { dialectRig, expectPageToMatch } from "./support.ts";

const run = async (program, options) => (await dialectRig("ax8", options)).run(program);
const numbered = (...lines) => lines.map((line, i) => `N${90 - i} ${line}`).join("\n");

test("its page lists its codes", () => expectPageToMatch("ax8"));

test.each([
  ["blocks run in file order", ["", "G54", "G01 X3. Y4. Z5. F80", "G04 P750"], "feed X3 Y4 Z5; dwell 0.75"],
  [
    "G28 goes through its point, then lifts, then goes home",
    ["G00 X8. Y8. Z-9.", "G28 X4."],
    "rapid X8 Y8 Z-9; rapid X4; rapid Z0; rapid X0 Y0",
  ],
  ["a cycle with no words of its own drills from where it is, in one go", ["G83 Z-4."], "feed Z-4; rapid Z0"],
  [
    "P comes from the last dwell, and R and Q from another cycle",
    ["G04 P200", "G00 Z5.", "G83 Z-1. R1. Q9.", "G80", "G82 X3. Z-2."],
    "dwell 0.2; rapid Z5; rapid Z1; feed Z-1; dwell 0.2; rapid Z5; rapid X3; rapid Z1; feed Z-2; dwell 0.2; rapid Z5",
  ],
])("%s", async (_, lines, path) => {
  expect(await run(numbered(...lines, "M30"))).toMatchObject({ error: null, path, warnings: [] });
});

test("G53 stays in force, and an arc never borrows a cycle's R", async () => {
  const { run, state } = await dialectRig("ax8");
  state.offsets.work = state.offsets.work.with(0, { origin: [7, 0, 0, 0, 0, 0, 0, 0, 0], rotationDeg: 0 });
  expect(run(numbered("G53", "G00 X1.", "X2.", "G54", "X2.")).path).toBe("rapid X1; rapid X2; rapid X9");
  expect(run(numbered("G81 Z-1. R5.", "G80", "G02 X6.")).error.code).toBe("arc-words");
});

test("the air blast outlasts M9, and not the program", async () => {
  const { of } = await run(numbered("M12", "M09", "G04 P1", "M30"));
  expect(
    of("output")
      .filter(({ name }) => name === "mist")
      .map(({ on, line }) => [on, line])
      .slice(0, 2),
  ).toEqual([
    [true, 1],
    [false, 4],
  ]);
});

test("a line with no N runs with a warning", async () => {
  expect(await run("N1 G00 X1.\nX2.\nN2 M30")).toMatchObject({ path: "rapid X1; rapid X2", warnings: [{ line: 2 }] });
});
