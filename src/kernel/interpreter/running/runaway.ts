// Loops that will not end. Nothing is counted for a program that only runs forwards: the checks are made at each
// jump back and each call. A loop that never moves or waits is refused everywhere. One that does is a legitimate way
// to run a machine, and is ended only in a bounded run: soon if nothing that could end it changes, else at a limit.

import type { Position } from "../../../values/axes.ts";
import { Fault, Stop } from "../../../values/problem.ts";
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

interface Begun {
  steps: number;
  startS: number;
}

/** A loop, with a place where one of its passes ended. That is taken afresh at each doubling, so any cycle meets it. */
interface Loop extends Begun {
  passes: number;
  landmark: Position;
  /** The pass that last ended there, and how many passes have led from there back to there. */
  landmarkPass: number;
  retraced: number;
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
  /** By frame and by where it jumps back to: when each loop first did so. */
  private readonly loops = new WeakMap<Frame, Map<number, Loop>>();
  private readonly lastCalls = new WeakMap<Frame, Begun & { offset: number }>();

  constructor(context: Context, bounded: boolean) {
    this.context = context;
    this.bounded = bounded;
  }

  /** At a jump back to `offset`. */
  jump(frame: Frame, offset: number): void {
    let loop = this.loops.get(frame)?.get(offset);
    if (!loop) {
      loop = { ...this.now, passes: 0, landmark: [], landmarkPass: 0, retraced: 0 };
      this.loops.set(frame, (this.loops.get(frame) ?? new Map<number, Loop>()).set(offset, loop));
    }
    if (this.context.stream.progress !== this.idle.progress) this.checkRetracing(loop);
    this.checkIdle();
    this.checkBounds(loop);
  }

  /** At a call. One that the job makes just once is no loop, however long the job is. */
  call(frame: Frame): void {
    const last = this.lastCalls.get(frame);
    this.checkIdle();
    if (last?.offset === frame.offset) this.checkBounds(last);
    else {
      this.lastCalls.set(frame, { ...this.now, offset: frame.offset });
      if (frame.kind === "call") this.checkBounds(this.now);
    }
  }

  private get now(): Begun {
    return { steps: this.context.stream.steps, startS: this.context.port.now() };
  }

  private checkIdle(): void {
    const { stream, port } = this.context;
    const stop = port.stopped();
    if (stop) throw Stop.of(stop);
    if (stream.progress !== this.idle.progress) this.idle = { progress: stream.progress, block: stream.steps };
    else if (stream.steps - this.idle.block > LIMITS.idleBlocks) {
      throw new Fault("idle-loop", `the loop has run the limit of ${grouped(LIMITS.idleBlocks)} lines without moving`, {
        remedy: "Check that its condition can become false.",
      });
    }
  }

  private checkRetracing(loop: Loop): void {
    const { ahead, replay } = this.context;
    if (!this.bounded && !replay) return;
    const pass = ++loop.passes;
    const isBack = ahead.joints.every((value, axis) => Math.abs(value - loop.landmark[axis]) < 1e-9);
    if (isBack) loop.retraced += pass - loop.landmarkPass;
    if (isBack || Number.isInteger(Math.log2(pass)))
      Object.assign(loop, { landmark: ahead.joints, landmarkPass: pass });
    if (loop.retraced > LIMITS.retracedPasses)
      throw endless(`${grouped(LIMITS.retracedPasses)} passes over the same ground`);
  }

  private checkBounds(begun: Begun): void {
    const { steps, startS } = this.now;
    if (!this.bounded && !this.context.replay) return;
    if (++this.passes > LIMITS.passes) throw endless(`${grouped(LIMITS.passes)} passes`);
    if (steps - begun.steps > LIMITS.loopedBlocks) throw endless(`${grouped(LIMITS.loopedBlocks)} lines`);
    if (startS - begun.startS > LIMITS.loopHours * 3600) throw endless(`${LIMITS.loopHours} hours`);
  }

  /** At a jump back that depends on nothing but variables. */
  steadyPass(frame: Frame, to: Mark): void {
    const { stream, port } = this.context;
    const { changes, steers } = this.context.variables;
    const steady = this.steady.get(frame);
    if (steady?.offset !== to.offset || (steady.changes !== changes && steady.steers !== steers)) {
      this.steady.set(frame, {
        offset: to.offset,
        changes,
        steers,
        block: stream.steps,
        passes: 1,
        startS: port.now(),
      });
      return;
    }
    const long =
      stream.steps - steady.block >= LIMITS.steadyBlocks || port.now() - steady.startS >= LIMITS.steadyHours * 3600;
    if (++steady.passes < LIMITS.steadyPasses && !long) return;
    if (stream.progress === this.idle.progress) {
      throw new Fault("idle-loop", "the loop never moves, and nothing that could end it changes");
    }
    if (this.bounded || this.context.replay)
      throw endless(`${grouped(steady.passes)} passes in which nothing that could end it changed`);
  }
}
