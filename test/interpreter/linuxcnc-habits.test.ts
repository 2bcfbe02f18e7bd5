// Corners of the language that published LinuxCNC programs use.
import { describe, expect, test } from "vitest";
import { path, run } from "./support.ts";

const lines = (text) => `${text.replaceAll("|", "\n")}\nM2`;

describe("as LinuxCNC does", () => {
  test.each([
    [
      "a return may have the label of its if",
      "o1 sub|o2 if [1]|o2 return [4]|o2 endif|G0 Y1|o1 endsub|o1 call|G0 X#<_value>",
      "rapid X4",
    ],
    ["comments may come between arguments", "o1 sub|G0 X#1 Y#2|o1 endsub|o1 call [1] (x) [2] (y)", "rapid X1 Y2"],
    ["blanks may split a function or a keyword", "o1 i f [1]|G0 X[SQ RT[4]] Y[S I N[90]]|o1 end if", "rapid X2 Y1"],
    ["H0 is the tool in the spindle", "T2 M6|G43 H0|G0 Z0|G43.2 H0|G0 Z0", "rapid Z30; rapid Z60"],
    ["D0 is the tool in the spindle", "T2 M6|G41 D0 G1 X10 F9|G40", "feed X10 Y3"],
    ["T0200 cancels the offset", "T0202|G0 Z1|T0200|G0 Z1", "rapid Z31; rapid Z1"],
    ["G28 X follows a rotated X axis", "G10 L2 P1 R90|G0 X5 Y3|G28 X6", "rapid X-3 Y5; rapid Y6; rapid Y0"],
    ["a preamble may cancel modes that are never on", "G13.1 G40.1 G50.1 G0 X1", "rapid X1"],
    [
      "a numbered main program may end in M99",
      "G91|#1=[#1+1]|IF [#1 GT 2] THEN M30|O1|G0 X1|M99",
      "rapid X1; rapid X2",
    ],
  ])("%s", (_, program, expected) => expect(path(lines(program))).toBe(expected));

  test("only a comment in brackets is a command, and #5599 turns DEBUG off", () => {
    const { messages, error } = run(lines("G0 X1 ;abort, if it sticks|(DEBUG,a)|#5599=0|(DEBUG,b)|(MSG,c) ;msg,d"));
    expect([messages, error]).toEqual([["a", "c"], null]);
  });

  test("compensation leaves a cusp of two arcs on the side that is not the part", () => {
    const arcs = "G3 I-3.939915 J-6.381776 X6.571635 Y-13.390421|G2 I1.555996 J2.082997 X7.390034 Y-8.814243";
    expect(path(lines(`G41.1 D0.5 G1 Y-2 F9|X15 Y-1|${arcs}|G40`))).toContain("ccw X5.323 Y-11.815");
    expect(path(lines(`G42.1 D0.5 G1 Y-2 F9|X15 Y-1|${arcs}|G40`))).toContain("I6.572 J-13.39");
  });

  test("G70 after G71 clears the part before it comes in", () => {
    const program = "o1 sub|G0 X8 Z1|G1 Z-2|X20|Z-9|X25|o1 endsub|G18 G0 X25 Z2 F9|G71 Q1 I9|G70 Q1";
    expect(path(lines(program))).toMatch(/rapid Z1; rapid X8; feed Z-2; feed X20; feed Z-9; feed X25$/);
  });
});

describe("what LinuxCNC refuses", () => {
  test.each([
    ["axis words after G28", "G28 G91 Z0|G90|Z10", "rapid Z10", ["motion-after-g80"]],
    ["zeros for a cycle's unused words", "G81 X1 Z-1 R0 P0 Q0 F9", "rapid X1; feed Z-1; rapid Z0", []],
    ["repeats packed into P", "G91 M98 P20010|M30|O10|G0 X1|M99", "rapid X1; rapid X2", ["packed-call"]],
    ["a five-digit program", "G91 M98 P20010|M30|O10|M99|O20010|G0 Y1|M99", "rapid Y1", []],
    ["tests for an absent argument", "G65 P1 A0|M30|O1|G0 X[#1 NE #0] Y[#2 EQ #0] Z[#1EQ#0]|M99", "rapid X1 Y1", []],
    ["Fanuc's alarm", "#3000=1 (NO TOOL)|G0 X1", "rapid X1", ["fanuc-alarm"]],
  ])("%s", (_, program, expected, warned) => {
    const { path, warnings, error } = run(lines(program));
    expect([error, path, warnings.map(({ code }) => code)]).toEqual([null, expected, warned]);
  });
});

describe("the planes of U, V and W", () => {
  const options = { axes: "XYZUVW" };

  test.each([
    ["G17.1", "U1 V2 W-3", "rapid W1; rapid U1 V2; feed W-3; rapid W1"],
    ["G18.1", "U1 W2 V-3", "rapid V1; rapid U1 W2; feed V-3; rapid V1"],
    ["G19.1", "V1 W2 U-3", "rapid U1; rapid V1 W2; feed U-3; rapid U1"],
    ["G17.1|G17", "X1 Z-3", "rapid Z1; rapid X1; feed Z-3; rapid Z1"],
  ])("a cycle after %s drills across that plane", (plane, hole, expected) => {
    expect(path(lines(`${plane}|G81 ${hole} R1 F9`), options)).toBe(expected);
  });

  test.each(["G2 X2 I1 F9", "G41 D1", "G5.1 X2 I1 J1 F9"])("%s is refused there", (line) => {
    expect(run(lines(`G17.1|${line}`), options).error.message).toContain("plane of U, V and W");
  });
});

describe("M99 P", () => {
  test.each(["M98", "G65"])("returns to a line of the caller, after the last repeat of %s", (call) => {
    const program = `G91 ${call} P5 L2|G0 Y1|N20 G0 Z1|M30|O5|G0 X1|M99 P20`;
    expect(path(lines(program))).toBe("rapid X1; rapid X2; rapid Z1");
  });

  test("names a line that is not there", () => {
    expect(run(lines("M98 P5|M30|O5|M99 P20")).error).toMatchObject({
      line: 1,
      message: expect.stringContaining("N20"),
    });
  });
});

test.each([
  ["G0 X\u22121", "minus sign"],
  ["$H", "command for Grbl"],
  ["$32=1", "command for Grbl"],
  ["G41 D1.5", "G41.1"],
  ["G1 X1 F9 M10 Q255", "laser"],
  ["o5 call|M2|O5|M99", "M98 P5"],
])("%s is refused with advice", (program, advice) => {
  const { message, remedy } = run(lines(program)).error;
  expect(`${message} ${remedy}`).toContain(advice);
});

test("a counting loop over the same ground ends at its own bound", () => {
  const { error } = run(lines("G91|o1 repeat [900000]|G0 X1|X-1|o1 endrepeat"));
  expect(error.message).toContain("100,000 passes over the same ground");
});

test("check gives up on a file in which every line is wrong", () => {
  const { error } = run(lines(`G0${"|A1|A2".repeat(3000)}`), { recover() {} });
  expect(error).toMatchObject({ code: "no-axis", line: 5002 });
});

test("a run of plain moves carries each change of feed", () => {
  const { of, state } = run("G20\nG1 X1 F10\nX2\nX3 F20\nF30\nX4\nM2");
  expect([of("feed").map(({ feed }) => feed), state.modes.feed]).toEqual([[254, 254, 508, 762], 762]);
});
