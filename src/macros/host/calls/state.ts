// The calls that read and change tools, offsets, variables and stored values.
import * as z from "zod";
import { AXES, ORIGIN } from "../../../kernel/axes.ts";
import { Fault } from "../../../kernel/problem.ts";
import type { StatePatch, Tool } from "../../../kernel/state.ts";
import type { MachineInfo, Modes } from "../../api/values.ts";
import { json } from "../../sandbox/check.ts";
import { demand } from "../permissions.ts";
import { named, unnamed } from "../points.ts";
import { publicOffset, SYSTEMS } from "../public.ts";
import type { Call, Site } from "../site.ts";
import {
  ANYWHERE,
  act,
  IN_STREAM,
  isQueued,
  LOADED,
  type Operations,
  OWNER,
  operation,
  point,
  stateOf,
} from "./define.ts";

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
function patch(site: Site, call: Call, changes: StatePatch): void {
  if (isQueued(call)) {
    site.interpreter.patch(changes);
    return;
  }
  const { kind } = site.interpreter.machine.status().activity;
  if ((kind !== "idle" && kind !== "alarm") || site.calls.some(isQueued)) {
    const remedy = "Do it in m.whenIdle.";
    throw new Fault("machine-busy", "background work cannot change tools or offsets while the machine is in use", {
      remedy,
    });
  }
  act(site, call, { type: "state", patch: changes });
}

function infoOf({ interpreter: { settings, machine }, profile }: Site): MachineInfo {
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
  "tool.current": operation(ANYWHERE, {}, (site, call) =>
    isQueued(call) ? site.interpreter.toolInSpindle() : stateOf(site, call).tool.current,
  ),
  "tool.selected": operation(ANYWHERE, {}, (site, call) => stateOf(site, call).tool.selected),
  info: operation(ANYWHERE, {}, infoOf),
  modes: operation(ANYWHERE, {}, (site, call) => {
    const { units, distance, plane, diameter, feedMode, feed, compensation, workSystem } = call.modes;
    const { toolOffset, speed } = stateOf(site, call).modes;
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
    return { ...scoped, speed, toolOffset: named(site, toolOffset) } satisfies Record<keyof Modes, unknown>;
  }),
};

export const state: Operations = {
  setTool: operation(OWNER, { number, measured: fields.optional() }, ({ interpreter }, call, { number, measured }) => {
    if (measured) demand(call.refusals, "motion", "change the tool table");
    interpreter.setTool(number, measured);
  }),
  forgetTool: operation(LOADED, {}, (site, call) => patch(site, call, { tool: { current: null } })),

  "tools.get": operation(ANYWHERE, { number }, (site, call, { number }) => stateOf(site, call).tools[number]),
  "tools.all": operation(ANYWHERE, {}, (site, call) => stateOf(site, call).tools),
  "tools.set": operation(LOADED, { number, fields }, (site, call, { number, fields }) => {
    if (isQueued(call)) return site.interpreter.updateTool(number, fields);
    const { tools, tool } = stateOf(site, call);
    if (number === tool.current && ["length_mm", "offset", "wear"].some((key) => key in fields)) {
      const message = "background work cannot change the offsets of the tool in the spindle";
      throw new Fault("machine-busy", message, { remedy: "Do it in m.whenIdle." });
    }
    const old: Tool = tools[number] ?? { length_mm: 0, diameter_mm: 0 };
    return patch(site, call, { tools: { [number]: { ...old, ...fields } } });
  }),
  "tools.delete": operation(LOADED, { number }, (site, call, { number }) =>
    patch(site, call, { tools: { [number]: null } }),
  ),

  "offsets.get": operation(ANYWHERE, { system: z.enum(SYSTEMS).optional() }, (site, call, { system }) => {
    const { offsets, modes } = stateOf(site, call);
    return publicOffset(
      site.interpreter.settings,
      offsets.work[system ? SYSTEMS.indexOf(system) : modes.workSystem] ?? { origin: ORIGIN, rotationDeg: 0 },
    );
  }),
  "offsets.set": operation(
    LOADED,
    {
      system: z.enum(SYSTEMS),
      offset: z.strictObject({ origin: point.default({}), rotationDeg: z.number().optional() }),
    },
    (site, call, { system, offset }) => {
      const { work } = stateOf(site, call).offsets;
      const index = SYSTEMS.indexOf(system);
      const origin = unnamed(site, offset.origin, work[index].origin);
      const rotationDeg = offset.rotationDeg ?? work[index].rotationDeg;
      patch(site, call, { offsets: { work: work.with(index, { origin, rotationDeg }) } });
    },
  ),

  "vars.get": operation(ANYWHERE, { name: variable }, ({ interpreter }, _, { name }) => interpreter.getVariable(name)),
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
