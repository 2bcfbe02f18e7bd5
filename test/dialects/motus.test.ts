import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { job, motusRig, path, ran, run } from "./motus-support.ts";
import { expectPageToMatch } from "./support.ts";

test("the page lists every code and setting", () => expectPageToMatch("motus"));

test.each([
  ["blanks mean nothing", "G0x +1. 2 5y 3", "rapid X1.25 Y3"],
  ["conditions choose lines", "#1=1 | /[#1=0] G0 X9 | /[#1=1] G0 X1 | \\[#1] G0 X9 | \\ G0 X9", "rapid X1"],
  ["a slash with no bracket is block delete", "/#1=4 G0 X2 | Y#1", "rapid X2; rapid Y4"],
  ["a line reads the old value", "#3=5 | #3=6 #3=8 G0 X#3 | Y#3", "rapid X5; rapid Y8"],
  ["three ranks", "G0 X[1+2*2**3] Y[1 OR 0 + 2] Z[FIX[-1.2]+ATAN[1]/[1]]", "rapid X17 Y3 Z43"],
  ["indirect variables", "#1=2 #2=7 | G[1-1] X##1", "rapid X7"],
  ["a label may follow a condition", "M97 R20 | G0 X9 | /[[1]] N 2 0 G0 Y1", "rapid Y1"],
  ["R outranks P", "M98 P1 R2 | O1 G0 X9 | O2 G0 Y1", "rapid Y1"],
  ["a sub may end the program", "M98 P1 L[2<>0] | G0 X9 | M2 | O1 G0 Y1 | M30", "rapid Y1"],
  ["only G4 counts in milliseconds", "G4 P20 | F9 G82 Z-1 R0 P20", "dwell 0.02; feed Z-1; dwell 20; rapid Z0"],
  ["a helix about an offset centre", "G91.1 G0 X2 Y2 | G2 X8 Y20 I6 J8 Z4 F9", "rapid X2 Y2; cw X8 Y20 Z4 I8 J10"],
  [
    "G28 moves only the named axes",
    "G0 X5 Y6 Z7 | G91 G28 Z0 | G90 G30 X9",
    "rapid X5 Y6 Z7; rapid Z0; rapid X9; rapid X0",
  ],
  [
    "G92 adds up, and is read back",
    "G0 X5 | G92 X8 | G92 X9 | G0 Y#5211 | G92.2 | X0",
    "rapid X5; rapid Y-4; rapid X0",
  ],
  [
    "repeats step from the start",
    "G0 Z2 | F9 G91 G98 G81 X3 Z-4 R1 L2",
    "rapid Z2; rapid Z3; rapid X3; feed Z-1; rapid Z3; rapid X6; feed Z-1; rapid Z3",
  ],
  [
    "G83 comes out to the clear level",
    "G0 Z6 | F9 G98 G83 Z-3 R1 Q2",
    "rapid Z6; rapid Z1; feed Z-1; rapid Z6; rapid Z-0.746; feed Z-3; rapid Z6",
  ],
  ["G85 feeds all the way out", "G0 Z6 | F9 G98 G85 Z-3 R1", "rapid Z6; rapid Z1; feed Z-3; feed Z6"],
  ["M6 applies the length, and G49 takes it off", "M6 T2 | G0 Z1 | G49 Z1", "rapid Z31; rapid Z1"],
  ["a new length waits for G43", "M6 T2 | M105 P5 Q2 R12 | G0 Z1 | G43 H2 Z1", "rapid Z31; rapid Z13"],
  ["setting 4191 can leave the length to G43", "M118 P2 Q4191 R17 | M6 T2 | G0 Z1", "rapid Z1"],
  [
    "tip control needs no kinematics until an axis turns",
    "G43.5 H2 G0 Z1 K1 | G43.9 H3 | X2 Z1",
    "rapid Z31; rapid X2 Z46",
  ],
])("%s", async (_, lines, expected) => expect(await path(lines)).toBe(expected));

