import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { anglesFor, Linkage } from "../../src/five-axis/index.ts";
import { packagePath } from "../../src/package-root.ts";
import { loadProfile } from "../../src/profile/load.ts";
import { ran, run } from "../dialects/motus-support.ts";
import { lay, rehearse } from "../support/index.ts";
import { add, LAYOUTS, seeded } from "./support.ts";

const rotary = (part, axis, more = "") => `[[kinematics.${part}]]\naxis = "${axis}"\ncenter = [0, 0, 0]\n${more}\n`;
const TRUNNION = {
  axes: "XYZAB",
  toml: rotary("table", "A", "direction = [-1, 0, 0]") + rotary("table", "B", "direction = [0, 0, 1]"),
};
const tidy = (position) => position.map((value) => Number(value.toFixed(3)) + 0);

/** X, Y, Z, A and B at the end. */
const end = async (lines, options) => tidy((await ran(lines, { ...TRUNNION, ...options })).status.position.slice(0, 5));

test.each([
  ["the pole is left by the smaller swing", "G43.5 H0 | G0 I0 J-1 K1", [0, 0, 0, -45, 0]],
  ["the pole is crossed by tilting alone", "G0 A45 | G43.5 H0 | G1 J-1 K1 F9", [0, 0, 0, -45, 0]],
  ["passing beside it swings the table", "G0 A45 | G43.5 H0 | G1 I0.1 J-1 K1 F9", [0, 0, 0, 45.143, -174.289]],
  ["ending on it leaves the swing alone", "G0 A20 B70 | G43.5 H0 | G0 K5", [0, 0, 0, 0, 70]],
  ["whole turns are kept", "G0 A45 B700 | G43.5 H0 | G0 J1 K1", [0, 0, 0, 45, 720]],
  ["C is the second axis under G43.4", "G43.4 H2 | G0 X60 Z0 | C90", [0, -60, 30, 0, 90]],
  ["G43 does not follow the table", "G43 H2 | G0 X60 Z0 | B90", [60, 0, 30, 0, 90]],
  ["G53 is past tip control", "G43.4 H2 | G0 X60 Z0 | G53 A20", [60, 0, 30, 20, 0]],
  [
    "a work setting turns the angles of G43.4 with it",
    "G10.2 L1 I30 | G54.4 P1 | G43.4 H0 | G0 A10 C5",
    [0, 0, 0, 10, 35],
  ],
  ["a direction is given in the plane", "G68.2 J-20 | G43.5 H0 | G0 K1", [0, 0, 0, 20, 0]],
  ["an indexed machine turns an axis without the others", "G68.2 J-90 | G53.1 | G0 Z9 | A0", [0, 0, 9, 0, 0]],
  ["G69 ends indexing", "G68.2 J-90 | G53.1 | G69 | G0 Y9", [0, 9, 0, 90, 0]],
  ["activated settings move the pivot", "M118 P2 Q4066 R10000 | M118 P6 | G43.4 H0 | G0 C180", [20, 0, 0, 0, 180]],
])("%s", async (_, lines, expected) => expect(await end(lines)).toEqual(expected));

test("from the pole the table swings before it tilts", async () => {
  const { log } = await ran("G43.5 H0 | G1 I1 J1 K1 F9", TRUNNION);
  expect(log.filter(({ to }) => to && to[3] !== 0).every(({ to }) => to[4] === -45)).toBe(true);
});

test("altitude and azimuth, as a setting", async () => {
  expect(await end("G43.4 H0 | G0 A60 C180", { settings: { tip_angles: "tool" } })).toEqual([0, 0, 0, 30, 90]);
});

test("a turn alone is a rapid, but takes its time under G93", async () => {
  const { of } = await ran("G43.4 H0 | G1 A10 F9 | G93 A20 F2", TRUNNION);
  expect([of("rapid").at(-1).to[3], of("feed")[0].feed]).toEqual([10, expect.closeTo(20)]);
});

test("a rapid outside the envelope, or on the line of G43.4, is one even move", async () => {
  const settings = {
    envelope: [
      [-50, -50, -50],
      [50, 50, 50],
    ],
  };
  expect((await ran("G43.4 H0 G0 X40 C90 | G0 X80 C0", { ...TRUNNION, settings })).path).toBe(
    "rapid Y-40 B90; rapid X80 Y0 B0",
  );
});

test("a rapid changes sides to stay in the travel; a cut is refused", async () => {
  const machine = { ...TRUNNION, travel: 100 };
  expect((await end("G0 A30 | G43.5 H0 | G0 I1 J-1 K2", machine)).slice(3)).toEqual([-35.264, 45]);
  expect((await run("G0 A30 | G43.5 H0 | G1 I1 J-1 K2 F9", machine)).error.code).toBe("soft-limit");
});

