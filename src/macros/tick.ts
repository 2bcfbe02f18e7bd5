// A plugin's tick, in a small sandbox beside motion. It is always QuickJS, whose budget is counted in CPU time, so
// that a busy computer is never taken for a slow tick. The frame lies in a buffer that both sides share.
import * as z from "zod";
import type { MachineSettings, Tick, TickFrame, TickLoader, TickSource } from "../kernel/index.ts";
import type { Profile } from "../profile/load.ts";
import { AXES } from "../values/axes.ts";
import type { Json } from "../values/json.ts";
import { Fault } from "../values/problem.ts";
import type { Bundle, Plugin, Program } from "./compile/bundle.ts";
import { installTick, type TickLayout } from "./guest/tick.ts";
import { checkEffect, demand, type Refusals, refusalsOf } from "./host/permissions.ts";
import { calendarMs, noMember, SEED, signalName } from "./host/shared.ts";
import { Budget } from "./sandbox/budget.ts";
import { argumentsOf, flag, text } from "./sandbox/check.ts";
import { type Engine, loadEngine } from "./sandbox/engine.ts";
import { type CallHandler, Guest, overBudget } from "./sandbox/guest.ts";

const MEMORY_MB = 16;
const MAX_FEED_SCALE = 2;
/** A slow built-in cannot be interrupted, and looks like a busy computer until it has been so many ticks in a row. */
const MAX_LATE_TICKS = 10;

type TickProgram = Pick<Plugin, "settings" | "permissions" | "granted"> & { code: Program };

export function tickSourceOf(name: string, { tick, settings, permissions, granted }: Plugin): TickSource | null {
  if (!tick) return null;
  const program: TickProgram = { code: tick.program, settings, permissions, granted };
  return { plugin: name, values: tick.shared, program: program as unknown as Json };
}

function layOut(machine: MachineSettings, shared: string[]): TickLayout & { length: number } {
  let length = 0;
  const place = <Key extends string>(keys: readonly Key[]) =>
    Object.fromEntries(keys.map((key) => [key, length++])) as Record<Key, number>;
  const scalars = place(["t", "speedMmS", "requestedMmS", "spindleOn", "held", "feedScale", "hold"]);
  const axes = AXES.filter((axis) => machine.axes[axis]);
  const tables = {
    position: place(axes),
    offset: place(axes),
    offsetTarget: place(axes),
    inputs: place(Object.keys(machine.inputs)),
    outputs: place(Object.keys(machine.outputs)),
    analogInputs: place(Object.keys(machine.analog_inputs)),
    shared: place(shared),
  };
  return { scalars, tables, length };
}

const outputArgs = argumentsOf({ name: z.string(), on: flag });
const analogArgs = argumentsOf({ name: z.string(), value: z.number() });
const interruptArgs = argumentsOf({ kind: z.enum(["hold", "stop"]), message: text });

class GuestTick implements Tick {
  private readonly name: string;
  private readonly profile: Profile;
  private readonly virtual: boolean;
  private readonly refusals: Refusals;
  private readonly layout: TickLayout;
  /** For each axis: its index in a position, and the places of its position, offset and target. */
  private readonly axes: number[][];
  private readonly guest: Guest;
  private frame: TickFrame | null = null;
  private lateTicks = 0;

  constructor(engine: Engine, source: TickSource, { profile, virtual }: TickOptions) {
    const { code, settings, ...rights } = source.program as unknown as TickProgram;
    const { length, ...layout } = layOut(profile.settings, Object.keys(source.values));
    const { position, offset, offsetTarget } = layout.tables;
    this.name = source.plugin;
    this.profile = profile;
    this.virtual = virtual;
    this.refusals = refusalsOf(source.plugin, rights);
    this.layout = layout;
    this.axes = AXES.flatMap((axis, i) =>
      axis in position ? [[i, position[axis], offset[axis], offsetTarget[axis]]] : [],
    );
    const seed = virtual ? SEED : null;
    this.guest = Guest.start({
      engine,
      program: code,
      install: installTick,
      shape: layout,
      seed,
      sharedLength: length,
    });
    try {
      this.guest.enter(this.handlerFor(profile.settings.sandbox.background_cpu_s * 1000, "background_cpu_s"), [
        "load",
        code.entry,
        settings,
      ]);
    } catch (error) {
      this.dispose();
      throw this.attribute(error);
    }
  }

  run(frame: TickFrame): void {
    this.frame = frame;
    try {
      this.write(frame, this.guest.shared);
      const handler = this.handlerFor(this.profile.settings.sandbox.tick_cpu_ms, "tick_cpu_ms");
      const startMs = performance.now();
      this.guest.enter(handler);
      this.lateTicks = performance.now() - startMs > handler.budget.limitMs ? this.lateTicks + 1 : 0;
      if (this.lateTicks >= MAX_LATE_TICKS) throw overBudget(handler);
      this.read(frame, this.guest.shared);
    } catch (error) {
      throw this.attribute(error);
    }
  }

