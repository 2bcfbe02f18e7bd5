// What all the macros and plugins of one machine share.
import type { Claim, Interpreter, Modes } from "../../kernel/index.ts";
import type { Profile } from "../../profile/load.ts";
import type { Problem } from "../../values/problem.ts";
import type { Engine } from "../sandbox/engine.ts";
import type { FileStore } from "./files.ts";
import type { Refusals } from "./permissions.ts";
import type { Script } from "./script.ts";
import type { ValueStore } from "./storage.ts";
import type { Work } from "./work.ts";

/**
 * What guest code may do depends on why it runs.
 * - `owner` has the machine: it may move, and its reads wait for motion.
 * - `inline` runs in the middle of a line of the job: its effects join the command stream, but it cannot move or wait.
 * - `background` runs beside whatever has the machine: its effects are immediate, and it cannot move or wait.
 * - `loading` may only read, and tap hooks: it may yet be thrown away.
 */
export type Mode = "owner" | "inline" | "background" | "loading";

/** One call of a macro or a tap. */
export interface Call {
  script: Script;
  mode: Mode;
  refusals: Refusals;
  /** Those of the caller. */
  modes: Modes;
  builtin?: () => void;
  /** It tidies up after a job that failed or was stopped, and may not undo the safe states. */
  afterFailure?: boolean;
  /** When guest code last read the clock. */
  clockS?: number;
}

export interface Environment {
  readonly interpreter: Interpreter;
  readonly profile: Profile;
  readonly virtual: boolean;
  /** Null until there is a script to run. */
  engine: Engine | null;
  /** Those in use, in the order of their taps. */
  scripts: Script[];
  /** The codes that they hold, by rank and code. */
  readonly claims: Map<string, Claim>;
  followsSaves: boolean;
  /** The calls under way, innermost last. */
  readonly calls: Call[];
  /** How much the outermost call has asked of the machine. */
  readonly work: Work;
  readonly storage: ValueStore;
  readonly files: FileStore;
  /** What waits for the machine to be free. */
  pending: { script: Script; id: number }[];
  report(problem: Problem): void;
  log(owner: string, text: string): void;
  /** A timer was set or cancelled. */
  rescheduled(): void;
  /** Something in the view has changed. */
  changed(): void;
}