test("M105 P8 gives the direction as the mode would take it", async () => {
  const lines = "G0 A30 B90 | M105 P8 Q10 | G43.4 H0 | M105 P8 Q20 | G43.5 H0 | M105 P8 Q30";
  const { values } = await ran(lines, TRUNNION);
  expect([13, 23, 33].map((first) => values(first, 3))).toEqual([
    [30, 90, 0],
    [30, 0, 90],
    [-0.5, 0, 0.866],
  ]);
});

test("a buffered point stays on the work when the table turns", async () => {
  expect((await ran("G0 B90 | G10.8 R1 X10 | G0 B0 | G10.8 R1 Q6 P-3", TRUNNION)).values(5061, 2)).toEqual([0, 10]);
});

test("both ways to any direction point the tool along it, also on a slanted head", () => {
  const random = seeded(5);
  const head = [
    { axis: "C", center: [0, 0, 0], zero_deg: 12 },
    { axis: "B", center: [0, 0, 90], direction: [0, 1, 1], zero_deg: -3 },
  ];
  const linkage = new Linkage({ table: [], head }, [0, 0, 50]);
  for (let run = 0; run < 200; run++) {
    const joints = [random(-99, 99), 0, 0, 0, random(-170, 170), random(-400, 400), 0, 0, 0];
    const axis = linkage.toolAxis(joints);
    expect(tidy(linkage.jointsOf(linkage.tipOf(joints)))).toEqual(
      tidy(joints).map((value) => expect.closeTo(value, 2)),
    );
    for (const way of anglesFor(linkage, axis, joints))
      expect(linkage.toolAxis(way)).toEqual(axis.map((value) => expect.closeTo(value, 4)));
  }
  expect(() => anglesFor(linkage, [0, 0.1, -1], Array(9).fill(0))).toThrow(/no position/);
});

test("Piko's G234.1 uses another slot", async () => {
  const toml = `${rotary("table", "A")}[[kinematics.slots.1.table]]\naxis = "A"\ncenter = [0, 0, -10]`;
  const { position } = await rehearse({
    dialect: "piko",
    mode: "check",
    axes: "XYZA",
    toml,
    program: "%\nG234.1\nG0 A90\nM30",
  });
  expect([position.Y, position.Z]).toEqual([expect.closeTo(10), expect.closeTo(-10)]);
});

test.each([
  [rotary("table", "B"), /no \[axes\.B\]/],
  [rotary("table", "A") + rotary("head", "A"), /twice/],
  [rotary("table", "C") + rotary("table", "A"), /cannot tilt/],
  [rotary("table", "A") + rotary("table", "C", "direction = [1, 0, 0]"), /parallel/],
  [rotary("table", "A", "direction = [0, 0, 0]"), /direction/],
])("a profile with a wrong table is refused (%#)", (toml, message) => {
  expect(() => loadProfile(lay({ axes: "XYZAC", toml }))).toThrow(message);
});

test("the bundled profile runs its demo", async () => {
  const read = (name) => [name, readFileSync(packagePath("profiles", "five-axis", name), "utf8")];
  const files = Object.fromEntries(["profile.toml", "tools.toml", "world.toml"].map(read));
  const result = await rehearse({ mode: "check", files, program: read("jobs/demo.nc")[1] });
  expect([result.error, result.warnings]).toEqual([null, []]);
  const holes = result.trace.filter(({ type, feed }) => type === "feed" && feed === 200);
  expect(holes.map(({ to }) => tidy([to.X, to.Y, to.Z]))).toEqual(Array(4).fill([0, 0, -186]));
});

test.each(Object.entries(LAYOUTS))(
  "on a %s machine no blend that the planner may make takes the tip out of tolerance",
  async (_, layout) => {
    const random = seeded(11);
    const { of } = await ran(`G43.4 H3 | G1 X700 Y300 F900 | X701 ${layout.axes[3]}20 C30`, layout);
    const strays = of("feed").flatMap(({ to, blend }) =>
      Array.from({ length: 20 }, () => {
        const way = [..."XYZABC"].map((axis) => (layout.axes.includes(axis) ? random(-1, 1) : 0));
        const beside = way.map((value, axis) => to[axis] + (blend * value) / Math.hypot(...way));
        return Math.hypot(...add(layout.tip(beside, 45), layout.tip(to, 45), -1));
      }),
    );
    expect(strays.length).toBeGreaterThan(100);
    expect(Math.max(...strays)).toBeLessThan(0.0051);
  },
);

test("radius compensation works under posture control", async () => {
  const lines = "G43.5 H0 P1 | G0 I1 J1 K9 | G41 D2 | G1 X20 I-1 J1 K9 F9 | Y20 I-1 J-1 K9 | G40 | G53 G0 Z50";
  const { of } = await ran(lines, TRUNNION);
  const tip = new Linkage(loadProfile(lay(TRUNNION)).settings.kinematics, [0, 0, 0]).tipOf(of("feed").at(-1).to);
  expect(tidy(tip.slice(0, 3))).toEqual([17, 20, 0]);
});
