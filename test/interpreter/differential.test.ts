import { describe, expect, test } from "vitest";
import { ORIGIN } from "../../src/values/axes.ts";
import { FAMILIES, random } from "./random-programs.ts";
import { hasRs274, rs274 } from "./rs274.ts";
import { run } from "./support.ts";

const SEEDS = Number(process.env.SEEDS ?? 6);
/** rs274 prints four decimals, of inches too. */
const TOLERANCE = 0.004;

const apart = (a, b) => Math.hypot(...a.map((value, axis) => value - b[axis]));

/** The path's shape: with no moves that go nowhere, and with straight moves in one line joined. */
function shapeOf(commands) {
  const steps = [];
  let at = ORIGIN;
  for (const command of commands) {
    const { type, to, center, feed, seconds, sweep, sync } = command;
    if (type === "dwell" && seconds > 0) steps.push({ type, numbers: [seconds] });
    if (!to || (type !== "arc" && apart(at, to) < TOLERANCE)) continue;
    const last = steps.at(-1);
    const joins =
      type !== "arc" &&
      last?.type === type &&
      apart(last.from, at) + apart(at, to) - apart(last.from, to) < 1e-6 &&
      apart(at, to) > 0.1;
    const turns = command.turns ?? Math.sign(sweep) * Math.ceil(Math.abs(sweep) / (2 * Math.PI) - 1e-9);
    const from = joins ? steps.pop().from : at;
    steps.push({
      type,
      from,
      line: command.line,
      feed: sync ? undefined : feed,
      numbers: type === "arc" ? [...to, ...center, turns] : to,
    });
    at = to;
  }
  return steps;
}

const agree = (ours, theirs) =>
  ours?.type === theirs?.type &&
  apart(ours.numbers, theirs.numbers) < 2 * TOLERANCE &&
  (ours.feed === undefined || Math.abs(ours.feed - theirs.feed) < 0.01);

describe.skipIf(!hasRs274)("the toolpath is that of LinuxCNC's rs274", () => {
  test.each(Object.keys(FAMILIES))("for %s", { timeout: 120_000 }, (family) => {
    for (let seed = 0; seed < SEEDS; seed++) {
      const program = FAMILIES[family](random(seed));
      const [theirs, ours] = [rs274(program), run(program, { axes: "XYZA", travel: 1e6 })];
      expect([theirs.error, ours.error], `seed ${seed}`).toEqual([null, null]);
      const [wanted, got] = [shapeOf(theirs.commands), shapeOf(ours.log)];
      const index = wanted.findIndex((step, i) => !agree(got[i], step));
      const lines = program.split("\n").slice(Math.max(0, got[index]?.line - 6), got[index]?.line + 1);
      expect(got[index]?.numbers, `seed ${seed}:\n${lines.join("\n")}\n`).toEqual(wanted[index]?.numbers);
      expect([index, got.length]).toEqual([-1, wanted.length]);
    }
  });
});
