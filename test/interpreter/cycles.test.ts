import { describe, expect, test } from "vitest";
import { pointOnArc } from "../../src/values/geometry/arc.ts";
import { path, run } from "./support.ts";

describe("canned cycles", () => {
  test("peck, and stop at the bottom when the steps fit exactly", () => {
    expect(path("F9 G83 Z-0.3 R0 Q0.1\nM2").match(/feed [^;]+/g)).toEqual(["feed Z-0.1", "feed Z-0.2", "feed Z-0.3"]);
  });

  test("tap in any plane, deaf to overrides and holds", () => {
    const { path, of } = run("G18 S100 M4 F100\nG74 Z2 Y-5 R0\nM2");
    expect(path).toBe("rapid Z2; feed Y-5; feed Y0");
    expect(of("spindle").map(({ state }) => state)).toEqual(["ccw", "off", "cw", "off", "ccw", "off"]);
    expect(of("feed")).toMatchObject(Array(2).fill({ overrides: "fixed", unholdable: true }));
  });

  test("G88 waits for the operator before it takes the tool out", () => {
    const { log } = run("S100 M3 F9\nG88 Z-2 R0 P1\nM2");
    expect(log.slice(1, 7).map(({ type }) => type)).toEqual(["feed", "dwell", "spindle", "pause", "rapid", "spindle"]);
  });

  test("carry their words from one to the next, and L0 only sets them", () => {
    expect(path("F9 G81 Z-1 R0 L0\nX1\nG82 X2 P3\nM2")).toBe(
      "rapid X1; feed Z-1; rapid Z0; rapid X2; feed Z-1; dwell 3; rapid Z0",
    );
  });

  test.each([
    ["G81 X1 R1", /needs a depth/],
    ["G81 Z-1", /needs a retract level/],
    ["G81 Z-1 R0\nG80\nG81 X1", /needs a depth/],
    ["G81 Z2 R1", /below its Z/],
    ["G83 Z-9 R1 Q0.000001", /limit of 100,000 moves/],
    ["G84 Z-1 R0", /spindle to be turning/],
    ["S9 M4\nG84 Z-1 R0", /as M3/],
  ])("%j is refused", (lines, says) => {
    expect(run(`F9\n${lines}`).error.message).toMatch(says);
  });
});

describe("on a lathe", () => {
  test("a thread is tied to the spindle, and a rigid tap ends where it began", () => {
    const { of } = run("S200 M3\nG33 Z-10 K1.5\nG33.1 Z-15 K1\nG91 G0 Z1\nM2");
    expect(of("feed")).toMatchObject([{ feed: 300, sync: { pitch: 1.5 }, unholdable: true }, { sync: { tap: true } }]);
    expect(of("rapid")[0].to[2]).toBe(-9);
  });

  test("a thread that an axis cannot keep up with is refused", () => {
    const machineSettings = { axes: { Z: { min: -99, max: 99, max_speed: 10 } } };
    expect(run("S1000 M3\nG33 Z-10 K1", { machineSettings }).error.code).toBe("too-fast");
  });

  test("G96 holds the surface speed about the work's own axis, up to its limit", () => {
    const { of } = run("G10 L2 P1 X-40\nG0 X10\nG96 S100 D2500 M3\nG0 X20\nG97\nM2");
    expect(of("spindle")[0].surface).toEqual({ speedMmMin: 100_000, centerX: -40, maxRpm: 2500 });
    expect(
      of("spindle")
        .slice(0, 2)
        .map(({ rpm }) => Math.round(rpm)),
    ).toEqual([1592, 796]);
  });

  test("G96 follows a change of tool offset", () => {
    const { of } = run("G0 X10\nG96 S100 M3\nG43.1 X5\nG0 X10\nM2");
    expect(of("spindle")[1].surface.centerX).toBe(5);
  });

  test("G10 sets a tool's offsets from where it stands", () => {
    const { state } = run("G7 G0 X30 Z4\nG10 L10 P2 X20 Z1 R0.4 Q2\nM2");
    expect(state.tools[2]).toEqual({ length_mm: 3, diameter_mm: 0.8, offset: { X: 5 }, orientation: 2 });
  });
});

