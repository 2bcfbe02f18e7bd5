// The calls that read and change tools, offsets, variables and stored values.
import * as z from "zod";
import type { StatePatch, Tool } from "../../../kernel/index.ts";
import { AXES, ORIGIN } from "../../../values/axes.ts";
import { Fault } from "../../../values/problem.ts";
import type { MachineInfo, Modes } from "../../api/values.ts";
import { json } from "../../sandbox/check.ts";
import { type Call, type Environment, isQueued } from "../environment.ts";
import { demand } from "../permissions.ts";
import { named, point, unnamed } from "../points.ts";
import { publicOffset, SYSTEMS } from "../public.ts";
import { ANYWHERE, act, IN_STREAM, LOADED, type Operations, OWNER, operation, stateOf } from "./define.ts";

const number = z.int().min(0).max(99_999_999);
const size = z.number().nonnegative();
const short = z.string().max(200);
const fields = z
  .strictObject({
    length_mm: z.number(),
    diameter_mm: size,
    name: short,
    pocket: number,
    offset: point,
    wear: point,
    orientation: z.int().min(0).max(9),
    front_angle: z.number(),
    back_angle: z.number(),
    life_s: size,
    used_s: size,
    sister: number,
    data: z.record(short, z.union([z.number(), short, z.boolean()])),
  })
  .partial();
const variable = z.union([z.int().nonnegative(), short], "it must be a whole number or a name");
const key = short.min(1);
const fileName = z
  .string()
  .regex(/^[\p{L}\p{N}_][\p{L}\p{N}_ .-]{0,99}$/u, "it must be a plain file name, with no folder");

/** Background work may not change what a running job has already read ahead. */
function patch(env: Environment, call: Call, changes: StatePatch): void {
  if (isQueued(call)) {
    env.interpreter.patch(changes);
    return;
  }
  const { kind } = env.interpreter.machine.status().activity;
  if ((kind !== "idle" && kind !== "alarm") || env.calls.some(isQueued)) {
    const remedy = "Do it in m.whenIdle.";
    throw new Fault("machine-busy", "background work cannot change tools or offsets while the machine is in use", {
      remedy,
    });
  }
  act(env, call, { type: "state", patch: changes });
}

function infoOf({ interpreter: { settings, machine }, profile }: Environment): MachineInfo {
  const limits = AXES.flatMap((axis) => {
    if (!settings.axes[axis]) return [];
    const { min, max, max_speed, max_accel, max_jerk, steps_per_unit, roll_over } = settings.axes[axis];
    return [[axis, { min, max, max_speed, max_accel, max_jerk, steps_per_unit, roll_over }]];
  });
  const { type, min_rpm, max_rpm } = settings.spindle;
  const { probe, homing, syncOutputs, spindleSync, tick, queueS } = machine.capabilities;
  return {
    name: profile.settings.name,
    axes: Object.fromEntries(limits),
    spindle: { type, min_rpm, max_rpm },
    inputs: Object.keys(settings.inputs),
    outputs: Object.keys(settings.outputs),
    onStop: Object.fromEntries(Object.entries(settings.outputs).map(([name, { on_stop }]) => [name, on_stop])),
    analogInputs: Object.keys(settings.analog_inputs),
    analogOutputs: Object.keys(settings.analog_outputs),
    queueS,
    capabilities: { probe, homing, syncOutputs, spindleSync, tick },
  };
}

export const properties: Operations = {
  "tool.current": operation(ANYWHERE, {}, (env, call) =>
    isQueued(call) ? env.interpreter.readAhead.toolInSpindle() : stateOf(env, call).tool.current,
  ),
  "tool.selected": operation(ANYWHERE, {}, (env, call) => stateOf(env, call).tool.selected),
  info: operation(ANYWHERE, {}, infoOf),
  modes: operation(ANYWHERE, {}, (env, call) => {
    const { units, distance, plane, diameter, feedMode, feed, compensation, workSystem } = call.modes;
    const { toolOffset, speed } = stateOf(env, call).modes;
    const scoped = {
      units,
      distance,
      plane,
      diameter,
      feedMode,
      feed,
      compensation,
      workSystem: SYSTEMS[workSystem] ?? "G54",
    };
    return { ...scoped, speed, toolOffset: named(env, toolOffset) } satisfies Record<keyof Modes, unknown>;
  }),
};

