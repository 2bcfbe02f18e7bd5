// A live machine as the supervisor process sees it: what `run --realtime` and the server are built on.
import type { ScreenEvent } from "../../hooks/screen.ts";
import type {
  Action,
  Capabilities,
  Control,
  ControlState,
  MachineEvent,
  ProgramOptions,
  StatePatch,
  Status,
} from "../../kernel/index.ts";
import type { ExtensionsView } from "../../macros/extensions-api.ts";
import type { Profile } from "../../profile/load.ts";
import type { Interruption } from "../../profile/state/journal.ts";
import type { Axis } from "../../values/axes.ts";
import type { Problem } from "../../values/problem.ts";

/** Something that takes the machine until it is done. One runs at a time. */
export type Task =
  | { type: "job"; path: string; blockDelete?: boolean; from?: ProgramOptions["from"] }
  /** In the machine's dialect; or, with `portable`, in `linuxcnc` with its modes scoped, as a macro's lines are. */
  | { type: "mdi"; text: string; portable?: boolean }
  | { type: "home"; axes: Axis[] }
  /** Changes offsets or tools. It is also taken while another task waits at a prompt. */
  | { type: "patch"; patch: StatePatch }
  | { type: "action"; action: Action }
  // The machine starts these itself: for a button or key, for a timer or trigger, and when it opens and closes.
  | { type: "screen"; event: ScreenEvent }
  // Given to `run`, `background` does all the `m.whenIdle` work that waits.
  | { type: "background" | "startUp" | "shutDown" };

export interface TaskOutcome {
  error: Problem | null;
  warnings: Problem[];
}

export type LiveEvent =
  | MachineEvent
  /** Every 20 ms, and on each change of activity. */
  | { type: "status"; status: Status }
  /** `outcome` is null when it starts. */
  | { type: "task"; task: Task; outcome: TaskOutcome | null }
  /** Macros, plugins or their panels changed; `reloaded` says that a saved file was the cause. */
  | { type: "extensions"; view: ExtensionsView; reloaded: boolean }
  /** The motion process has died, and this machine can only be closed. */
  | { type: "lost"; problem: Problem };

export interface LiveMachine {
  readonly profile: Profile;
  readonly capabilities: Capabilities;
  readonly status: Status;
  readonly state: ControlState;
  readonly extensions: ExtensionsView;
  readonly task: Task | null;
  /** The last job, if it did not finish: after a stop, an alarm or a power cut. */
  readonly interrupted: Interruption | null;
  /** Settles when the profile's start-up macro has ended. */
  readonly started: Promise<TaskOutcome>;
  /** Never rejects: a refusal, as when another task is running, is the outcome's `error`. */
  run(task: Task): Promise<TaskOutcome>;
  /**
   * Runs the task that `checked` gives, unless a stop or a hold comes first. Resolves once the task is under way, and
   * rejects with a `Fault` if it is refused.
   */
  start(checked: Promise<Task>): Promise<void>;
  /** Until `work` has settled, a stop also refuses every later task, and a hold makes the next one begin held. */
  reserve<Result>(work: () => Promise<Result>): Promise<Result>;
  /** Goes straight to the motion process. Resolves with the reason if it was refused. */
  control(control: Control): Promise<Problem | null>;
  /** While the machine is free, the event's taps may move it. */
  screen(event: ScreenEvent): void;
  /** Returns what removes the listener. */
  listen(listener: (event: LiveEvent) => void): () => void;
  /** Stops, runs the shut-down macro, applies the safe states and ends the processes. */
  close(): Promise<void>;
}
