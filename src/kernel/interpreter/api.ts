// What the runtime and the macro host may ask of the interpreter. Every call throws a `Fault` when it is refused.
import type { Hooks } from "../../hooks/index.ts";
import type { Point } from "../../values/axes.ts";
import type { Place, Problem } from "../../values/problem.ts";
import type { Action, Answers, Command, Request, SpindleState } from "../commands.ts";
import type { MachinePort } from "../machine-port.ts";
import type { MachineSettings } from "../settings.ts";
import type { ControlState, StatePatch, Tool } from "../state.ts";

export type Frame = "work" | "machine";

/** A program: a file, which is streamed, or text under a name. */
export type Source = { path: string; name?: string } | { name: string; text: string };

/** A line's words as written, by upper-case letter; `dot` is the code's decimal. */
export type Words = Record<string, number | undefined>;

/**
 * Who may claim a code, best first: the profile's macro, a sub in one of its libraries, and a plugin. The last two only
 * claim `M6`: a dialect's own way to change tools, and a plugin's tool changer. Below them all is the built-in.
 */
export const RANKS = ["macro", "library", "plugin", "dialect", "changer"] as const;
export type Rank = (typeof RANKS)[number];

/** An entry in the table of codes. */
export interface Claim {
  /** Such as `G105` (any dot value), `G105.2` or `M101`. `M6` runs inside the tool-change transaction. */
  code: string;
  /** For messages: a macro's file or a plugin's name. */
  owner: string;
  /** Two owners of one rank are an error that names both. */
  rank: Rank;
  /** Of F, S and T, those that are only arguments of a new code, and set no feed, speed or tool. */
  takes?: string;
  /** Whether the line's axis words are its own, and make no move. By default those of a new G code are. */
  takesAxes?: boolean;
  /** It only sets state, so it also runs while a job is replayed for a start from a line. */
  replays?: boolean;
  /** Called first, and may wait. The code is then looked up afresh, since it may have changed hands meanwhile. */
  beforeRun?(): void;
  /** `builtin` runs the next in rank with the same words. So does the same code, met while this runs. */
  run(words: Words, builtin: () => void): void;
}

/** Sees everything on its way to the machine, before any state changes for it, and throws to refuse it. */
export type Guard = (effect: Command | Request) => void;

export interface ProbeOptions {
  frame: Frame;
  input: string;
  away: boolean;
}

export interface ProgramOptions {
  blockDelete?: boolean;
  /** Replays the program without moving up to this line or block, has the operator approve, and comes in from above. */
  from?: { line: number } | { block: number };
  /** For `check`: told of a faulty line, which is then skipped if it is safe to read on. */
  recover?(problem: Problem): void;
  /** Ends a program that would loop for ever with motion, at the stated bound. */
  bounded?: boolean;
  /** Called now and then with the share of the file that has been read. */
  progress?(share: number): void;
}

/** One consistent reading of the control's state. Nothing here waits or changes anything. */
export interface StateView {
  readonly state: Readonly<ControlState>;
  position(frame: Frame): Point;
  /** A point of one frame in the other, through all offsets and transforms. Unnamed axes are where the tool is. */
  convert(point: Point, into: Frame): Point;
  variable(name: number | string): number | undefined;
  /** While a change is under way `state.tool.current` is null; read ahead, this is the tool to tell its macros of. */
  toolInSpindle(): number | null;
}

export interface Interpreter {
  readonly machine: MachinePort;
  readonly hooks: Hooks;
  readonly settings: MachineSettings;
  /** The state as it will be once all that was sent has been carried out. Change it only through `patch`. */
  readonly readAhead: StateView;
  /** The state that the machine has really reached by now. */
  executed(): StateView;
  /** The tool change under way, if there is one. */
  readonly toolChange: { from: number; to: number } | null;
  /** The line being run, in whatever file; null if there is none. */
  place(): Place | null;
  /** True while a program is replayed without moving. Claims are not run then, but for those that `replays`, and `M6` only notes the tool. */
  readonly replaying: boolean;

  /** Starts again from the machine's executed state and position. Called after each `machine.begin()`. */
  restart(): void;
  /** Runs a job in the machine's dialect, to its end. The caller fires the `job` hooks. */
  runProgram(source: Source, options?: ProgramOptions): void;
  /** Runs what the operator typed, in the machine's dialect. */
  runMdi(text: string): void;
  /** Runs a script macro's lines, in the `linuxcnc` dialect. A fault in them has no place: the caller gives it one. */
  runLines(text: string): void;
  /** Runs a G-code macro file as a sub of the machine's dialect, with the calling line's words as its arguments. */
  runMacroFile(source: Source, words: Words): void;
  /**
   * Offers a G-code file of the profile's `macros` folder that is not named after a code, such as a file of subs.
   * Throws, having changed nothing, if it cannot be read; else returns what withdraws it. A later one of a name wins.
   */
  addLibrary(source: { name: string; text: string }): () => void;
  /** Returns what releases the claim. */
  claim(claim: Claim): () => void;

  /** Runs `body` in a script macro's modes, and gives the caller's back however it ends. */
  scoped<T>(body: () => T): T;
  /** Runs `body` under a guard, in place of any outer one; null lifts it. */
  guarded<T>(guard: Guard | null, body: () => T): T;

  /** A straight move to absolute mm: a rapid if `feed` is null. */
  moveTo(to: Point, feed: number | null, frame: Frame): void;
  /** Through the probe hooks. The contact in `frame`, or null after a miss; throws if the input is already tripped. */
  probe(to: Point, feed: number, options: ProbeOptions): Point | null;
  spindle(state: SpindleState, rpm?: number): void;
  /** During a change, commits when that ends; otherwise at once, as `M61` does. */
  setTool(number: number, measured?: Partial<Tool>): void;
  /** Changes or adds a row of the tool table; an offset that follows that tool changes with it. */
  updateTool(number: number, changes: Partial<Tool>): void;
  setVariable(name: number | string, value: number): void;
  patch(patch: StatePatch): void;
  /** Checks names and capabilities, stamps the source line, and sends. */
  emit(action: Action): void;
  /** The same for a request; afterwards the interpreter's position is the machine's. */
  wait<R extends Request>(request: R): Answers[R["type"]];
  warn(code: string, message: string, remedy?: string): void;
}
