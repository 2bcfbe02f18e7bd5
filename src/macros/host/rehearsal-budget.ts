import type { MachinePort } from "../../kernel/index.ts";
import { FatalFault } from "../sandbox/guest.ts";

/** A second of motion takes the virtual machine about as long as this many reads. */
const CALLS_PER_MOVING_S = 100;
/** Travel slower than this is taken to have been waiting, which costs a rehearsal next to no time. */
const SLOWEST_MM_S = 0.5;
/** The moves that the job queued are carried out during a macro's first calls, and are not its work. */
const CALLS_BEFORE_MOTION_COUNTS = 200;

/** Waiting is free, and nobody stands at a virtual machine to press stop: so a loop that waits needs an end of its own. */
export class RehearsalBudget {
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
    this.done += calls + CALLS_PER_MOVING_S * this.movingS();
    if (this.done <= this.limit) return;
    const remedy = "Look for a loop that waits for what never comes, or raise max_rehearsed_calls under [sandbox].";
    throw new FatalFault("call-budget", "the script seems endless: it used up a rehearsal's budget of calls", {
      remedy,
    });
  }

  /** The seconds of motion since the last sample of the odometer, which is sampled once a second at most. */
  private movingS(): number {
    const { last, machine } = this;
    const atS = machine.now();
    if (last ? atS - last.atS < 1 : this.done < CALLS_BEFORE_MOTION_COUNTS) return 0;
    const travelMm = machine.status().odometer.reduce((sum, mm) => sum + mm, 0);
    this.last = { atS, travelMm };
    return last ? Math.min(atS - last.atS, (travelMm - last.travelMm) / SLOWEST_MM_S) : 0;
  }
}
