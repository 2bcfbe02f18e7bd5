// Runs `toolpost serve` on the simulator with a board's 50 ms queue, and a real browser on its screen.
// State to page: from a command's send, through the motion process and back, until the page has changed.
// Watchers: the same during a job of short moves, with 20 more clients, one of which has stopped reading.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Page } from "playwright-core";
import { WebSocket } from "ws";
import { packagePath } from "../src/package-root.ts";
import type { State } from "../src/server/api/views.ts";
import { CHROMIUM, launch } from "../test/screen/browser.ts";

const ROUNDS = 100;
const WATCHERS = 20;

const now = () => performance.timeOrigin + performance.now();

function layProfile(): string {
  const dir = mkdtempSync(join(tmpdir(), "toolpost-bench-"));
  cpSync(packagePath("profiles", "mill"), dir, { recursive: true });
  const toml = readFileSync(join(dir, "profile.toml"), "utf8");
  writeFileSync(join(dir, "profile.toml"), toml.replace('type = "sim"', 'type = "sim"\nqueue_s = 0.05'));
  const spiral = Array.from({ length: 10_000 }, (_, step) => {
    const [radius, angle] = [20 + step / 1000, step / 100];
    return `X${(radius * Math.cos(angle)).toFixed(3)} Y${(radius * Math.sin(angle)).toFixed(3)}`;
  });
  writeFileSync(join(dir, "jobs", "spiral.nc"), ["G21 G90 G1 F3000", ...spiral, "M2"].join("\n"));
  return dir;
}

function apiOf(address: string) {
  const [base, token] = address.split("/#token=");
  const headers = { Authorization: `Bearer ${token}` };
  const state = async () => (await (await fetch(`${base}/api/v1/state`, { headers })).json()) as State;
  async function command(body: object): Promise<void> {
    const response = await fetch(`${base}/api/v1/commands`, { method: "POST", headers, body: JSON.stringify(body) });
    if (!response.ok) throw new Error(await response.text());
  }
  async function watch(): Promise<WebSocket> {
    const socket = new WebSocket(`${base.replace("http", "ws")}/api/v1/socket`, { headers });
    await once(socket, "message");
    return socket;
  }
  return { state, command, watch };
}

type Api = ReturnType<typeof apiOf>;

const NEXT_CHANGE = `void (window.changed = new Promise((resolve) => new MutationObserver((_, observer) => {
  observer.disconnect();
  resolve(performance.timeOrigin + performance.now());
}).observe(document.querySelector(".switches"), { subtree: true, attributes: true })))`;

/** The peer is the same command's own round trip over HTTP. */
async function measure(page: Page, api: Api) {
  const [shown, answered]: number[][] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    await page.evaluate(NEXT_CHANGE);
    await sleep(round % 20);
    const sentAt = now();
    await api.command({ type: "switch", optionalStop: round % 2 === 0 });
    answered.push(now() - sentAt);
    shown.push((await page.evaluate<number>("window.changed")) - sentAt);
  }
  const at = (times: number[], share: number) => +times.sort((a, b) => a - b)[Math.ceil(share * ROUNDS) - 1].toFixed(1);
  const underruns = (await api.state()).log.filter((entry) => "problem" in entry && entry.problem.code === "underrun");
  return {
    "to page, median ms": at(shown, 0.5),
    "95 %": at(shown, 0.95),
    worst: at(shown, 1),
    "HTTP reply, median ms": at(answered, 0.5),
    underruns: underruns.length,
  };
}

async function run(address: string, page: Page): Promise<void> {
  const api = apiOf(address);
  await api.command({ type: "load", name: "spiral.nc" });
  while ((await api.state()).job?.rehearsal.state !== "done") await sleep(100);
  await api.command({ type: "takeControl", force: true });
  await page.goto(address);
  await page.getByText("spiral.nc").waitFor();
  const idle = await measure(page, api);

  const watchers = await Promise.all(Array.from({ length: WATCHERS }, api.watch));
  watchers[0].pause();
  await api.command({ type: "start" });
  const running = await measure(page, api);
  const { status } = await api.state();
  for (const socket of watchers) socket.terminate();
  console.table({ "idle, one page": idle, [`cutting, ${WATCHERS} more watchers`]: running });
  console.log(`At the end the machine was ${status.activity.kind}, at line ${status.line}.`);
}

if (!CHROMIUM || !existsSync(packagePath("dist", "ui"))) console.log("Skipped: it needs Chromium and `npm run build`.");
else {
  const dir = layProfile();
  const command = [packagePath("bin", "toolpost.js"), "serve", "--port", "0", "--profile", dir];
  const server = spawn(process.execPath, command, { env: { ...process.env, TOOLPOST_HOME: dir } });
  const [exited, printed] = [once(server, "exit"), once(server.stdout, "data")];
  const browser = await launch(["--disable-gpu"]);
  try {
    await run(String(await printed).trim(), await browser.newPage({ viewport: { width: 1024, height: 600 } }));
  } finally {
    await browser.close();
    server.kill();
    await exited;
    rmSync(dir, { recursive: true });
  }
}
