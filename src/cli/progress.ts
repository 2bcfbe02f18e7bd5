import { plain } from "./report.ts";

const WIDTH = 30;
const REDRAW_MS = 80;

/** A bar on the terminal's last line, with the job's messages above it. With no terminal, only the messages. */
export class Progress {
  private readonly shown = process.stderr.isTTY === true;
  private drawnAtMs = -Infinity;
  private bar = "";

  show = (share: number, note = ""): void => {
    if (!this.shown || performance.now() - this.drawnAtMs < REDRAW_MS) return;
    this.drawnAtMs = performance.now();
    const filled = Math.round(Math.min(1, share) * WIDTH);
    const text = `${"█".repeat(filled)}${"░".repeat(WIDTH - filled)} ${String(Math.floor(share * 100)).padStart(3)}% ${note}`;
    this.bar = text.slice(0, (process.stderr.columns || 80) - 1);
    process.stderr.write(`\r${this.bar}\x1b[K`);
  };

  say(text: string): void {
    const bar = this.bar;
    this.clear();
    this.bar = bar;
    process.stderr.write(`${plain(text)}\n${bar}`);
  }

  clear(): void {
    if (this.bar) process.stderr.write("\r\x1b[K");
    this.bar = "";
  }
}
