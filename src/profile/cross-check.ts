// What is wrong with a profile only when several of its keys are read together.
import type { ProfileSettings } from "./schema/index.ts";
import type { Finding } from "./schema-problems.ts";

function* axisFindings({ axes }: ProfileSettings): Iterable<Finding> {
  if (Object.keys(axes).length === 0) {
    yield { path: ["axes"], message: "the profile has no axes", remedy: "Add a table such as [axes.X]." };
  }
  for (const [name, { min, max }] of Object.entries(axes)) {
    if (min < max) continue;
    yield { path: ["axes", name, "max"], message: `axes.${name}.max (${max}) must be more than its min (${min})` };
  }
}

function* numberFindings(settings: ProfileSettings): Iterable<Finding> {
  for (const table of ["outputs", "inputs", "analog_outputs", "analog_inputs"] as const) {
    const owners = new Map<number, string>();
    for (const [name, { number }] of Object.entries<{ number?: number }>(settings[table])) {
      if (number === undefined) continue;
      const message = `${table}.${name} and ${table}.${owners.get(number)} both have the number ${number}`;
      if (owners.has(number)) yield { path: [table, name, "number"], message, remedy: "Give each its own." };
      owners.set(number, name);
    }
  }
}

export const crossCheck = (settings: ProfileSettings): Finding[] => [
  ...axisFindings(settings),
  ...numberFindings(settings),
];
