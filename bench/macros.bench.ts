// What the sandbox costs, on each engine: a call in each direction, arithmetic, a tick, and a reload.
// The peer is the same JavaScript in Node itself, with no sandbox.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { compileProfile, createTickLoader, type EngineName, watchProfile } from "../src/macros/index.ts";
import { tickSourceOf } from "../src/macros/tick.ts";
import { loadProfile } from "../src/profile/load.ts";
import { openSession } from "../src/runtime/virtual.ts";
import { ORIGIN } from "../src/values/axes.ts";

const CALLS = 20_000;
const SUMS = 2_000_000;
const RELOADS = 1000;
const SAVES = 10;
const SUM = `let sum = 0; for (let i = 0; i < ${SUMS}; i++) sum += Math.sqrt(i);`;

const dir = mkdtempSync(join(tmpdir(), "toolpost-bench-"));
function save(name: string, text: string): void {
  mkdirSync(dirname(join(dir, name)), { recursive: true });
  writeFileSync(join(dir, name), text);
}
const pluginText = (version: number) =>
  `export default (host: any) => { host.every(9e9, () => {}); host.hooks.code.for("M150").tap("p", () => ${version}); };`;

const axis = "min = -99\nmax = 99\nsteps_per_unit = 400\nmax_speed = 200\nmax_accel = 2000\nmax_jerk = 50000";
save(
  "profile.toml",
  `format = 1\n[sandbox]\ncpu_s = 60\n${[..."XYZ"].map((name) => `[axes.${name}]\n${axis}\n`).join("")}`,
);
save("macros/M101.js", "export default () => {};");
save("macros/M102.js", `export default (m) => { for (let i = 0; i < ${CALLS}; i++) m.vars.get(100); };`);
save("macros/M103.js", `export default () => { ${SUM} return sum; };`);
save("plugins/p/plugin.json", JSON.stringify({ name: "p", version: "1", api: 1 }));
save("plugins/p/index.ts", pluginText(0));
const profile = loadProfile(dir);

function cpuUs(work: () => unknown): number {
  work();
  const start = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(start);
  return user + system;
}

async function residentMb(): Promise<number> {
  gc?.();
  await sleep(50);
  return process.memoryUsage.rss() / 2 ** 20;
}

const round = (value: number): number => Number(value.toFixed(1));
const nodeSumUs = cpuUs(new Function(`${SUM} return sum;`) as () => number);

async function measure(engine: EngineName) {
  const session = await openSession({ profile, engine, mode: "check", operator: () => null, onWarning: () => {} });
  const { extensions } = session;
  const run = (text: string) => () => {
    const problem = session.runJob({ name: "job", text });
    if (problem) throw new Error(problem.message);
  };
  const macroUs = cpuUs(run("M101\n".repeat(CALLS))) / CALLS;
  const callUs = cpuUs(run("M102")) / CALLS;
  const sumUs = cpuUs(run("M103"));

  let version = 0;
  const reloadMany = async (count: number): Promise<number> => {
    for (let i = 0; i < count; i++) {
      save("plugins/p/index.ts", pluginText(++version));
      extensions.reload(compileProfile(profile));
      await extensions.prepare();
    }
    return residentMb();
  };
  const warmMb = await reloadMany(RELOADS / 5);
  const startMs = performance.now();
  const grownMb = (await reloadMany(RELOADS)) - warmMb;
  const reloadMs = (performance.now() - startMs) / RELOADS;

  let live = (): void => {};
  const watcher = await watchProfile(profile, (bundle) => extensions.reload(bundle).length === 0 && live());
  let slowestMs = 0;
  for (let i = 0; i < SAVES; i++) {
    await sleep(150);
    const savedMs = performance.now();
    save("plugins/p/index.ts", pluginText(++version));
    await new Promise<void>((resolve) => {
      live = resolve;
    });
    slowestMs = Math.max(slowestMs, performance.now() - savedMs);
  }
  await watcher.close();
  session.dispose();
  return {
    "macro line µs": round(macroUs),
    "call of m µs": round(callUs),
    "arithmetic × Node": round(sumUs / nodeSumUs),
    "reload ms": round(reloadMs),
    "save to live, worst ms": round(slowestMs),
    [`MB grown in ${RELOADS} reloads`]: round(grownMb),
  };
}

async function tickUs(): Promise<number> {
  save(
    "plugins/p/plugin.json",
    JSON.stringify({ name: "p", version: "1", api: 1, tick: "tick.js", shared: { mean: 0 } }),
  );
  save("plugins/p/tick.js", "export default (t) => { t.shared.mean += (t.speedMmS - t.shared.mean) / 8; };");
  const bundle = compileProfile(profile);
  const [{ body }] = bundle.units;
  const source = body.kind === "plugin" && tickSourceOf("p", body);
  if (!source) throw new Error("the tick did not compile");
  const tick = (await createTickLoader({ bundle, profile, virtual: true }))(source);
  const frame = {
    ...{ t: 0, position: ORIGIN, offset: ORIGIN, speedMmS: 50, requestedMmS: 50, spindleOn: true, held: false },
    ...{ inputs: {}, analogInputs: {}, outputs: {}, values: { mean: 0 }, offsetTarget: [...ORIGIN], feedScale: 1 },
    ...{ hold: false, setOutputs: {}, setAnalog: {}, interrupt: null },
  };
  return (
    cpuUs(() => {
      for (let i = 0; i < 5 * CALLS; i++) tick.run(frame);
    }) /
    (5 * CALLS)
  );
}

const rows: Record<string, object> = { quickjs: await measure("quickjs") };
try {
  rows["isolated-vm"] = await measure("isolated-vm");
} catch (error) {
  console.log(`isolated-vm is left out: ${(error as Error).message}`);
}
console.table(rows);
console.log(`A tick takes ${round(await tickUs())} µs of its 1,000.`);
rmSync(dir, { recursive: true });