describe("roughing", () => {
  const job = (profile, cycle) => `G18 F100\no1 sub\n${profile}\no1 endsub\nG0 X15 Z5\n${cycle}\nM2`;
  const stepped = "G0 X3 Z0\nG1 Z-5\nX7 Z-8\nZ-12\nX11";
  const waisted = "G0 X7 Z0\nG1 Z-3\nX3 Z-6\nZ-9\nX6 Z-10\nZ-12\nG2 X6 Z-18 R4\nG1 X11 Z-20";

  /** Points along every move after the first, as X and Z. */
  function samples({ log }) {
    const moves = log.filter(({ to }) => to);
    return moves.slice(1).flatMap((move, i) =>
      Array.from({ length: 41 }, (_, step) => {
        const from = moves[i].to;
        const point =
          move.type === "arc"
            ? pointOnArc(from, move, step / 40)
            : from.map((v, axis) => v + ((move.to[axis] - v) * step) / 40);
        return { x: point[0], z: point[2], rapid: move.type === "rapid" };
      }),
    );
  }

  const outline = (profile) => samples(run(`G18 F100\n${profile}\nM2`));

  test("G71 takes layers off, then follows the profile", () => {
    const layers = run(job(stepped, "G71 Q1 X12 Z2 I3"))
      .of("feed")
      .map(({ to }) => `${to[0]} ${to[2]}`);
    expect(layers).toEqual(["12 -12", "9 -12", "6 -7.25", "3 -5", "7 -8", "7 -12", "11 -12", "12 -12"]);
  });

  test("G72 faces", () => {
    const { of } = run(job("G0 X11 Z-6\nG1 X7\nX3 Z-2\nX0", "G72 Q1 X12 Z0 I2"));
    expect(
      of("feed")
        .slice(0, 3)
        .map(({ to }) => `${to[0]} ${to[2]}`),
    ).toEqual(["0 0", "3 -2", "5 -4"]);
  });

  test.each(["G71", "G71.1", "G71.2"])("%s leaves its allowance everywhere", (code) => {
    const result = run(job(waisted, `${code} Q1 X12 Z2 I0.7 D0.5`));
    const part = outline(waisted);
    const nearest = samples(result).map(({ x, z }) =>
      Math.min(...part.map((point) => Math.hypot(point.x - x, point.z - z))),
    );
    expect(result.error).toBeNull();
    expect(Math.min(...nearest)).toBeGreaterThan(0.498);
  });

  test("G71 never rapids through stock, and takes no more than its depth of cut", () => {
    const stock = Array(200).fill(12);
    for (const { x, z, rapid } of samples(run(job(waisted, "G71 Q1 X12 Z2 I0.7")))) {
      const cell = Math.round(-z * 10);
      if (cell < 1 || cell >= stock.length) continue;
      const lowest = Math.min(...stock.slice(Math.max(0, cell - 4), cell + 5));
      expect(lowest - x).toBeLessThan(rapid ? 1e-6 : 0.75);
      if (!rapid) stock[cell] = Math.min(stock[cell], x);
    }
    expect(stock[75]).toBe(3);
  });

  test("G71.1 passes over pockets", () => {
    const inPocket = samples(run(job(waisted, "G71.1 Q1 X12 Z2"))).filter(({ z }) => z < -1 && z > -18);
    expect(Math.min(...inPocket.map(({ x }) => x))).toBe(7);
  });

  test("G70 follows the profile with its fillets and chamfers", () => {
    expect(path(job("G0 X3 Z0\nG1 W-5 A1\nU4 C1\nZ-9", "G70 Q1"))).toBe(
      "rapid X15 Z5; rapid X3 Z0; feed Z-4; cw X4 Z-5 I4 K-4; feed X6; feed X7 Z-6; feed Z-9",
    );
  });

  test("a profile that turns back is refused", () => {
    expect(run(job("G0 X3 Z0\nG1 Z-5\nX5 Z-3\nZ-9", "G71 Q1")).error.code).toBe("contour");
  });
});
