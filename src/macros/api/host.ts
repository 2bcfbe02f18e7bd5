import type { Panel, ScreenValue } from "../../hooks/panel.ts";
import type { Machine } from "./machine.ts";
import type {
  Activity,
  AnalogInputName,
  AnalogOutputName,
  Axis,
  ButtonEvent,
  FieldEvent,
  InputName,
  Json,
  KeyEvent,
  MachineInfo,
  Move,
  OutputName,
  PanelEvent,
  Point,
  Position,
  ProbeMove,
  Problem,
  ProgrammedMove,
  ToolChange,
  Words,
} from "./values.ts";

/** Taps run in the order of their `stage` (default 0), then of their plugins' names, then as they were added. */
export type TapName =
  | string
  | {
      name: string;
      stage?: number;
      /** For a code that only notes something: it also runs while a job is replayed to start from a line. */
      replays?: boolean;
    };

export interface Hook<Args extends unknown[] = [], Result = unknown> {
  tap(name: TapName, run: (m: Machine, ...args: Args) => Result): void;
}

export interface HookMap<Key, Args extends unknown[], Result = unknown> {
  for(key: Key): Hook<Args, Result>;
}

/** A tap may return nothing, to leave things as they are. */
// biome-ignore lint/suspicious/noConfusingVoidType: a function with no return statement must fit
export type Optional<Value> = Value | undefined | void;

export interface ServiceHooks {
  for(name: string): { tap<Argument>(name: TapName, run: (m: Machine, argument: Argument) => unknown): void };
}

export interface Hooks {
  /** Owner: takes over a G or M code. */
  code: HookMap<string, [words: Words]>;
  toolchange: {
    /** Waterfall, inline: may name another tool for a `T` word. */
    select: Hook<[tool: number], Optional<number>>;
    before: Hook<[change: ToolChange]>;
    /** Owner: makes the change, and ends with `m.setTool`. The profile's `M6` macro comes first. */
    perform: Hook<[change: ToolChange]>;
    after: Hook<[change: ToolChange]>;
  };
  probe: {
    before: Hook<[move: ProbeMove]>;
    /** Waterfall: may correct the latched position, which is null after a miss. */
    after: Hook<[contact: Position | null, move: ProbeMove], Optional<Point | null>>;
    /** Owner: offers the service `probe.cycle.NAME`. */
    cycle: ServiceHooks;
  };
  job: {
    start: Hook<[job: { file: string }]>;
    /** After an error or a stop, it runs in the background. */
    end: Hook<[job: { file: string; error: Problem | null }]>;
  };
  /** Waterfall, inline: gets each programmed move, and may return the moves to make instead. Needs `motion`. */
  move: Hook<[move: ProgrammedMove], Optional<Move | Move[]>>;
  /** Bail, inline: the value of a named parameter that the program has not set. The name is in lower case. */
  parameter: Hook<[name: string], Optional<number>>;
  /** Inline: each comment of the job. */
  comment: Hook<[text: string]>;
  /** Owner: offers something for `m.call`. */
  service: ServiceHooks;
  machine: {
    startUp: Hook;
    shutDown: Hook;
    /** Background: the machine's activity changed. */
    state: Hook<[activity: Activity]>;
    /** Background: a stop or an alarm ended whatever was running. */
    stopped: Hook<[problem: Problem]>;
    /** Background: an input changed. */
    input: HookMap<InputName, [on: boolean]>;
  };
  /** A tap may move the machine if nothing else has it; otherwise it runs in the background. */
  screen: {
    button: Hook<[event: ButtonEvent]> & HookMap<string, [event: ButtonEvent]>;
    field: Hook<[event: FieldEvent]> & HookMap<string, [event: FieldEvent]>;
    panel: Hook<[event: PanelEvent]> & HookMap<string, [event: PanelEvent]>;
    key: Hook<[event: KeyEvent]> & HookMap<string, [event: KeyEvent]>;
  };
}

export interface PanelHandle {
  /** The present value of each control, by id; a field's is what the operator last entered. */
  get<Values = Record<string, ScreenValue>>(): Values;
  set(values: Record<string, ScreenValue>): void;
}

export interface Timer {
  cancel(): void;
}

/** What a plugin's default export gets. Everything that it adds is removed when it is unloaded. */
export interface Host<Settings = Record<string, Json>> {
  /** The plugin's table of `profile.toml`, checked against its manifest, with the defaults filled in. */
  readonly settings: Settings;
  readonly info: MachineInfo;
  /** Tap them while the default export runs. */
  readonly hooks: Hooks;
  /** Background tasks, on the machine's clock. */
  every(seconds: number, run: (m: Machine) => void): Timer;
  after(seconds: number, run: (m: Machine) => void): Timer;
  /** Shows a panel, or replaces the one of that id. */
  panel(panel: Panel): PanelHandle;
}

/** What the default export of a plugin's tick file gets, every millisecond. It is the same object each time. */
export interface Tick<Settings = Record<string, Json>, Shared = Record<string, number>> {
  readonly settings: Settings;
  /** The numbers that the manifest declares under `shared`. The plugin has them as `m.tick`. */
  readonly shared: Shared;
  /** Machine time in seconds. */
  readonly t: number;
  /** Commanded, in machine coordinates, without the offset channel. */
  readonly position: Readonly<Position>;
  readonly speedMmS: number;
  readonly requestedMmS: number;
  /** Where the offset channel is now. */
  readonly offset: Readonly<Position>;
  readonly inputs: Readonly<Record<InputName, boolean>>;
  readonly analogInputs: Readonly<Record<AnalogInputName, number>>;
  readonly outputs: Readonly<Record<OutputName, boolean>>;
  readonly spindleOn: boolean;
  /** Whether the operator holds the job. */
  readonly held: boolean;

  /** Where the offset channel should go; it gets there within its own limits. Needs `motion`. */
  readonly offsetTarget: Record<Axis, number>;
  /** Multiplies the feed, from 0 to 2. Needs `motion`. */
  feedScale: number;
  /** Holds the feed for as long as it is true, and applies no `on_hold` states. Needs `motion`. */
  hold: boolean;
  /** These need `outputs`. */
  output(name: OutputName, on: boolean): void;
  setAnalog(name: AnalogOutputName, value: number): void;
  /** Holds the job for the operator, or stops it, with this message. */
  interrupt(kind: "hold" | "stop", message: string): void;
}
