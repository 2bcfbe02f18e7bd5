// `toolpost check` against LinuxCNC's `rs274` on one surfacing program: speed, memory and start-up, as whole processes.
import { spawnSync } from "node:child_process";
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const dir = mkdtempSync(join(tmpdir(), "toolpost-bench-"));
const MILLION = 1_000_000;

/** A raster over a wavy surface, as CAM writes it. The same million lines are repeated. */
function surfacing(name: string, millions: number): string {
  const rows = Array.from({ length: 1000 }, (_, row) => {
    const y = row * 0.2;
    const points = Array.from({ length: 1000 }, (_, i) => {
      const x = (row % 2 ? 999 - i : i) * 0.2;
      return `X${x.toFixed(3)} Y${y.toFixed(3)} Z${(-3 + 2 * Math.sin(x / 9) * Math.cos(y / 7)).toFixed(3)}\n`;
    });
    return Buffer.from(points.join(""));
  });
  const fd = openSync(join(dir, name), "w");
  writeSync(fd, "G21 G90 G17\nS12000 M3\nG1 F3000\n");
  for (let i = 0; i < millions; i++) for (const row of rows) writeSync(fd, row);
  writeSync(fd, "M2\n");
  closeSync(fd);
  return join(dir, name);
}

/** The least wall time of some runs; undefined if the program is not installed. */
function seconds(runs: number, command: string, ...args: string[]): number | undefined {
  let least = Infinity;
  for (let run = 0; run < runs; run++) {
    const start = performance.now();
    const result = spawnSync(command, args, { env: { ...process.env, HOME: dir }, encoding: "utf8" });
    if (result.error) return undefined;
    if (result.status !== 0) throw new Error(`${command} failed: ${result.stdout}${result.stderr}`);
    least = Math.min(least, (performance.now() - start) / 1000);
  }
  return least;
}

function check(runs: number, file: string): { seconds: number; megabytes: number } {
  const [meter, peak] = [join(dir, "meter.cjs"), join(dir, "peak")];
  const write = `require("fs").writeFileSync(${JSON.stringify(peak)}, String(process.resourceUsage().maxRSS))`;
  writeFileSync(meter, `process.on("exit", () => ${write});`);
  const time = seconds(runs, process.execPath, "--require", meter, "bin/toolpost.js", "check", file, "--json") ?? NaN;
  return { seconds: time, megabytes: Number(readFileSync(peak, "utf8")) / 1024 };
}

try {
  const [small, million] = [surfacing("small.nc", 0), surfacing("million.nc", 1)];
  const peer = seconds(2, "rs274", "-g", "-v", join(dir, "vars"), million, "/dev/null");
  const row = (lines: number, { seconds, megabytes }: { seconds: number; megabytes?: number }) => ({
    seconds: Number(seconds.toFixed(2)),
    "lines/s": Math.round(lines / seconds),
    ...(peer && { "× rs274": Number(((lines / seconds) * (peer / MILLION)).toFixed(1)) }),
    ...(megabytes && { "peak MB": Math.round(megabytes) }),
  });
  console.table({
    ...(peer && { "rs274, 1 million lines": row(MILLION, { seconds: peer }) }),
    "check, 1 million lines": row(MILLION, check(3, million)),
    "check, 10 million lines": row(10 * MILLION, check(1, surfacing("ten.nc", 10))),
  });
  console.log(`start-up, for a job of four lines: ${check(5, small).seconds.toFixed(3)} s`);
  if (!peer) console.log("rs274 (Debian: linuxcnc-uspace) is not installed, so there is no comparison.");
} finally {
  rmSync(dir, { recursive: true });
}
