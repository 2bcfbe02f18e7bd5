import { describe, expect, test } from "vitest";
import { job, motusRig, path, ran, run } from "./motus-support.ts";

/** Three points of a part that lies at X10 Y20, turned by a quarter. */
const MEASURED = "G10.8 R4 X10 Y20 Z0 | G10.8 R5 X10 Y50 Z0 | G10.8 R6 X-30 Y20 Z0";
const match = (code) => `${code} Q2 R5 X30 | ${code} Q3 R6 Y40 | ${code} Q1 R4`;

test.each([
  ["Euler angles", "G68.2 X10 I90 J90 K0", "X13 Y1 Z2"],
  ["turns in an order, about the new axes", "G68.2 P1 Q312 I90 J90 K0", "X3 Y1 Z2"],
  [
    "three points, a shift and a turn",
    "G68.2 P2 Q0 X5 R90 | G68.2 P2 Q1 X10 | G68.2 P2 Q3 X0 | G68.2 P2 Q2 X10 Y9",
    "X9 Y3 Z3",
  ],
  ["two vectors", "G68.2 P3 Q1 Z10 J2 | G68.2 P3 Q2 I1 J0.05", "X3 Y1 Z12"],
  ["projection angles", "G68.2 P4 I90", "X-3 Y2 Z1"],
  ["matched points", `${MEASURED} | ${match("G68.2 P7")}`, "X8 Y21 Z3"],
  ["matched points, inside a work offset", `${MEASURED} | G10 L2 P1 X77 | ${match("G68.2 P7")}`, "X8 Y21 Z3"],
  ["a second G68.2 replaces the first", "G68.2 X50 | G68.2 Y10", "X1 Y12 Z3"],
  ["a new P forgets the lines so far", "G68.2 P3 Q1 J1 | G68.2 P2 Q0 | G68.2 P3 Q2 K1", "X1 Y2 Z3"],
  [
    "a work setting lies on the global one",
    `G10.2 L0 Z5 | ${MEASURED} | ${match("G10.2 L3 P7")} | G54.4 P3`,
    "X8 Y21 Z8",
  ],
  ["G10.4 builds on an active one", "G10.2 L1 I90 | G54.4 P1 | G10.4 L1 X10", "X-2 Y11 Z3"],
  ["a plane works inside it, and G92 not at all", "G92 X50 | G10.2 L1 I90 | G68.2 X10 | G54.4 P1", "X-2 Y11 Z3"],
  ["G55 takes its place", "G10.2 L1 X9 | G54.4 P1 | G55", "X1 Y2 Z3"],
  ["M105 P20 moves it", "G10.2 L1 I90 | G54.4 P1 | M105 P20 R-10", "X-2 Y11 Z3"],
])("%s", async (_, lines, end) => expect(await path(`${lines} | G0 X1 Y2 Z3`)).toBe(`rapid ${end}`));

test("a best fit shares out the error that a match leaves to the last point", async () => {
  const grown = "G10.8 R0 X-11 Y-11 Z1 | G10.8 R1 X11 Y-11 Z1 | G10.8 R2 X12 Y11 Z1 | G10.8 R3 X-12 Y11 Z1";
  const fit = "G68.2 P8 Q9 R1 X10 Y-10 | G68.2 P8 Q3 R3 X-10 Y10 | G68.2 P8 Q2 R2 X10 Y10 | G68.2 P8 Q1 R0 X-10 Y-10";
  expect(await path(`${grown} | ${fit} | G0 X5 Y6 Z0`)).toBe("rapid X5 Y6 Z1");
});

test("the next job keeps the work setting, but not the plane", async () => {
  const machine = await motusRig();
  machine.run(job("G10.2 L2 X40 | G54.4 P2 | G68.2 Y7"));
  expect(machine.run(job("G0 X0 Y0")).path).toBe("rapid X40");
});

test.each([
  ["G68.2 P3 Q1 I1 | G68.2 P3 Q2 I1 K9", /5 degrees/],
  ["G68.2 P2 Q0 | G68.2 P2 Q1 | G68.2 P2 Q2 X1 | G68.2 P2 Q3 X2", /one line/],
  ["G68.2 P7 Q1 R9", /entry 9 .* empty/],
  ["G68.2 P5", /P5/],
  ["G10.8 R1 X1 | G10.8 R1 Q4 L1", /holds a point,/],
  ["G10.8 R1 Q6 X1", /no use for X/],
  ["G68.2 J30 | G53.1", /no position of the rotary axes/],
])("%s is refused", async (lines, message) => expect((await run(lines)).error.message).toMatch(message));

describe("the point buffer", () => {
  const PLANE = "G10.8 R9 X0 Y0 Z4 K2";
  test.each([
    ["the present point", "G0 X1 Y2 Z3 | G10.8 R1 Q0.1", [1, 1, 2, 3, 0, 0, 0]],
    ["a direction alone", "G10.8 R1 Q0.2 K1", [2, 0, 0, 0, 0, 0, 1]],
    ["one value changed", "G10.8 R1 X1 Y2 Z3 J1 | G10.8 R1 Q1 Z0", [3, 1, 2, 0, 0, 1, 0]],
    ["values from variables", "#100=5 #105=2 | G10.8 R1 Q2.3 L100 Y7", [3, 5, 7, 0, 0, 0, 2]],
    ["a copy", `${PLANE} | G10.8 R1 Q3 L9 X6`, [3, 6, 0, 4, 0, 0, 2]],
    ["a projection", `${PLANE} | G10.8 R1 X1 Y2 Z-5 | G10.8 R1 Q4 L9`, [1, 1, 2, 4, 0, 0, 0]],
    ["an intersection", `${PLANE} | G10.8 R1 X1 I1 K1 | G10.8 R1 Q5 L9`, [3, 5, 0, 4, 1, 0, 1]],
    ["a plane moved along itself", "G10.8 R1 Z4 K2 | G10.8 R1 L1 Q7 I10", [3, 0, 0, 14, 0, 0, 2]],
    ["table coordinates", "G10 L2 P1 X50 | G68.2 I90 | G10.8 R1 X1 Y0 I1", [3, 50, 1, 0, 0, 1, 0]],
    ["no conversion", "G10 L2 P1 X50 | G10.8 P3 R1 X1", [1, 1, 0, 0, 0, 0, 0]],
  ])("%s", async (_, lines, expected) => {
    expect((await ran(`${lines} | G10.8 R1 Q6`)).values(5060, 7)).toEqual(expected);
  });

  test("P-3 reads in the program's frame and units", async () => {
    const { values } = await ran("G10.8 R1 X76.2 | G10 L2 P1 X25.4 | G20 | G10.8 R1 Q6 P-3");
    expect(values(5061)).toEqual([2]);
  });
});
