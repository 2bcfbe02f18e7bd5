/** A stretch this long may hold time that the system gave to others, so it is checked against the CPU clock. */
const SUSPECT_MS = 2;

/** That clock also counts the collector and the compiler's threads, so a call's first few short stalls are not held against it. */
const FORGIVEN = { stalls: 3, longestMs: 500 };

let sampledAtMs = -Infinity;
let sampledCpuMs = 0;

/** The process's CPU time since this was last called. */
function sampleCpu(nowMs: number): number {
  const { user, system } = process.cpuUsage();
  const before = sampledCpuMs;
  [sampledAtMs, sampledCpuMs] = [nowMs, (user + system) / 1000];
  return sampledCpuMs - before;
}

/** The CPU time that one call into a guest may use. It runs only while the guest does. */
export class Budget {
  readonly limitMs: number;
  private usedMs = 0;
  private sinceMs = 0;
  private stalls = 0;
  private startCpuMs = -1;

  constructor(limitMs: number) {
    this.limitMs = limitMs;
  }

  get spent(): boolean {
    return this.usedMs > this.limitMs;
  }

  /** The guest starts, or goes on after a call to the host. */
  resume(): void {
    this.sinceMs = performance.now();
    if (this.sinceMs - sampledAtMs > SUSPECT_MS) sampleCpu(this.sinceMs);
    if (this.startCpuMs < 0) this.startCpuMs = sampledCpuMs;
  }

  /** Counts the time since `resume` or the last `charge`. */
  charge(): void {
    const nowMs = performance.now();
    const wallMs = nowMs - this.sinceMs;
    const cpuMs = nowMs - sampledAtMs > SUSPECT_MS ? sampleCpu(nowMs) : Infinity;
    const ms = wallMs > SUSPECT_MS ? Math.min(wallMs, cpuMs) : wallMs;
    const forgiven = ms > SUSPECT_MS && ms < FORGIVEN.longestMs && ++this.stalls <= FORGIVEN.stalls;
    if (!forgiven) this.usedMs += ms;
    // Many short waits for the processor add up too, but never to more than the whole process has had of it.
    if (this.spent) this.usedMs = Math.min(this.usedMs, sampledCpuMs - this.startCpuMs);
    this.sinceMs = nowMs;
  }

  refund(ms: number): void {
    this.usedMs = Math.max(0, this.usedMs - ms);
  }
}
