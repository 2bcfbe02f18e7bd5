import type { MachinePort } from "../../kernel/index.ts";
import { Final } from "../sandbox/guest.ts";

/** A second of motion takes the virtual machine about as long as so many reads. */
const PER_MOVING_S = 100;
/** Travel slower than this is taken to have been waiting, which takes it next to no time. */
const SLOWEST_MM_S = 0.5;
/** The moves that the job queued are carried out during a macro's first calls, and are not its work. */
const START_LOOKING = 200;

/** Waiting is free, and nobody stands at a virtual machine to press stop: so a loop that waits needs an end of its own. */
export class Work {
  private readonly machine: MachinePort;
  private readonly limit: number;
  private done = 0;
  private last: { atS: number; travelMm: number } | null = null;

  constructor(machine: MachinePort, limit: number) {
    this.machine = machine;
    this.limit = limit;
  }

  reset(): void {
    [this.done, this.last] = [0, null];
  }

  count(calls: number): void {
    this.done += calls + PER_MOVING_S * this.movingS();
    if (this.done <= this.limit) return;
    const remedy = "Look for a loop that waits for what never comes, or raise max_rehearsed_calls under [sandbox].";
    throw new Final("call-budget", "the script seems endless: it used up a rehearsal's budget of calls", { remedy });
  }

  /** Since the last look, of which there is one a second at most. */
  private movingS(): number {
    const { last, machine } = this;
    const atS = machine.now();
    if (last ? atS - last.atS < 1 : this.done < START_LOOKING) return 0;
    const travelMm = machine.status().odometer.reduce((sum, mm) => sum + mm, 0);
    this.last = { atS, travelMm };
    return last ? Math.min(atS - last.atS, (travelMm - last.travelMm) / SLOWEST_MM_S) : 0;
  }
}
