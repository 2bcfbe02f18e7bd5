// A session is the job's half of a machine: interpreter, hooks, macros and plugins, on whichever machine it is given.
import { suggestDialect } from "../dialects/index.ts";
import { createHooks } from "../hooks/index.ts";
import {
  createInterpreter,
  type Interpreter,
  type MachinePort,
  type ProgramOptions,
  type Source,
} from "../kernel/index.ts";
import type { Extensions } from "../macros/extensions-api.ts";
import { type Bundle, loadExtensions } from "../macros/index.ts";
import type { Profile } from "../profile/load.ts";
import { type Problem, problemOf, Stop } from "../values/problem.ts";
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

export class Session<Machine extends MachinePort = MachinePort> {
  readonly machine: Machine;
  readonly interpreter: Interpreter;
  readonly extensions: Extensions<Bundle>;
  private readonly warn: (problem: Problem) => void;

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
    machine.background = extensions;
  }

  static async on<Machine extends MachinePort>(machine: Machine, options: SessionOptions): Promise<Session<Machine>> {
    const { profile, bundle, virtual, writable, onWarning } = options;
    const interpreter = createInterpreter({
      machine,
      settings: profile.settings,
      hooks: createHooks(),
      ...(await loadDialects(profile, options.dialect)),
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
      if (error instanceof Stop && !error.problem.calledFrom) return this.machine.end(error.problem) ?? error.problem;
      failure = problemOf(error);
    }
    const stop = this.machine.end(failure);
    return failure ?? stop;
  }

  runJob(source: Source, options: ProgramOptions = {}): Problem | null {
    const { interpreter, machine } = this;
    const file = "path" in source ? (source.name ?? source.path) : source.name;
    const { job } = interpreter.hooks;
    let endIsOwed = false;
    const problem = this.perform(() => {
      endIsOwed = true;
      job.start.call({ file });
      interpreter.runProgram(source, options);
      interpreter.wait({ type: "idle" });
      endIsOwed = false;
      job.end.call({ file, error: null });
    });
    if (!problem) return null;
    const line = machine.status().line;
    const error = problem.file === null && endIsOwed && line > 0 ? { ...problem, file, line } : problem;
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

  dispose(): void {
    this.machine.background = null;
    this.extensions.dispose();
  }
}
