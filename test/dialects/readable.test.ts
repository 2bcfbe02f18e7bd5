import { expect, test } from "vitest";
import { dialectRig, expectPageToMatch } from "./support.ts";

const run = async (program, options) =>
  (await dialectRig("readable", { axes: "XYZA", ...options })).run(program.replaceAll(" / ", "\n"));

test("its page lists its codes", () => expectPageToMatch("readable"));

test.each([
  [
    "words in any case, with and without their optional parts",
    "Set Inch Units / RAPID MOVE TO X 1 / metric / move Y 2",
    "rapid X25.4; rapid Y2",
  ],
  [
    "planes and arcs",
    "use Z-X plane / helical motion counter-clockwise X 4 Y 1 centerX 2 / XY / circle cw X 0 arc radius 2",
    "ccw X4 Y1 I2 K0; cw X0 I2 J1",
  ],
  ["a plural and a spindle speed", "incremental coordinates S500 / rapid X 1 / rapid X 1", "rapid X1; rapid X2"],
  ["a label that is run through", "O5 (lid) / rapid X 2", "rapid X2"],
  ["a segment angle and a diameter alone", "max segment angle 5 / diameter 4 / rapid X 2", "rapid X2"],
  ["an angle by name", "rotate vector VZ angle 90 VX / rapid VX 3", "rapid Y3"],
  [
    "a bolt circle under G16 keeps its depth",
    "rapid Z 1 / set polar origin / drill X 6 Y 0 Z -2 / Y 180",
    "rapid Z1; rapid X6; feed Z-2; rapid Z1; rapid X-6; feed Z-2; rapid Z1",
  ],
  [
    "an incremental depth counts from the release plane, and L is no repeat",
    "rapid Z 6 / inc / drill X 2 Z -3 R -5 L 4 / X 2",
    "rapid Z6; rapid X2; rapid Z1; feed Z-2; rapid Z6; rapid X4; rapid Z1; feed Z-2; rapid Z6",
  ],
  ["a move that names a running axis ends its run", "run A 5 / rapid X 2 A 0 / dwell P 1", "rapid X2; dwell 1"],
  [
    "a cycle's words outlast a rapid",
    "rapid Z 1 / drill Z -2 R 1 / rapid Z 8 / drill X 3",
    "rapid Z1; feed Z-2; rapid Z1; rapid Z8; rapid X3; rapid Z1; feed Z-2; rapid Z8",
  ],
  ["clauses on one axis add up", "incremental / rapid X 3 X 4 VX 1", "rapid X8"],
  [
    "a vector is shared out among its axes",
    "set vector VU X 1 Y 2 / set vector position VU 10 / rapid VU 13",
    "rapid X3 Y6",
  ],
  [
    "rotated vectors, until G69",
    "rotate vectors VZ 90 VX VY / rapid VX 5 VY 1 / cancel rotation / rapid VX 5",
    "rapid X-1 Y5; rapid X5",
  ],
  [
    "polar points keep their radius",
    "set polar center PZ 0 4 / rapid PZ 90 / rapid PZ 180 1 2",
    "rapid X-4 Y4; rapid X-5 Y0 Z2",
  ],
  [
    "the polar origin is fixed to the machine",
    "set polar origin to X 3 / preset X 100 / rapid X 2 Y 90",
    "rapid X3 Y2",
  ],
  [
    "a cycle keeps its depth and its release plane",
    "rapid Z 5 / drill, feed out X 1 Z -2 release 1 / X 4",
    "rapid Z5; rapid X1; rapid Z1; feed Z-2; feed Z1; rapid Z5; rapid X4; rapid Z1; feed Z-2; feed Z1; rapid Z5",
  ],
  [
    "a cycle follows the drill vector",
    "set vector VW X 3 Z 4 / set drill vector VW / chip breaking drill X -6 Z -8 release 0 peck 7.75",
    "feed X-4.65 Z-6.2; rapid X-4.5 Z-6; feed X-6 Z-8; rapid X0 Z0",
  ],
  ["operators and functions", "rapid X [2E1-3^2%4] Y [COTAN(45)+arctan(1)] Z [LN(EXP(2))*abs(-3)]", "rapid X19 Y46 Z6"],
  [
    "modes as variables",
    "YZ / feedrate 7 / select fixture 2 / rapid X __plane Y __feedrate Z __fixture / fixture / rapid Z __fixture",
    "rapid X2 Y7 Z2; rapid Z0",
  ],
  [
    "a false condition hides even a faulty line",
    "#n = 0 / rapid X [1/#n] if #n != 0 ; note / N5 #n = 4 if #n EQ 0 (if so) / rapid X #n",
    "rapid X4",
  ],
  ["a call's words", "M98 P7 A 3 L2 / M2 / O7 / incremental rapid X __A / M99", "rapid X3; rapid X6"],
])("%s", async (_, program, path) => expect(await run(program)).toMatchObject({ error: null, path }));

