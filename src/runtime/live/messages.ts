// What the three processes of a live machine say to each other.
import type { ScreenEvent } from "../../hooks/screen.ts";
import type {
  Capabilities,
  Command,
  Control,
  ControlState,
  MachineEvent,
  MachinePort,
  Observer,
  Reply,
  Request,
  Status,
  TickSource,
} from "../../kernel/index.ts";
import type { ExtensionsView } from "../../macros/extensions-api.ts";
import type { Bundle } from "../../macros/index.ts";
import type { Profile } from "../../profile/load.ts";
import type { Sourced } from "../../values/moves.ts";
import type { Problem } from "../../values/problem.ts";
import type { Choices } from "../session.ts";
import type { Task, TaskOutcome } from "./api.ts";

/** How many commands the job may have sent that the controller has not yet taken. */
export const WINDOW = 1024;

/** Milliseconds on a clock that all processes share. */
export const sharedClockMs = (): number => Number(process.hrtime.bigint()) / 1e6;

export interface Setup extends Choices {
  profile: Profile;
  bundle: Bundle;
}

export interface Hello {
  type: "hello";
  capabilities: Capabilities;
  status: Status;
  state: ControlState;
}

/** A process could not start; `usage` says that the profile or the command line is at fault. */
export interface Failed {
  type: "failed";
  problem: Problem;
  others: Problem[];
  usage: boolean;
}

type News = { type: "status"; status: Status } | { type: "event"; event: MachineEvent };

export type Watched = Exclude<keyof Observer, "event">;
export type Observation = {
  [Name in Watched]: { type: "observed"; name: Name; args: Parameters<Required<Observer>[Name]> };
}[Watched];

export type SupervisorToMotion =
  | { type: "start"; setup: Setup; address: string; watched: Watched[] }
  /** With no control, it only asks for all that has happened so far. */
  | { type: "control"; id: number; control: Control | null }
  | { type: "close" };

export type MotionToSupervisor =
  Hello | Failed | News | Observation | { type: "reply"; id: number; problem: Problem | null };

export type Call =
  /** Refused if the machine was stopped after `orderedAtMs`: a stop must not be overtaken by the start before it. */
  | { type: "begin"; orderedAtMs: number }
  | { type: "request"; request: Request & Sourced }
  | { type: "end"; failure: Problem | null }
  | { type: "immediately"; action: Parameters<MachinePort["immediately"]>[0] }
  | { type: "control"; control: Control }
  | { type: "setTick"; plugin: string; source: TickSource | null };

export type JobToMotion = Command | { type: "call"; id: number; call: Call };

export type MotionToJob =
  Hello | News | { type: "taken"; count: number } | { type: "reply"; id: number; reply: Reply | null };

export type SupervisorToJob =
  | { type: "setup"; setup: Setup; watch: boolean }
  | { type: "task"; id: number; task: Task; orderedAtMs: number }
  | { type: "screen"; event: ScreenEvent }
  | { type: "bundle"; bundle: Bundle };

export type JobToSupervisor =
  | Failed
  | { type: "ready"; view: ExtensionsView; lifecycle: ("startUp" | "shutDown")[] }
  | { type: "alive" }
  | { type: "view"; view: ExtensionsView; reloaded: boolean }
  | { type: "warning"; problem: Problem }
  /** The job process began a task of its own, whose id is 0. */
  | { type: "began" }
  | { type: "ended"; id: number; outcome: TaskOutcome };
