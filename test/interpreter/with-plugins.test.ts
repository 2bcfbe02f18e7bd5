// The dialect's codes that hand over to bundled plugins, and starting from a line on whole machines.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { packagePath } from "../../src/package-root.ts";
import { loadProfile } from "../../src/profile/load.ts";
import { runVirtual } from "../../src/runtime/virtual.ts";
import { folder, pathOf, rehearse } from "../support/index.ts";
import { live, until } from "../support/live.ts";

const BLOCK = "[[solid]]\nbox = [[-50, -50, -60], [50, 50, -10]]";

describe("G65 P98xx", () => {
  const job = { mode: "check", world: BLOCK, toml: '[plugins.probing]\ngrant = ["motion"]' };

  test("is the probing plugin's cycle, and its S is no spindle speed", async () => {
    const { error, position, messages } = await rehearse({
      ...job,
      program: "S900\nG65 P9811 Z-9 K0 S1\nG0 Z3\n(DEBUG,%d#<_rpm>)\nM2",
    });
    expect([error, messages.at(-1)]).toEqual([null, "900"]);
    expect(position.Z).toBeCloseTo(-7, 2);
  });

  test("is the user's own program, if there is one", async () => {
    const { path } = await rehearse({ ...job, program: "G65 P9811 Z4\nM2\nO9811\nG0 X#26\nM99" });
    expect(path).toEqual(["rapid X4"]);
  });

  test("names the plugin when that is off", async () => {
    const { error } = await rehearse({ mode: "check", program: "G65 P9811 Z-9\nM2" });
    expect(error.remedy).toContain("[plugins.probing]");
  });
});

test("M52 switches adaptive feed", async () => {
  const toml = `[analog_inputs.load]\n[plugins.adaptive-feed]\ngrant = ["motion"]\ninput = "load"\npercent_at_least = 50`;
  const { trace } = await rehearse({ toml, program: "M52\nG1 X10 F1200\nG4 P0\nM52 P0\nX20\nG4 P0\nM2" });
  const [slow, plain] = trace.filter(({ type }) => type === "dwell").map(({ t }) => t);
  expect([slow, plain - slow]).toEqual([expect.closeTo(1, 0.7), expect.closeTo(0.5, 0.7)]);
});

test.each([
  ["router-atc", "tool changer", /^G0 X-6 Y285/],
  ["plasma", "torch", /^G1 X210/],
])("the %s demo starts from a line, though its %s probes", async (name, _, start) => {
  const path = packagePath("profiles", name, "jobs/demo.nc");
  const line =
    readFileSync(path, "utf8")
      .split("\n")
      .findIndex((text) => start.test(text)) + 1;
  const trace = [];
  const { error } = await runVirtual({
    profile: loadProfile(packagePath("profiles", name)),
    mode: "check",
    source: { path },
    program: { from: { line } },
    observer: { trace: (event) => trace.push(event) },
  });
  expect(error).toBeNull();
  const moves = trace.filter((event) => event.to);
  expect(moves[0].line).toBe(line);
  expect(moves.some((move) => move.type === "probe" && move.line === line)).toBe(true);
});

test("a live job that probed and was stopped goes on from its line, once the operator approves", async () => {
  const cut = (feed) => `G38.2 Z-15 F1500\nG10 L20 P1 Z[#<_z>-#5063]\nS900 M3\nG0 X5 Z2\nG1 Z1 F900\nX25 F${feed}\nM2`;
  const { dir, machine, start, trace, reach } = await live({ program: cut(20), world: BLOCK });
  const first = start();
  await until(() => machine.status.position[0] > 5.1);
  await machine.control({ type: "stop" });
  await first;
  const { block } = machine.interrupted;
  await machine.run({ type: "mdi", text: "G53 G0 X0 Z0" });
  folder({ "job.nc": cut(3000) }, dir);
  trace.length = 0;
  const second = machine.run({ type: "job", path: join(dir, "job.nc"), from: { block } });
  await reach("paused");
  const { prompt } = machine.status.activity;
  expect([prompt.text, machine.status.spindle.state]).toEqual([
    expect.stringMatching(/line 6.*Probing is not/s),
    "off",
  ]);
  await machine.control({ type: "answer", id: prompt.id, fields: null });
  expect((await second).error).toBeNull();
  const steps = pathOf(trace).map((step) => step.replace(/\d+\.\d+/, (number) => Number(Number(number).toFixed(1))));
  expect(steps).toEqual(["rapid X5", "rapid Z-8", "feed Z-9 F900", "feed X25 F3000"]);
});