test.each([
  ["G0", /needs an axis word/],
  ["G0 X1 ; note", /";"/],
  ["(a (b))", /another bracket/],
  ["(open", /not closed/],
  [`(${"x".repeat(260)})`, /256/],
  ["M3 M7 M8 M48 M0", /4 M words/],
  ["G0 U1", /U word/],
  ["G0 X1 I1", /I, J and K/],
  ["#5400=1", /no variable/],
  ["G2 I5 F9", /needs X or Y/],
  ["G2 X10.01 I5 J0 F9", /radius/],
  ["G0 X1 | G80 | X2", /no motion code/],
  ["G0 X1 | G80 X2", /G80/],
  ["F9 G81 Z-1 R1 L0", /L0/],
  ["F9 G81 Z-1 R1 | G85 X1", /depth/],
  ["F9 G82 Z-1 R1", /P/],
  ["F9 G81 Z-1 R1 A5", /rotary/],
  ["G18 G41 D1", /XY plane/],
  ["G41 D1 | G54", /compensation/],
  ["G43", /H/],
  ["G43.4 H1 P1", /posture/],
  ["G43.4 H1 | G0 A5", /where the A axis is/],
  ["G43.5 H1 | G0 A5", /A, B and C/],
  ["G10 L20 P1 X0", /only L2/],
  ["M99", /no call/],
  ["M98 P7", /O7/],
  ["O1 M98 P1", /nested/],
  ["M105 P1", /no M105 P1/],
  ["M118 P1 Q8", /would clear/],
  ["M118 P2 Q4357 R9000 | S9500", /range/],
  ["M119 P1 | M3", /inhibited/],
  ["M119 P0 | G1 X1 F9", /unknown/],
])("%s is refused", async (lines, message) =>
  expect((await run(lines, { axes: "XYZAB" })).error.message).toMatch(message),
);

test("arc settings allow offsets and spirals", async () => {
  const settings = { arc_centers: "incremental", arc_tolerance_mm: 5 };
  expect(await path("G0 X1 | G2 X13 I5 F9", { settings })).toBe("rapid X1; cw X13 I6 J0");
});

describe("messages", () => {
  test("markup is shown as plain text", async () => {
    const lines =
      '( m s g ,@<b>Clamp</b> &#40;A&amp;B&#41;) | (usr,@One) | M1 (usr,+<span fgcolor="red">&lt;2</span>) | M0';
    const result = await ran(`${lines} | (msg,<b>&amp;)`);
    expect(result.messages).toEqual(["Clamp (A&B)", "One\n<2", "<b>&amp;"]);
    expect(result.of("pause")).toHaveLength(4);
  });

  test("a zero is set where the operator jogged to", async () => {
    const answer = (request, status) => {
      if (request.stay) status.position = status.position.with(0, 40);
    };
    expect((await ran("M0 | M105 P20 R0 | G0 X1", { answer })).path).toBe("rapid X41");
  });

  test("a bare G28 and an unknown directive are warned of", async () => {
    const { warnings } = await ran("G28 | (`nosim) | (`later)");
    expect(warnings.map(({ code }) => code)).toEqual(["no-axes", "unknown-directive"]);
  });
});

