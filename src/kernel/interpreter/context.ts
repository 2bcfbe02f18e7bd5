import type { Hooks } from "../../hooks/index.ts";
import { AXES, ORIGIN, type Position } from "../../values/axes.ts";
import type { Json } from "../../values/json.ts";
import type { Action, Answers, Request } from "../commands.ts";
import type { MachinePort } from "../machine-port.ts";
import { type ControlState, type StatePatch, startState } from "../state.ts";
import type { Status } from "../status.ts";
import type { Block } from "./block.ts";
import { checkEffect } from "./checks.ts";
import type { Dialect, TipKinematics } from "./dialect.ts";
import { LIMITS } from "./limits.ts";
import { Logs } from "./logs.ts";
import type { Modes } from "./modes.ts";
import { Compensation } from "./moving/compensation.ts";
import { Coordinates } from "./moving/coordinates.ts";
import { Motion } from "./moving/motion.ts";
import { Path } from "./moving/path.ts";
import type { InterpreterOptions } from "./options.ts";
import { Claims } from "./running/claims.ts";
import { Flow } from "./running/flow.ts";
import type { Replay } from "./running/replay.ts";
import { Scopes } from "./running/scopes.ts";
import { Spindle } from "./spindle.ts";
import { type Ahead, Stream } from "./stream.ts";
import { Tools } from "./tools.ts";
import { Variables } from "./variables.ts";

const movesZero = ({ offsets, modes }: StatePatch) =>
  offsets !== undefined ||
  (modes !== undefined && ("workSystem" in modes || "toolOffset" in modes || "transforms" in modes || "own" in modes));

const same = (a: unknown, b: unknown) => a === b || (typeof a === "object" && JSON.stringify(a) === JSON.stringify(b));

/** The interpreter from the inside: what every code is given. Its functions may be taken out and called alone. */
export class Context {
  readonly options: InterpreterOptions;
  readonly machine: MachinePort;
  readonly hooks: Hooks;
  readonly settings: InterpreterOptions["settings"];
  /** The read-ahead state. Change it only through `patch` and `setModes`. */
  readonly state: ControlState = startState();
  readonly ahead: Ahead = {
    point: ORIGIN,
    tip: ORIGIN,
    joints: ORIGIN,
    spindle: { state: "off", rpm: 0 },
    outputs: {},
    compensation: null,
  };
  coordinates = new Coordinates(this.state, ORIGIN);
  kinematics: TipKinematics | null = null;
  /** Set while a program is replayed without moving. */
  replay: Replay | null = null;

  readonly stream = new Stream(this);
  readonly compensation = new Compensation(this);
  readonly spindle = new Spindle(this);
  readonly tools = new Tools(this);
  readonly variables = new Variables(this);
  readonly claims = new Claims(this);
  readonly scopes = new Scopes(this);
  readonly logs = new Logs(this);
  readonly flow: Flow;
  readonly motion: Motion;
  readonly path: Path;
  private readonly warned = new Set<string>();

  /** A `mirror` only shows the executed state: it shares that state, and never waits. */
  private readonly role: "runner" | "mirror";

  constructor(options: InterpreterOptions, role: "runner" | "mirror" = "runner") {
    this.role = role;
    this.options = options;
    this.machine = options.machine;
    this.hooks = options.hooks;
    this.settings = options.settings;
    this.flow = new Flow(this);
    this.motion = new Motion(this);
    this.path = new Path(this);
  }

  /** The line being run, and the dialect that it is in. */
  get words(): Block {
    return this.flow.frame.block;
  }

  get dialect(): Dialect {
    return this.flow.frame.dialect;
  }

  get modes(): Readonly<Modes> {
    return this.state.modes;
  }

  readonly emit = (action: Action): void => {
    if (action.type === "state") {
      this.patch(action.patch);
      return;
    }
    const { stream, ahead } = this;
    checkEffect(action, this.settings, this.machine.capabilities);
    const command = stream.stamp(action);
    stream.guard?.(command);
    stream.action(command);
    if (action.type === "output") ahead.outputs = { ...ahead.outputs, [action.name]: action.on };
    else if (action.type === "spindle") ahead.spindle = { state: action.state, rpm: action.rpm };
    else if (action.type === "dwell" && action.seconds > 0) stream.progress++;
  };

  readonly patch = (patch: StatePatch): void => {
    const { stream, scopes } = this;
    const shown = scopes.depth > 0 ? scopes.visiblePart(patch) : patch;
    const command = shown && { type: "state" as const, patch: shown, line: stream.line, block: stream.block };
    if (command) stream.guard?.(command);
    stream.change(patch);
    if (movesZero(patch)) this.followZero();
    if (command) stream.action(command);
  };

  /** Sends only what changes. */
  readonly setModes = (wanted: Partial<Modes>): void => {
    let modes: Record<string, unknown> | undefined;
    for (const name in wanted) {
      const key = name as keyof Modes;
      if (same(wanted[key], this.state.modes[key])) continue;
      modes ??= {};
      modes[key] = wanted[key];
    }
    if (modes) this.patch({ modes });
  };

