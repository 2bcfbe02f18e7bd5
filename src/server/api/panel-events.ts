// A plugin only gets events for controls that it has declared, with values that its declaration allows.
import type { Control, ScreenValue } from "../../hooks/screen.ts";
import type { LiveMachine } from "../../runtime/live/api.ts";
import { Fault } from "../../values/problem.ts";

type Address = { plugin: string; panel: string; id: string };

export function declared<Type extends Control["type"]>(machine: LiveMachine, type: Type, address: Address) {
  const { plugin, panel, id } = address;
  const shown = machine.extensions.panels.find((each) => each.plugin === plugin && each.id === panel);
  const control = shown?.controls.find((each) => each.id === id && each.type === type);
  if (!control) throw new Fault("not-found", `plugin ${plugin} has no ${type} "${id}" on a panel "${panel}"`);
  return control as Extract<Control, { type: Type }>;
}

export function checkValue(field: Extract<Control, { type: "field" }>, value: ScreenValue): void {
  const refuse = (rule: string) => new Fault("bad-request", `"${field.id}" must be ${rule}`);
  if (typeof value !== typeof field.value) throw refuse(`a ${typeof field.value}`);
  if (field.choices && !field.choices.includes(String(value))) throw refuse(`one of ${field.choices.join(", ")}`);
  if (typeof value !== "number") return;
  if (field.min !== undefined && value < field.min) throw refuse(`at least ${field.min}`);
  if (field.max !== undefined && value > field.max) throw refuse(`at most ${field.max}`);
}
