// A serial cable that can misbehave: a socat pty pair, with the peer's end held by the test.
import { spawn, spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { SerialPort } from "serialport";
import { onTestFinished } from "vitest";

export const hasSocat = spawnSync("socat", ["-V"]).status === 0;

/** Waits for a condition. The limit only turns a hang into a message. */
export async function until(condition, what = String(condition)) {
  const endMs = performance.now() + 45_000;
  while (!condition()) {
    if (performance.now() > endMs) throw new Error(`never came true: ${what}`);
    await sleep(3);
  }
}

export function scratch() {
  const dir = mkdtempSync(join(tmpdir(), "toolpost-cable-"));
  onTestFinished(() => rmSync(dir, { recursive: true, force: true }));
  return dir;
}

/** `toPeer` and `toHost` may change or drop what passes, as latin1 text. `peer` has `receive(text)`, and gets `send`. */
class Cable {
  toPeer = (text) => text;
  toHost = (text) => text;
  /** Sends the peer's bytes a few at a time. */
  split = false;
  /** While set, the peer's bytes are kept back. */
  late = false;
  private outgoing = "";
  protected write = (_bytes) => {};

  constructor(peer) {
    this.peer = peer;
    peer.send = (text) => {
      this.outgoing += this.toHost(text);
      if (!this.split) this.flush();
    };
    const timer = setInterval(() => this.flush(), 2);
    onTestFinished(() => clearInterval(timer));
  }

  /** Applies `change` to the first chunk in one direction that it changes. */
  once(direction, change) {
    this[direction] = (text) => {
      const changed = change(text);
      if (changed !== text) this[direction] = (same) => same;
      return changed;
    };
  }

  protected arrive(bytes) {
    this.peer.receive(this.toPeer(bytes.toString("latin1")));
  }

  private flush() {
    if (this.late || this.outgoing === "") return;
    const count = this.split ? 1 + Math.floor(this.outgoing.length / 3) : this.outgoing.length;
    this.write(Buffer.from(this.outgoing.slice(0, count), "latin1"));
    this.outgoing = this.outgoing.slice(count);
  }
}

class PtyCable extends Cable {
  private dir = scratch();
  port = join(this.dir, "host");

  async plugIn() {
    const far = join(this.dir, "peer");
    this.socat = spawn("socat", [`pty,rawer,link=${this.port}`, `pty,rawer,link=${far}`], { stdio: "ignore" });
    await until(() => existsSync(this.port) && existsSync(far));
    const end = new SerialPort({ path: far, baudRate: 115_200 });
    end.on("data", (bytes) => this.arrive(bytes)).on("error", () => {});
    await new Promise((resolve) => end.on("open", resolve));
    this.end = end;
    this.write = (bytes) => end.isOpen && end.write(bytes);
  }

  async pull() {
    const { socat, end } = this;
    if (end.isOpen) await new Promise((resolve) => end.close(resolve));
    if (socat.exitCode !== null || socat.signalCode !== null) return;
    socat.kill();
    await new Promise((resolve) => socat.on("exit", resolve));
  }
}

class TcpCable extends Cable {
  private sockets = new Set();

  async plugIn() {
    this.server = createServer({ noDelay: true }, (socket) => {
      this.sockets.add(socket);
      socket.on("data", (bytes) => this.arrive(bytes)).on("error", () => {});
      this.write = (bytes) => socket.write(bytes);
    });
    await new Promise((resolve) => this.server.listen(0, "127.0.0.1", resolve));
    this.port = `tcp://127.0.0.1:${this.server.address().port}`;
  }

  /** The connection breaks, but the peer keeps listening. */
  drop() {
    for (const socket of this.sockets) socket.destroy();
  }

  async pull() {
    this.drop();
    this.server.close();
  }
}

export async function cableTo(peer, kind = "pty") {
  const cable = kind === "tcp" ? new TcpCable(peer) : new PtyCable(peer);
  await cable.plugIn();
  onTestFinished(() => cable.pull());
  return cable;
}
