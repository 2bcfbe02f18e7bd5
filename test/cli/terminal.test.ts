import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { expect, onTestFinished, test } from "vitest";
import { BIN, lay } from "../support/index.ts";
import { until } from "../support/live.ts";

const hasScript = spawnSync("script", ["--version"], { encoding: "utf8" }).stdout?.includes("util-linux");

/** Runs a job on a real terminal, typing each reply once its question has appeared. */
async function converse(flags, replies) {
  const files = { "macros/M101.js": 'export default (m) => m.message(`got ${m.ask("Pocket", { depth: 1 })?.depth}`);' };
  const dir = lay({ program: "G21\nM101\nM101\nG1 X1 F600\nM2", files });
  const child = spawn("script", ["-qec", `"$NODE" "$BIN" run job.nc --profile . ${flags}`, "/dev/null"], {
    cwd: dir,
    env: { ...process.env, NODE: process.execPath, BIN },
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  const closed = once(child, "close");
  let output = "";
  child.stdout.on("data", (data) => {
    output += data;
  });
  for (const [index, reply] of replies.entries()) {
    await until(() => output.split("depth [1]:").length > index + 1);
    child.stdin.write(reply);
  }
  return { status: (await closed)[0], output };
}

test.skipIf(!hasScript).each(["", "--realtime"])("a terminal shows progress and asks dialogs %s", async (flags) => {
  const { status, output } = await converse(flags, ["\x04", "deep\n", "2.5\n"]);
  expect(output).toMatch(/got undefined.*Type a number.*got 2\.5.*finished/s);
  expect([status, /[█░]{30} +\d+%/.test(output)]).toEqual([0, true]);
});