export const state: Operations = {
  setTool: operation(OWNER, { number, measured: fields.optional() }, ({ interpreter }, call, { number, measured }) => {
    if (measured) demand(call.refusals, "motion", "change the tool table");
    interpreter.setTool(number, measured);
  }),
  forgetTool: operation(LOADED, {}, (env, call) => patch(env, call, { tool: { current: null } })),

  "tools.get": operation(ANYWHERE, { number }, (env, call, { number }) => stateOf(env, call).tools[number]),
  "tools.all": operation(ANYWHERE, {}, (env, call) => stateOf(env, call).tools),
  "tools.set": operation(LOADED, { number, fields }, (env, call, { number, fields }) => {
    if (isQueued(call)) return env.interpreter.updateTool(number, fields);
    const { tools, tool } = stateOf(env, call);
    if (number === tool.current && ["length_mm", "offset", "wear"].some((key) => key in fields)) {
      const message = "background work cannot change the offsets of the tool in the spindle";
      throw new Fault("machine-busy", message, { remedy: "Do it in m.whenIdle." });
    }
    const old: Tool = tools[number] ?? { length_mm: 0, diameter_mm: 0 };
    return patch(env, call, { tools: { [number]: { ...old, ...fields } } });
  }),
  "tools.delete": operation(LOADED, { number }, (env, call, { number }) =>
    patch(env, call, { tools: { [number]: null } }),
  ),

  "offsets.get": operation(ANYWHERE, { system: z.enum(SYSTEMS).optional() }, (env, call, { system }) => {
    const { offsets, modes } = stateOf(env, call);
    return publicOffset(
      env.interpreter.settings,
      offsets.work[system ? SYSTEMS.indexOf(system) : modes.workSystem] ?? { origin: ORIGIN, rotationDeg: 0 },
    );
  }),
  "offsets.set": operation(
    LOADED,
    {
      system: z.enum(SYSTEMS),
      offset: z.strictObject({ origin: point.default({}), rotationDeg: z.number().optional() }),
    },
    (env, call, { system, offset }) => {
      const { work } = stateOf(env, call).offsets;
      const index = SYSTEMS.indexOf(system);
      const origin = unnamed(env, offset.origin, work[index].origin);
      const rotationDeg = offset.rotationDeg ?? work[index].rotationDeg;
      patch(env, call, { offsets: { work: work.with(index, { origin, rotationDeg }) } });
    },
  ),

  "vars.get": operation(ANYWHERE, { name: variable }, ({ interpreter }, _, { name }) =>
    interpreter.readAhead.variable(name),
  ),
  "vars.set": operation(IN_STREAM, { name: variable, value: z.number() }, ({ interpreter }, _, { name, value }) =>
    interpreter.setVariable(name, value),
  ),

  "storage.get": operation(ANYWHERE, { key }, ({ storage }, call, { key }) =>
    storage.get(call.script.owner, key, isQueued(call)),
  ),
  "storage.keys": operation(ANYWHERE, {}, ({ storage }, call) => storage.keys(call.script.owner, isQueued(call))),
  "storage.set": operation(LOADED, { key, value: json }, ({ storage }, call, { key, value }) =>
    storage.set(call.script.owner, key, value ?? null, isQueued(call)),
  ),
  "storage.delete": operation(LOADED, { key }, ({ storage }, call, { key }) =>
    storage.set(call.script.owner, key, null, isQueued(call)),
  ),
  "storage.flush": operation(OWNER, {}, ({ interpreter }) => void interpreter.wait({ type: "idle", saved: true })),

  "files.read": operation(ANYWHERE, { name: fileName }, ({ files }, { script }, { name }) =>
    files.read(script.owner, name),
  ),
  "files.write": operation(LOADED, { name: fileName, text: z.string() }, ({ files }, { script }, { name, text }) =>
    files.write(script.owner, name, text, false),
  ),
  "files.append": operation(LOADED, { name: fileName, text: z.string() }, ({ files }, { script }, { name, text }) =>
    files.write(script.owner, name, text, true),
  ),
  "files.delete": operation(LOADED, { name: fileName }, ({ files }, { script }, { name }) =>
    files.delete(script.owner, name),
  ),
};
