// How soon a live machine has planned its braking after a stop, while a macro spins and while nothing else runs.
// The peer is a message to the same process that asks for nothing.
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { packagePath } from "../src/package-root.ts";
import { loadProfile } from "../src/profile/load.ts";
import { startLiveMachine } from "../src/runtime/live/index.ts";

const ROUNDS = 25;
const dir = mkdtempSync(join(tmpdir(), "toolpost-bench-"));
mkdirSync(join(dir, "macros"));
writeFileSync(join(dir, "profile.toml"), readFileSync(packagePath("profiles/mill/profile.toml")));
const cut = "for (let i = 1; i <= 400; i++) m.feed({ X: i * 5, Y: i % 2 }, 3000);";
writeFileSync(join(dir, "macros/M101.js"), `export default (m) => { ${cut} m.position(); };`);
writeFileSync(join(dir, "macros/M102.js"), `export default (m) => { ${cut} for (;;) try { for (;;); } catch {} };`);
const machine = await startLiveMachine(loadProfile(dir));

async function timed(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}
const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

const rows = [];
for (const [guest, code] of [
  ["waiting", "M101"],
  ["spinning", "M102"],
]) {
  const [stops, pings]: number[][] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    const task = machine.run({ type: "mdi", text: code });
    while (machine.status.speedMmMin === 0) await sleep(5);
    await sleep(50);
    pings.push(await timed(() => machine.control({ type: "switch" })));
    stops.push(await timed(() => machine.control({ type: "stop" })));
    await task;
  }
  rows.push({
    guest,
    "median ms": Number(median(stops).toFixed(2)),
    "worst ms": Number(Math.max(...stops).toFixed(2)),
    "× empty message": Number((median(stops) / median(pings)).toFixed(2)),
  });
}
console.table(rows);
console.log(`Braking begins after the queue, which holds ${1000 * machine.capabilities.queueS} ms.`);
await machine.close();
rmSync(dir, { recursive: true });
