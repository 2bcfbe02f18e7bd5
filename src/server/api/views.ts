// Everything a client is told. All of it is JSON, in mm, degrees, mm/min and seconds.
import type { Generated } from "../../generators/api.ts";
import type { ScreenValue, ShownPanel } from "../../hooks/screen.ts";
import type { Capabilities, Modes, Status, Tool, ToolState } from "../../kernel/index.ts";
import type { ExtensionsView } from "../../macros/extensions-api.ts";
import type { ProfileSettings } from "../../profile/schema/index.ts";
import type { Outcome } from "../../runtime/outcome.ts";
import type { Axis, Point } from "../../values/axes.ts";
import type { Problem } from "../../values/problem.ts";
import type { Totals } from "../store.ts";

export interface MachineView extends Pick<ProfileSettings["screen"], "language" | "units" | "buttons" | "hotkeys"> {
  name: string;
  dialect: string;
  axes: { name: Axis; rotary: boolean; min: number; max: number; maxFeed: number }[];
  spindleType: "spindle" | "torch" | "laser";
  maxRpm: number;
  capabilities: Capabilities;
  /** A bundled profile: its macros cannot be saved. */
  readOnly: boolean;
  profileFolder: string;
  jobsFolder: string;
  maxUploadBytes: number;
}

export interface Progress {
  /** Index of the toolpath's point that the tool is heading for. */
  point: number;
  /** Of the rehearsed time, 0 to 1. */
  share: number;
  leftS: number;
}

type Told = "activity" | "homed" | "line" | "speedMmMin" | "spindle" | "overrides" | "optionalStop" | "singleBlock";

export interface StatusView extends Pick<Status, Told | "t"> {
  machine: Point;
  work: Point;
  toGo: Point;
  /** Of the running job. */
  elapsedS: number | null;
  /** `share` and `leftS` only cover what was rehearsed. */
  progress: Progress | null;
}

export type IoView = Pick<Status, "inputs" | "outputs" | "analogInputs" | "analogOutputs">;

export interface ModesView extends Pick<Modes, "units" | "diameter" | "workSystem" | "feed" | "speed"> {
  /** The modal G codes in force, by their `linuxcnc` names. */
  codes: string[];
  toolOffset: Point;
  tool: ToolState;
}

export interface OffsetsView {
  work: { origin: Point; rotationDeg: number }[];
  shift: Point;
  shiftActive: boolean;
  g28: Point;
  g30: Point;
}

/** `extents` are in machine coordinates. */
export interface RehearsalReport extends Pick<Outcome, "errors" | "warnings" | "seconds" | "extents" | "tools"> {
  /** False if it did not reach the job's end, so that the other fields cover only the start. */
  complete: boolean;
}

export type RehearsalView = { state: "running"; share: number } | ({ state: "done" } & RehearsalReport);

export interface JobView {
  name: string;
  bytes: number;
  lines: number;
  blockDelete: boolean;
  /** Changes whenever the program's text may have. */
  textVersion: string;
  /** Changes with each new toolpath; null while there is none. */
  toolpathVersion: string | null;
  rehearsal: RehearsalView;
}

export interface TrialResult extends RehearsalReport {
  messages: string[];
  /** The toolpath, thinned: x, y and z of each point, and the kind of the move that ends there. */
  points: number[];
  kinds: number[];
}

/** The program itself stays on the server; `preview` is null if it was stored as a job. */
export type GeneratedView =
  | Exclude<Generated, { outcome: "program" }>
  | (Pick<Generated, "notices" | "log"> & { outcome: "program"; preview: TrialResult | null });

export interface InterruptionView {
  name: string;
  line: number;
  unchanged: boolean;
  loaded: boolean;
}

export type LogEntry = { id: number; at: number } & (
  | { kind: "alarm" | "error" | "warning" | "stopped"; problem: Problem }
  | { kind: "message" | "mdi" | "offset" | "started" | "finished" | "reloaded"; text: string }
);

export interface StatisticsView extends Totals {
  sessionS: number;
}

/** The state, in sections. Each is sent whole when it changes. */
export interface Sections {
  machine: MachineView;
  status: StatusView;
  io: IoView;
  modes: ModesView;
  offsets: OffsetsView;
  tools: Record<number, Tool>;
  /** What has taken the machine. */
  task: string | null;
  job: JobView | null;
  interrupted: InterruptionView | null;
  macros: ExtensionsView["macros"];
  plugins: ExtensionsView["plugins"];
  panels: Omit<ShownPanel, "values">[];
  /** By `plugin/panel`, then by control. */
  panelValues: Record<string, Record<string, ScreenValue>>;
  history: string[];
  locked: boolean;
  statistics: StatisticsView;
}

export type Ownership = "yours" | "taken" | "free";

export interface State extends Sections {
  control: Ownership;
  /** Over the WebSocket, only the entries that the client has not had yet. */
  log: LogEntry[];
}

export type Reply = { ok: true } | { ok: false; error: Problem };

export type ServerMessage = { type: "state"; state: Partial<State> } | ({ type: "reply"; id: number | null } & Reply);

export interface JobFile {
  name: string;
  bytes: number;
  modifiedAt: number;
  /** An example that comes with a bundled profile. */
  readOnly: boolean;
}

export interface SourceFile {
  name: string;
  text: string;
  version: string;
}

/** The close code of a socket whose client id has connected again elsewhere. */
export const REPLACED = 4001;
