// A session is the job's half of a machine: interpreter, hooks, macros and plugins, on whichever machine it is given.
import { suggestDialect } from "../dialects/index.ts";
import { createHooks } from "../hooks/index.ts";
import {
  createInterpreter,
  type Interpreter,
  type MachineEvent,
  type MachinePort,
  type ProgramOptions,
  type Source,
} from "../kernel/index.ts";
import type { Extensions } from "../macros/extensions-api.ts";
import { type Bundle, loadExtensions } from "../macros/index.ts";
import type { Profile } from "../profile/load.ts";
import { restarts } from "../restart/index.ts";
import { type Problem, problem, problemOf, Stop } from "../values/problem.ts";
import { loadDialects } from "./dialects.ts";

/** What the command line may choose in place of the profile. */
export interface Choices {
  dialect?: string;
  engine?: Profile["settings"]["sandbox"]["engine"];
}

export interface SessionOptions extends Choices {
  profile: Profile;
  bundle: Bundle;
  /** Guests get the machine's clock and seeded random numbers. */
  virtual: boolean;
  /** Whether macros and programs may write files. */
  writable: boolean;
  onWarning(problem: Problem): void;
  /** Macros, plugins or their panels changed; `reloaded` says that a saved file was the cause. */
  onChange?(reloaded: boolean): void;
  onLog?(owner: string, text: string): void;
}

/** A piece of `m.whenIdle` work, as a run of its own. Returns what went wrong; never throws. */
export type Work = () => Problem | null;

/** More pieces of work than this in a row are taken to be asking for each other without end. */
const MOST_WORK = 1000;
const ENDLESS_WORK = problem(
  "never-ends",
  `m.whenIdle work was still waiting after ${MOST_WORK} pieces of it had run`,
  "Look for work that always asks for more.",
);

const isStop = (event: MachineEvent): boolean =>
  event.type === "activity" && (event.activity.kind === "stopping" || event.activity.kind === "alarm");

export class Session<Machine extends MachinePort = MachinePort> {
  readonly machine: Machine;
  readonly interpreter: Interpreter;
  readonly extensions: Extensions<Bundle>;
  private readonly warn: (problem: Problem) => void;
  /** The piece that `takeWork` gave last, unless a stop has dropped it. */
  private taken: (() => void) | undefined;

  private constructor(
    machine: Machine,
    interpreter: Interpreter,
    extensions: Extensions<Bundle>,
    options: SessionOptions,
  ) {
    this.machine = machine;
    this.interpreter = interpreter;
    this.extensions = extensions;
    this.warn = options.onWarning;
    machine.background = {
      get dueS() {
        return extensions.dueS;
      },
      run: (events) => {
        // The extensions hear only of a stop that ends a run. One between runs, as of a jog, drops their work as well.
        if (events.some(isStop) && !machine.stopped()) this.dropWork();
        extensions.run(events);
      },
    };
  }

  static async on<Machine extends MachinePort>(machine: Machine, options: SessionOptions): Promise<Session<Machine>> {
    const { profile, bundle, virtual, writable, onWarning } = options;
    const interpreter = createInterpreter({
      machine,
      settings: profile.settings,
      hooks: createHooks(),
      ...(await loadDialects(profile, options.dialect)),
      restarts,
      dir: profile.dir,
      writeLogs: writable,
      onWarning,
      suggestDialect,
    });
    const extensions = await loadExtensions({
      bundle,
      interpreter,
      profile,
      engine: options.engine ?? profile.settings.sandbox.engine,
      virtual,
      writable,
      onProblem: onWarning,
      onLog: options.onLog,
      onChange: options.onChange ?? (() => {}),
    });
    return new Session(machine, interpreter, extensions, options);
  }

  /** Takes the machine, runs `body`, and gives it back at rest. Returns what went wrong; never throws. */
  perform(body: () => void): Problem | null {
    try {
      this.machine.begin();
    } catch (error) {
      return problemOf(error);
    }
    let failure: Problem | null = null;
    try {
      this.interpreter.restart();
      body();
    } catch (error) {
      // A stop reaches the interpreter at the line it had read ahead to, which is not where the machine stopped.
      if (error instanceof Stop && !error.problem.calledFrom) return this.end(error.problem) ?? error.problem;
      failure = problemOf(error);
    }
    const stop = this.end(failure);
    return failure ?? stop;
  }

  runJob(source: Source, options: ProgramOptions = {}): Problem | null {
    const { interpreter, machine } = this;
    const file = "path" in source ? (source.name ?? source.path) : source.name;
    const { job } = interpreter.hooks;
    let endIsOwed = false;
    const failure = this.perform(() => {
      endIsOwed = true;
      job.start.call({ file });
      interpreter.runProgram(source, options);
      interpreter.wait({ type: "idle" });
      endIsOwed = false;
      job.end.call({ file, error: null });
    });
    if (!failure) return null;
    const line = machine.status().line;
    const error = failure.file === null && endIsOwed && line > 0 ? { ...failure, file, line } : failure;
    try {
      if (endIsOwed) job.end.call({ file, error });
    } catch (inHook) {
      this.warn(problemOf(inHook));
    }
    return error;
  }

  /** Runs the profile's start-up or shut-down macros. */
  runLifecycle(kind: "startUp" | "shutDown"): Problem | null {
    return this.extensions.has(kind) ? this.perform(() => this.extensions[kind]()) : null;
  }

  /** The next piece of `m.whenIdle` work, if there is one and the machine is free for it. */
  takeWork(): Work | undefined {
    const { machine } = this;
    const { kind } = machine.status().activity;
    if (kind === "alarm") this.dropWork();
    if (kind !== "idle" || machine.phase().kind === "startStopped") return undefined;
    this.taken = this.extensions.takePending();
    return this.taken && (() => this.perform(() => this.runTaken()));
  }

  /** Runs `m.whenIdle` work until none is left. Returns the first failure; any others are warnings. */
  finishWork(): Problem | null {
    let first: Problem | null = null;
    for (let count = 0, work = this.takeWork(); work; count++, work = this.takeWork()) {
      if (count === MOST_WORK) {
        this.dropWork();
        return first ?? ENDLESS_WORK;
      }
      const failure = work();
      if (first && failure) this.warn(failure);
      first ??= failure;
    }
    return first;
  }

  dispose(): void {
    this.machine.background = null;
    this.extensions.dispose();
  }

  /** Nothing moves by itself after a stop, so work that a hook asks for in answer to the stop is dropped too. */
  private end(failure: Problem | null): Problem | null {
    const stop = this.machine.end(failure);
    if (stop) this.dropWork();
    return stop;
  }

  /** The wait brings the news of any stop that came between the taking of the work and the beginning of its run. */
  private runTaken(): void {
    this.interpreter.wait({ type: "idle" });
    this.taken?.();
  }

  private dropWork(): void {
    do this.taken = this.extensions.takePending();
    while (this.taken);
  }
}