test.each([
  ["rapid X 1 2", "missing-word"],
  ["rapid PZ 30", "polar"],
  ["circle cw X 1 2 3 R 5", "axis-words"],
  ["set polar axis PZ", "missing-word"],
  ["#a = 1 / rapid X #A", "undefined-variable"],
  ["__tool = 2", "read-only"],
  ["if 1 rapid X 1", "syntax"],
  ["G84 Z-1", "unknown-code"],
])("%s is refused", async (program, code) => expect((await run(program)).error.code).toBe(code));

const turn = (degrees) => (degrees * Math.PI) / 180;
const epicycle = (r, turns, s) => (t) => [
  8 * (Math.cos(turn(360 * t)) - 1) + r * (Math.cos(turn(turns * t)) - 1) + s * t,
  8 * Math.sin(turn(360 * t)) + r * Math.sin(turn(turns * t)),
];

test.each([
  ["an epicycle", "PZ 0 2520 1.5 0", epicycle(1.5, 2520, 0)],
  ["outside loops", "PZ 0 -2520 2 0", epicycle(2, -2520, 0)],
  ["a skewed oval", "PZ 0 -360 3 0 X 6", epicycle(3, -360, 6)],
])("%s is the sum of its clauses", async (_, more, curve) => {
  const { of } = await run(`move PZ 0 360 8 0 ${more}`);
  const points = Array.from({ length: 4001 }, (_, i) => curve(i / 4000));
  const gaps = of("rapid")
    .filter((_, i) => i % 7 === 0)
    .map(({ to }) => Math.min(...points.map(([x, y]) => Math.hypot(x - to[0], y - to[1]))));
  expect(gaps.length).toBeGreaterThan(15);
  expect(Math.max(...gaps)).toBeLessThan(0.03);
  expect(of("rapid").at(-1).to[0]).toBeCloseTo(curve(1)[0], 9);
});

test("a running axis is carried by dwells and moves, until a move names it", async () => {
  const axis = { min: -5000, max: 5000, steps_per_unit: 100, max_speed: 200 };
  const machineSettings = { axes: { X: axis, Y: axis, Z: axis, A: axis } };
  const { path, of } = await run("run A 10 / dwell P 2 / feed X 15 F 5 / feed A 0 / dwell P 1", { machineSettings });
  expect(path).toBe("feed A40; feed X15 A100; feed A0; dwell 1");
  expect(of("feed").map(({ feed }) => feed)).toEqual([1200, 300, 300]);
});

test("underscore variables are stored, and inputs are read by port and pin", async () => {
  const answer = (_, status) => void Object.assign(status, { inputs: { door: true } });
  const { state, path } = await run("_depth = 3 / #here = 1 / rapid X __digital_input_pin_A1", { answer });
  expect([state.kept, path]).toEqual([{ _depth: 3 }, "rapid X1"]);
});

test.each(["cancel fixed cycles", "use YZ plane"])("after %s, a cycle needs its depth again", async (line) => {
  expect((await run(`drill Z -2 / ${line} / drill Y 3`)).error).toMatchObject({ code: "bad-value", line: 3 });
});