describe("tools", () => {
  const tools = {
    1: { length_mm: 10, diameter_mm: 3, data: { id: 500 } },
    2: { length_mm: 20, diameter_mm: 3, data: { id: 500 } },
    700: { length_mm: 70, diameter_mm: 8, pocket: 4 },
    96: { length_mm: 5, diameter_mm: 2, offset: { X: -100 }, data: { location: "head" } },
    97: { length_mm: 9, diameter_mm: 4 },
  };

  test("a pool moves on when a tool's life is used up", async () => {
    const hit = "M6 T500 G43 H500 | G0 Z0 | G0 Z1 | M105 P11 Q0 R50";
    const result = await ran(`M98 P1 L3 | M30 | O1 ${hit} | M99`, { tools });
    expect(result.path).toBe("rapid Z10; rapid Z11; rapid Z10; rapid Z11; rapid Z20; rapid Z21");
    expect(result.of("pause")).toHaveLength(2);
  });

  test("the pool is drawn on at M6, not at T", async () => {
    expect((await ran("T500 | M105 P10 Q1 R100 | M6", { tools })).state.tool.current).toBe(2);
  });

  test("a slot finds a tool by its pocket, in the program's units", async () => {
    const { values } = await ran("G20 | M105 P6 Q4 R0.5 | G21 | M105 P7 Q4 R100 | M105 P7 Q96 R200", { tools });
    expect(values(100, 8)).toEqual([0, 0, 70, 12.7, 0, 0, 0, 0]);
    expect(values(200, 8)).toEqual([-100, 0, 5, 2, 1, 1, 1, 0]);
  });

  test("a tool beside the spindle leaves the spindle's tool in place and turning", async () => {
    const result = await ran("M6 T1 | M3 S900 | M6 T96 G43 H96 | G0 X0 Z0 | M6 T1 G43 H1 | G0 X0 Z0", { tools });
    expect(result.path).toBe("rapid X-100 Z5; rapid X0 Z10");
    expect([result.of("pause").length, result.of("spindle").length]).toEqual([1, 2]);
  });

  test("a probe keeps the spindle still, until that is lifted", async () => {
    const { of } = await ran("M6 T97 | M3 S100 | M119 P11 Q0 | M3 S200", { tools });
    expect(of("spindle").map(({ rpm }) => rpm)).toEqual([200, 0]);
  });

  test("T0 M6 and M119 P5 end an unknown tool", async () => {
    expect((await ran("M119 P0 | T0 M6", { tools })).state.tool.current).toBe(0);
    expect((await ran("M119 P1 | M119 P9 | M119 P5 Q4 | M3", { tools })).state.tool.current).toBe(700);
  });

  test("offsets in steps, and a length from the setter's level", async () => {
    const { state } = await ran("M119 P23 Q1 R-2500 | G0 Z-100 | M119 P22 Q1 R4000", { tools });
    expect(state.tools[1]).toMatchObject({ offset: { X: -2.5 }, length_mm: 39 });
  });

  test("with M119 P19 a change to the same tool finds it broken", async () => {
    const machine = await motusRig({ tools });
    const measure = () => machine.interpreter.setTool(1, { length_mm: 8 });
    machine.interpreter.claim({ code: "G165", owner: "probing", rank: "plugin", run: measure });
    expect(machine.run(job("M6 T1 | M6 T1")).error).toBeNull();
    expect(machine.run(job("M119 P19 | M6 T1")).error.message).toMatch(/broken: it is 2.000 mm shorter/);
    expect(machine.state.tools[1].length_mm).toBe(10);
  });
});

describe("machine functions", () => {
  test("unwinding changes the reading by whole turns, without a move", async () => {
    const result = await ran("G0 B750 | M119 P30 | B0 | M119 P31 Q1000 | B1000 | M119 P36 Q7 | A8", { axes: "XYZAB" });
    expect(result.of("rename").map(({ position }) => position)).toEqual([30, 1080, 7]);
    expect(result.path).toBe("rapid B750; rapid B0; rapid B1000; rapid A8");
  });

  test("an air blast is timed", async () => {
    const { log } = await ran("M119 P2 Q1.5", { settings: { air_output: "lamp" } });
    expect(log.slice(0, 3)).toMatchObject([{ name: "lamp", on: true }, { seconds: 1.5 }, { name: "lamp", on: false }]);
  });

  test("teaching a slot notes the height that was jogged to", async () => {
    const answer = (request, status) => {
      if (request.type !== "dialog") return undefined;
      status.position = status.position.with(2, -80);
      return {};
    };
    const result = await ran("M119 P3 Q1 | M118 P3 Q4170", { answer, travel: 100 });
    expect(result.path).toBe("rapid Z99.5; rapid X-0.5 Y-46.7; rapid");
    expect(result.messages).toEqual(["#4170 = -80000"]);
  });

  test("calibration values need R99, and the limits are the profile's", async () => {
    const lines = "M118 P0 Q8 | #4170=1 #4177=2 | M118 P1 Q8 | M118 P0 Q99";
    const { values } = await ran(lines, { travel: 300 });
    expect([4170, 4177, 4370, 4376].flatMap((number) => values(number))).toEqual([-127700, 2, 300000, -300000]);
    expect((await ran(lines.replace("P1 Q8", "P1 Q8 R99"))).values(4170)).toEqual([1]);
  });

  test("a saved settings program restores them, and only P9 stores them", async () => {
    const machine = await motusRig({ files: {} });
    expect(machine.run(job("M118 P2 Q4195 R250 | M118 P5")).state.storage).toEqual({});
    const saved = readFileSync(join(machine.dir, "logs", "settings-0.ngc"), "utf8");
    const other = await motusRig();
    expect(other.run(saved).error).toBeNull();
    expect(other.run(job("M118 P9")).state.storage).toEqual({ "motus/settings": { 4195: 250 } });
  });
});