  dispose(): void {
    this.guest.dispose();
  }

  private attribute(error: unknown): unknown {
    if (error instanceof Fault) error.problem.message += ` (plugin "${this.name}", tick)`;
    return error;
  }

  private handlerFor(limitMs: number, budgetKey: string): CallHandler {
    return { budget: new Budget(limitMs), budgetKey, answer: this.answer };
  }

  private readonly answer = (name: string, args: unknown[], uncaught?: Fault): unknown => {
    const { frame, refusals, profile } = this;
    if (name === "clock") return calendarMs(this.virtual, frame?.t ?? 0);
    if (name === "noMember") throw noMember(args);
    if (name === "log") throw new Fault("script", "a tick cannot log", { remedy: "Share a number with the plugin." });
    if (!frame) throw new Fault("machine-busy", `tick.${name} cannot be used while the file is loading`);
    if (name === "output") {
      const given = outputArgs(args, "tick.output");
      checkEffect({ refusals, uncaught }, { type: "output", ...given, timing: "rest" });
      frame.setOutputs[signalName(profile.settings, "outputs", given.name)] = given.on;
    } else if (name === "setAnalog") {
      const given = analogArgs(args, "tick.setAnalog");
      checkEffect({ refusals, uncaught }, { type: "analog", ...given, timing: "rest" });
      frame.setAnalog[signalName(profile.settings, "analog_outputs", given.name)] = given.value;
    } else frame.interrupt = interruptArgs(args, "tick.interrupt");
    return undefined;
  };

  private write(frame: TickFrame, numbers: Float64Array): void {
    const { scalars, tables } = this.layout;
    numbers[scalars.t] = frame.t;
    numbers[scalars.speedMmS] = frame.speedMmS;
    numbers[scalars.requestedMmS] = frame.requestedMmS;
    numbers[scalars.spindleOn] = Number(frame.spindleOn);
    numbers[scalars.held] = Number(frame.held);
    numbers[scalars.feedScale] = frame.feedScale;
    numbers[scalars.hold] = Number(frame.hold);
    for (const axis of this.axes) {
      numbers[axis[1]] = frame.position[axis[0]];
      numbers[axis[2]] = frame.offset[axis[0]];
      numbers[axis[3]] = frame.offsetTarget[axis[0]];
    }
    for (const name in tables.inputs) numbers[tables.inputs[name]] = frame.inputs[name] ? 1 : 0;
    for (const name in tables.outputs) numbers[tables.outputs[name]] = frame.outputs[name] ? 1 : 0;
    for (const name in tables.analogInputs) numbers[tables.analogInputs[name]] = frame.analogInputs[name] ?? 0;
    for (const name in tables.shared) numbers[tables.shared[name]] = frame.values[name];
  }

  /** Everything is checked before the frame is changed. */
  private read(frame: TickFrame, numbers: Float64Array): void {
    const { scalars, tables } = this.layout;
    const [feedScale, hold] = [numbers[scalars.feedScale], numbers[scalars.hold] !== 0];
    let steers = feedScale !== frame.feedScale || hold !== frame.hold;
    let sum = 0;
    for (const axis of this.axes) {
      steers ||= numbers[axis[3]] !== frame.offsetTarget[axis[0]];
      sum += numbers[axis[3]];
    }
    for (const name in tables.shared) sum += numbers[tables.shared[name]];
    if (steers) demand(this.refusals, "motion", "change offsets or the feed from its tick");
    if (!Number.isFinite(sum)) throw new Fault("argument", "the tick set a number that is not finite");
    if (!(feedScale >= 0 && feedScale <= MAX_FEED_SCALE))
      throw new Fault("argument", `feedScale must be from 0 to ${MAX_FEED_SCALE}, not ${feedScale}`);
    frame.feedScale = feedScale;
    frame.hold = hold;
    for (const axis of this.axes) frame.offsetTarget[axis[0]] = numbers[axis[3]];
    for (const name in tables.shared) frame.values[name] = numbers[tables.shared[name]];
  }
}

export interface TickOptions {
  bundle: Bundle;
  profile: Profile;
  virtual: boolean;
}

/** For the machine. If the bundle has no tick, a virtual machine loads no engine, and a live one does not wait for it. */
export async function createTickLoader(options: TickOptions): Promise<TickLoader> {
  const ticks = options.bundle.units.filter(({ body }) => body.kind === "plugin" && body.tick).length;
  let engine: Engine | undefined;
  const prepareSandboxes = async (): Promise<void> => {
    engine ??= await loadEngine("quickjs", MEMORY_MB);
    await engine.prepare(ticks + 2);
  };
  if (ticks > 0) await prepareSandboxes();
  else if (!options.virtual) void prepareSandboxes();
  return (source) => {
    if (!engine) throw new Fault("sandbox", "no sandbox is ready for a tick", { remedy: "Start toolpost again." });
    void Promise.resolve().then(prepareSandboxes);
    return new GuestTick(engine, source, options);
  };
}
