// What the interpreter asks of whatever starts a job from a line. `src/restart` is that.
import type { Position } from "../../values/axes.ts";
import type { Fault } from "../../values/problem.ts";
import type { Answers, Command, ProbeOutcome, Request } from "../commands.ts";
import type { ProgramOptions } from "./api.ts";
import type { Context } from "./context.ts";

export interface Restarts {
  /** A job begins. With `from`, it is replayed up to that place first. */
  jobBegins(context: Context, file: string, from: ProgramOptions["from"]): Replay | null;
  jobFinished(context: Context): void;
  /** A probing move that was aimed at `to` has really been made. */
  probed(context: Context, to: Position, result: ProbeOutcome): void;
}

/** Takes the machine's place while a job is run from its top without moving. */
export interface Replay {
  /** Where it is headed, such as `line 20`. */
  readonly target: string;
  /** Set while the job is in a state that cannot be restored: why it cannot start here. */
  obstacle: string | null;
  send(command: Command): void;
  answer<R extends Request>(request: R): Answers[R["type"]];
  probe(to: Position, feed: number): ProbeOutcome;
  /** A tool change was noted, and not run. */
  changedTool(): void;
  /** A macro or another code was passed over; the operator is told which. */
  skip(name: string): void;
  /** The line takes an offset from where the tool is. */
  usesPosition(): void;
  /** Called before each line of the job. At the starting line it ends the replay. */
  beforeLine(): void;
  /** The error for a job that ends without coming to the line. */
  missed(): Fault;
}

/** Takes the machine's place from the end of a replay until the tool has been brought back into the job. */
export interface Reentry {
  send(command: Command): void;
  /** Makes the approach now, and stands aside. */
  enter(): void;
}
