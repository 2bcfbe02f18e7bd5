// The way out to the machine, as a transaction. What a line sends is queued, and what it changes is logged, until
// the line is through: then the queue is sent. If the line is refused instead, the log is played backwards, and
// nothing of it has happened. So no code needs a checking pass of its own. Only a wait or a call commits early.
import type { Position } from "../../values/axes.ts";
import type { Move, Sourced } from "../../values/moves.ts";
import { Fault, Stop } from "../../values/problem.ts";
import type { Action, Command, Request, SpindleState } from "../commands.ts";
import { applyPatch, type ControlState, type StatePatch } from "../state.ts";
import type { Guard } from "./api.ts";
import type { Context } from "./context.ts";
import { grouped, LIMITS } from "./limits.ts";
import type { CompensationState } from "./moving/compensation.ts";
import type { Landing } from "./running/approach.ts";

/** What the interpreter knows ahead of the machine, beside the control state. Each value is replaced, never changed. */
export interface Ahead {
  /** The programmed point, in program coordinates. */
  point: Position;
  /** The end of the last move in machine coordinates: as programmed, and after hooks and kinematics. */
  tip: Position;
  joints: Position;
  spindle: { state: SpindleState; rpm: number };
  outputs: Readonly<Record<string, boolean>>;
  compensation: CompensationState | null;
}

function copy(from: Ahead, to: Ahead): void {
  to.point = from.point;
  to.tip = from.tip;
  to.joints = from.joints;
  to.spindle = from.spindle;
  to.outputs = from.outputs;
  to.compensation = from.compensation;
}

/** The patch that undoes `patch`. */
function inverseOf(state: ControlState, patch: StatePatch): StatePatch {
  const inverse: Record<string, Record<string, unknown>> = {};
  for (const part in patch) {
    const old = state[part as keyof StatePatch] as Record<string, unknown>;
    inverse[part] = {};
    for (const key in patch[part as keyof StatePatch]) inverse[part][key] = old[key] ?? null;
  }
  return inverse;
}

export class Stream implements Sourced {
  line = 0;
  block = 0;
  /** Counts lines of any file or macro; `block` counts only the job's own, which a replay repeats. */
  steps = 0;
  guard: Guard | null = null;
  landing: Landing | null = null;
  /** Counts moves, dwells and waits: the signs that a loop is getting somewhere. */
  progress = 0;
  /** Counts commits, to tell whether a line has done anything that cannot be taken back. */
  commits = 0;
  private readonly context: Context;
  private readonly saved: Ahead;
  private queue: (Command | null)[] = [];
  private queued = 0;
  private undo: StatePatch[] = [];
  /** The machine refused a command, so what is known ahead of it is no longer true. */
  private broken: unknown = null;

  constructor(context: Context) {
    this.context = context;
    this.saved = { ...context.ahead };
  }

  reset(): void {
    this.line = this.block = this.queued = 0;
    this.broken = this.guard = this.landing = null;
    this.undo = [];
  }

  /** Makes what is known ahead the point that a refused line goes back to. */
  settle(): void {
    copy(this.context.ahead, this.saved);
  }

  stamp<T extends Action | Request>(effect: T): T & Sourced {
    // A spread is several times slower here, where effects of every shape pass.
    return Object.assign({}, effect, { line: this.line, block: this.block });
  }

  /** Refuses a line that is about to make this many commands, if that is too many. */
  expect(count: number): void {
    if (count <= LIMITS.commandsPerLine) return;
    throw new Fault(
      "too-many-moves",
      `the line would make more than the limit of ${grouped(LIMITS.commandsPerLine)} moves`,
      {
        remedy: "Check its step size and its number of repeats.",
      },
    );
  }

  move(move: Move): void {
    this.guard?.(move);
    this.progress++;
    this.push(move);
  }

  /** Queues what has passed the guard, behind any move that cutter compensation is holding back. */
  action(command: Command): void {
    const { ahead, compensation } = this.context;
    if (!ahead.compensation || !compensation.hold(() => this.push(command))) this.push(command);
  }

  /** Changes the read-ahead state, in a way that can be taken back. */
  change(patch: StatePatch): void {
    this.undo.push(inverseOf(this.context.state, patch));
    applyPatch(this.context.state, patch);
  }

  commit(): void {
    if (this.broken) throw this.broken;
    this.settle();
    if (this.undo.length > 0) this.undo = [];
    this.commits++;
    const sink = this.context.replay ?? this.landing ?? this.context.machine;
    const { queue, queued } = this;
    try {
      // Background work may commit while `send` blocks: it goes on from where this has got to.
      for (let i = 0; i < queued; i++) {
        const command = queue[i];
        queue[i] = null;
        if (command) sink.send(command);
      }
    } catch (error) {
      if (!(error instanceof Stop)) this.broken = error;
      throw error;
    } finally {
      this.queued = 0;
    }
  }

  rollback(): void {
    this.queued = 0;
    const undone = this.undo.reverse();
    this.undo = [];
    for (const patch of undone) applyPatch(this.context.state, patch);
    copy(this.saved, this.context.ahead);
    if (undone.length > 0) this.context.reframe();
  }

  /** Runs `body` as one transaction. */
  atomic<T>(body: () => T): T {
    try {
      const result = body();
      this.commit();
      return result;
    } catch (error) {
      this.rollback();
      throw error;
    }
  }

  private push(command: Command): void {
    this.queue[this.queued++] = command;
    if (this.queued > LIMITS.commandsPerLine) this.expect(this.queued);
  }
}