  /** Sets one of the dialect's private modes; null removes it. */
  readonly setOwn = (key: string, value: Json): void => {
    const { [key]: _, ...others } = this.modes.own;
    this.setModes({ own: value === null ? others : { ...others, [key]: value } });
  };

  readonly wait = <R extends Request>(request: R): Answers[R["type"]] => {
    const { stream, machine } = this;
    checkEffect(request, this.settings, machine.capabilities);
    const stamped = stream.stamp(request);
    stream.guard?.(stamped);
    this.compensation.flush();
    if (this.replay) return this.replay.answer(request);
    if (request.type !== "probe") this.path.rollOver();
    stream.commit();
    stream.landing?.land();
    if (request.type !== "idle") stream.progress++;
    this.variables.disturb();
    try {
      return machine.wait<R>(stamped);
    } finally {
      if (!machine.stopped()) this.followMachine(request.type === "probe" || request.type === "home");
    }
  };

  /** Waits for motion, and gives the machine's inputs and position. */
  readonly read = (): Status => {
    if (this.role === "runner") this.wait({ type: "read" });
    return this.machine.status();
  };

  /** Stops for the operator. Under cutter compensation, that is at the true end of the move before. */
  readonly pause = (reason: "program" | "optional" | "tool", text?: string): void => {
    const request = this.stream.stamp({ type: "pause", reason, text });
    const pause = () => {
      const { line, block } = this.stream;
      Object.assign(this.stream, { line: request.line, block: request.block });
      this.wait(request);
      Object.assign(this.stream, { line, block });
    };
    if (!this.compensation.hold(pause)) pause();
  };

  readonly message = (text: string): void => this.emit({ type: "message", text });

  /** Each warning is given once in a run. */
  readonly warn = (code: string, message: string, remedy?: string): void => {
    if (this.warned.has(message) || this.warned.size >= LIMITS.problems) return;
    this.warned.add(message);
    this.options.onWarning({ file: null, line: null, ...this.flow.place(), code, message, remedy });
  };

  /** Runs guest code in the middle of a line: what the line has done so far stands. */
  callOut<T>(body: () => T): T {
    this.stream.commit();
    this.variables.disturb();
    return body();
  }

  /** Starts again from what the machine has really done. */
  restart(): void {
    this.warned.clear();
    this.stream.reset();
    this.adoptMachine();
  }

  /** Takes the executed state and position in place of what was read ahead or replayed. */
  adoptMachine(): void {
    const { machine, ahead } = this;
    Object.assign(this.state, this.role === "mirror" ? machine.state() : structuredClone(machine.state()));
    const { position, spindle, outputs } = machine.status();
    ahead.spindle = { state: spindle.state, rpm: spindle.rpm };
    ahead.outputs = { ...outputs };
    ahead.compensation = this.replay = null;
    this.reframe();
    this.standAt(position);
    this.stream.settle();
  }

  /** The tool is here, in machine coordinates. */
  standAt(position: Position): void {
    const { ahead } = this;
    ahead.joints = position.slice();
    ahead.tip = this.kinematics?.tipOf(ahead.joints) ?? ahead.joints;
    ahead.point = this.coordinates.toProgram(ahead.tip);
  }

  /** A position of the machine in program coordinates. */
  toProgram(position: Position): Position {
    return this.coordinates.toProgram(this.kinematics?.tipOf(position) ?? position);
  }

  /** The reverse, for a point near the tool. */
  toMachine(point: Position): Position {
    const { kinematics, ahead, stream } = this;
    const to = this.coordinates
      .toMachine(point)
      .map((value, axis) => (Math.abs(value - ahead.tip[axis]) < 1e-9 ? ahead.tip[axis] : value));
    const move = { type: "rapid", to, blend: 0, overrides: "free", line: stream.line, block: stream.block } as const;
    return kinematics?.jointMoves(move, ahead.tip, ahead.joints).at(-1)?.to ?? to;
  }

  reframe(): void {
    this.kinematics = this.options.dialect.kinematics?.(this) ?? null;
    this.coordinates = new Coordinates(this.state, this.kinematics ? ORIGIN : this.modes.toolOffset);
  }

  /** The tool stays where it is, and so its program coordinates change. */
  followZero(): void {
    const { coordinates, kinematics, ahead } = this;
    this.reframe();
    if (kinematics === this.kinematics && coordinates.equals(this.coordinates)) return;
    this.compensation.refuse("changing an offset or a transform");
    if (kinematics || this.kinematics) this.standAt(ahead.joints);
    else ahead.point = this.coordinates.toProgram(coordinates.toMachine(ahead.point));
    if (this.modes.speedMode === "surface") this.spindle.update();
  }

  /** A machine that is within a step of where it was sent is there: rounding must not creep into the program. */
  private followMachine(moved: boolean): void {
    const { position } = this.machine.status();
    const step = (axis: number) => 1 / (this.settings.axes[AXES[axis]]?.steps_per_unit ?? 1);
    if (!moved && position.every((value, axis) => Math.abs(value - this.ahead.joints[axis]) <= step(axis))) return;
    this.standAt(position);
    this.stream.commit();
  }
}
