// Loops that will not end. Nothing is counted for a program that only runs forwards: the checks are made at each
// jump back and each call. A loop that never moves or waits is refused everywhere. One that does is a legitimate way
// to run a machine, and is ended only in a bounded run: soon if nothing that could end it changes, else at a limit.
import { Fault, Stop } from "../../problem.ts";
import type { Context } from "../context.ts";
import { grouped, LIMITS } from "../limits.ts";
import type { Frame, Mark } from "./frame.ts";

interface Steady {
  offset: number;
  changes: number;
  steers: number;
  startS: number;
  block: number;
  passes: number;
}

function endless(bound: string): Fault {
  return new Fault("endless-loop", `the program was still looping at the limit of ${bound}`, {
    remedy: "A check or rehearsal ends here. On a machine, a loop that moves runs until it is stopped.",
  });
}

export class Runaway {
  private readonly context: Context;
  private readonly bounded: boolean;
  private readonly steady = new WeakMap<Frame, Steady>();
  private idle = { progress: -1, block: 0 };
  private passes = 0;
  private loopedBlocks = 0;
  private lastBlock = 0;
  private firstS = 0;

  constructor(context: Context, bounded: boolean) {
    this.context = context;
    this.bounded = bounded;
  }

  /** At a jump back or a call. */
  pass(): void {
    const { stream, machine } = this.context;
    const stop = machine.stopped();
    if (stop) throw new Stop(stop.code, stop.message, stop);
    if (stream.progress !== this.idle.progress) this.idle = { progress: stream.progress, block: stream.steps };
    else if (stream.steps - this.idle.block > LIMITS.idleBlocks) {
      throw new Fault("idle-loop", `the loop has run the limit of ${grouped(LIMITS.idleBlocks)} lines without moving`, {
        remedy: "Check that its condition can become false.",
      });
    }
    if (!this.bounded && !this.context.replay) return;
    if (this.passes++ === 0) this.firstS = machine.now();
    else this.loopedBlocks += stream.steps - this.lastBlock;
    this.lastBlock = stream.steps;
    if (this.passes > LIMITS.passes) throw endless(`${grouped(LIMITS.passes)} passes`);
    if (this.loopedBlocks > LIMITS.loopedBlocks) throw endless(`${grouped(LIMITS.loopedBlocks)} lines`);
    if (machine.now() - this.firstS > LIMITS.loopHours * 3600) throw endless(`${LIMITS.loopHours} hours`);
  }

  /** At a jump back that depends on nothing but variables. */
  steadyPass(frame: Frame, to: Mark): void {
    const { stream, machine } = this.context;
    const { changes, steers } = this.context.variables;
    const steady = this.steady.get(frame);
    if (steady?.offset !== to.offset || (steady.changes !== changes && steady.steers !== steers)) {
      this.steady.set(frame, {
        offset: to.offset,
        changes,
        steers,
        block: stream.steps,
        passes: 1,
        startS: machine.now(),
      });
      return;
    }
    const long =
      stream.steps - steady.block >= LIMITS.steadyBlocks || machine.now() - steady.startS >= LIMITS.steadyHours * 3600;
    if (++steady.passes < LIMITS.steadyPasses && !long) return;
    if (stream.progress === this.idle.progress) {
      throw new Fault("idle-loop", "the loop never moves, and nothing that could end it changes");
    }
    if (this.bounded || this.context.replay)
      throw endless(`${grouped(steady.passes)} passes in which nothing that could end it changed`);
  }
}
