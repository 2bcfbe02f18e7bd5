import { describe, expect, test } from "vitest";
import { LIMITS, rehearse } from "../support/index.ts";
import { add, distanceToLine, dot, LAYOUTS, peaks, seeded, toolAxis } from "./support.ts";

const TOLERANCE = 0.01;
const LENGTH = 35;
const words = (letters, values) => values.map((value, index) => letters[index] + value).join(" ");

/** Runs moves from machine zero with tool 3, and checks the joints' limits. */
async function run({ axes, toml }, lines, dialect = "motus") {
  const result = await rehearse({ axes, toml, dialect, samples: true, program: [...lines, "M30"].join("\n") });
  expect(result.error).toBeNull();
  const [speed, accel, jerk] = peaks(result.samples);
  expect(Math.max(speed / LIMITS.speed, accel / LIMITS.accel, jerk / LIMITS.jerk)).toBeLessThan(1.01);
  return result;
}

function worstStray(layout, samples, points) {
  const path = [layout.tip([0, 0, 0, 0, 0, 0], LENGTH), ...points];
  const stray = (tip) => Math.min(...points.map((to, index) => distanceToLine(tip, path[index], to)));
  return samples.reduce((worst, joints) => Math.max(worst, stray(layout.tip(joints, LENGTH))), 0);
}

describe.each(Object.entries(LAYOUTS))("%s", (_, layout) => {
  const wander = (random, count, step) => {
    let at = [0, 0, -LENGTH];
    return Array.from({ length: count }, () => {
      at = at.map((value) => Number((value + random(-step, step)).toFixed(4)));
      return at;
    });
  };

  test.each([
    ["G43.4 H3", "motus", layout.axes.slice(3)],
    ["%\nM61 Q3\nG234", "piko", layout.axes.includes("A") ? "AB" : "B"],
  ])("%j holds the tip through random turns", async (mode, dialect, letters) => {
    const random = seeded(20_240_607);
    const points = wander(random, 10, 15);
    const angles = () => words(letters, [random(-40, 40), random(-60, 60)].slice(0, letters.length));
    const moves = points.map((point, index) => `G${Math.min(1, index % 4)} ${words("XYZ", point)} ${angles()} F3000`);
    const { samples } = await run(layout, [mode, ...moves], dialect);
    expect(worstStray(layout, samples, points)).toBeLessThan(TOLERANCE);
    expect(distanceToLine(layout.tip(samples.at(-1), LENGTH), points.at(-1), points.at(-1))).toBeLessThan(1e-6);
  });

  test("G43.5 holds it through short moves that brush the singularity", async () => {
    const random = seeded(77);
    const points = wander(random, 24, 0.8);
    const direction = (index) => [random(-0.02, 0.02), index % 6 ? random(-0.002, 0.002) : 0, 1];
    const directions = points.map((_, index) => direction(index));
    const moves = points.map((point, index) => `G1 ${words("XYZIJK", [...point, ...directions[index]])} F1500`);
    const { samples } = await run(layout, ["G43.5 H3", ...moves.slice(0, 12)]);
    expect(worstStray(layout, samples, points)).toBeLessThan(TOLERANCE);
    expect(dot(toolAxis(layout, samples.at(-1)), directions[11]) / Math.hypot(...directions[11])).toBeCloseTo(1, 9);
  });

  test("posture control keeps the tool in its plane, a hair from the singularity", async () => {
    const lines = ["G43.5 H3 P1", "G1 Z-35 I-1 J0.004 K2 F2000", "G4 P0.05", "G1 X20 I1 J0.004 K2"];
    const { samples, trace } = await run(layout, lines);
    const from = Math.ceil(trace.find(({ type }) => type === "dwell").t * 1000) + 5;
    const lean = samples.slice(from).map((joints) => Math.abs(dot(toolAxis(layout, joints), [0, 1, -0.002])));
    expect(Math.max(...lean)).toBeLessThan(2e-4);
    expect(worstStray(layout, samples, [[20, 0, -LENGTH]])).toBeLessThan(TOLERANCE);
  });

  test("an arc stays round while the tool turns, at the feed of its tip", async () => {
    const lines = ["G43.4 H3", `G3 X0 Y0 I15 J0 ${layout.axes[3]}20 C45 F1200`];
    const { samples, seconds } = await run(layout, lines);
    const arms = samples.map((joints) => add(layout.tip(joints, LENGTH), [15, 0, -LENGTH], -1));
    expect(Math.max(...arms.map(([x, y, z]) => Math.hypot(Math.hypot(x, y) - 15, z)))).toBeLessThan(TOLERANCE);
    expect(seconds / ((2 * Math.PI * 15) / 20)).toBeCloseTo(1, 1);
  });

  test("after G53.1 a tilted plane is drilled along the tool, under a work offset and plain G43", async () => {
    const plane = "G68.2 X10 Y5 Z0 I90 J30 K0";
    const { samples } = await run(layout, ["G10 L2 P1 X7", "G43 H3", plane, "G53.1", "G0 X4 Y0 Z10", "G1 Z0 F3000"]);
    const [end, before] = [samples.at(-1), samples.at(-100)];
    expect(layout.tip(end, LENGTH)).toEqual([17, 9, 0].map((value) => expect.closeTo(value, 6)));
    expect(toolAxis(layout, end)).toEqual([0.5, 0, Math.sqrt(0.75)].map((value) => expect.closeTo(value, 9)));
    expect(distanceToLine(layout.tip(before, LENGTH), [17, 9, 0], layout.tip(end, 0))).toBeLessThan(TOLERANCE);
  });
});
