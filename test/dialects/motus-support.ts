import { parse } from "smol-toml";
import { expect } from "vitest";
import { checkProfile } from "../../src/profile/load.ts";
import { profileToml } from "../support/index.ts";
import { dialectRig } from "./support.ts";

export const job = (lines) => `${lines.replaceAll(" | ", "\n")}\n${lines.includes("M30") ? "" : "M30\n"}`;

/** A recording machine with all the settings that a profile has. `toml` is added to that. */
export function motusRig({ axes, travel = 5000, toml, ...options } = {}) {
  const data = { settings: parse(profileToml({ axes, travel, toml })), tools: {}, world: {} };
  return dialectRig("motus", { ...options, machineSettings: checkProfile("", data).settings });
}

/** Runs lines that " | " divides. `values(first, count)` reads variables, to three decimals. */
export async function run(lines, options = {}) {
  const machine = await motusRig(options);
  options.prepare?.(machine);
  const result = machine.run(job(lines), options);
  return Object.assign(result, { values: (first, count = 1) => valuesOf(result.state.variables, first, count) });
}

const valuesOf = (variables, first, count) =>
  Array.from({ length: count }, (_, index) => Number((variables[first + index] ?? 0).toFixed(3)) + 0);

export async function ran(lines, options) {
  const result = await run(lines, options);
  expect(result.error).toBeNull();
  return result;
}

export const path = async (lines, options) => (await ran(lines, options)).path;
