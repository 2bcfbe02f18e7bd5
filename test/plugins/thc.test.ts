import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { packagePath } from "../../src/package-root.ts";
import { loadProfile } from "../../src/profile/load.ts";
import { openSession } from "../../src/runtime/virtual.ts";
import { cli, folder, lay, rehearse } from "../support/index.ts";

const OFFSET = "[axes.Z.offset]\nmin = -10\nmax = 10\nmax_speed = 20\nmax_accel = 500\nmax_jerk = 20000\n";
const WORLD = `[[solid]]
box = [[-100, -100, -12], [200, 200, -6]]
stock = true
[plasma]
float_input = "float"`;
const [, MANUAL] = /```toml\n(.*?)```/s.exec(readFileSync(packagePath("docs/thc.md"), "utf8"));

test("the manual's profile is enough to cut with, and to check a job", async () => {
  for (const mode of ["rehearse", "check"]) {
    const program = "G21 M3\nG1 X10 F3000\nM5\nM2";
    const { error, trace } = await rehearse({ mode, program, toml: OFFSET + MANUAL, world: WORLD });
    expect(error).toBeNull();
    expect(trace.findLast(({ type }) => type === "feed").to.Z).toBeCloseTo(-4.5, 1);
  }
});

test("after a typed line that fails in a cut, the torch stays off and down, and the next M3 pierces", async () => {
  const profile = loadProfile(lay({ toml: OFFSET + MANUAL, world: WORLD }));
  const session = await openSession({ profile, onWarning: () => {} });
  onTestFinished(() => session.dispose());
  const { machine, interpreter } = session;
  const type = (text) => session.perform(() => interpreter.runMdi(text));
  expect(type("M3\nG1 X5000 F3000").code).toBe("soft-limit");
  const { position } = machine.status();
  expect(session.finishWork().code).toBe("job-failed");
  expect(machine.status()).toMatchObject({ position, outputs: { torch: false }, ticks: { thc: { stage: 0 } } });
  expect([type("M3"), machine.status().outputs.torch]).toEqual([null, true]);
  expect([session.finishWork(), machine.status().outputs.torch]).toEqual([null, false]);
});

test("a start from a line in a cut pierces there, with the job's material and slowdown", () => {
  const job = "G21 M190 P2\nF#<_hal[plasmac.cut-feed-rate]>\nG0 X10 Y10\nM3 $0 S1\nM67 E3 Q50\nG1 X20\nX25\nM5 $0\nM2";
  const dir = folder({ "job.nc": job });
  const file = join(dir, "trace.jsonl");
  const args = ["rehearse", join(dir, "job.nc"), "--profile", "plasma", "--from-line", "7", "--trace", file, "--json"];
  expect(cli(args).json.error).toBeNull();
  const trace = readFileSync(file, "utf8").trim().split("\n").map(JSON.parse);
  const fired = trace.findIndex(({ name, on }) => name === "torch" && on);
  expect(trace[fired + 1]).toMatchObject({ type: "dwell", seconds: 0.6 });
  const [plunge, cut] = trace.slice(fired).filter(({ type }) => type === "feed");
  expect([plunge.to.X, cut.to.X, cut.to.Z, cut.feed]).toEqual([20, 25, plunge.to.Z, 750]);
});
