import { expect } from "vitest";
import { dialectRig } from "./support.ts";

export const lines = (text) => `${text.replaceAll(" | ", "\n")}\n`;

/** Runs lines, written with ` | ` between them, on a recording machine. `macro` is its macro.cnc. */
export async function run(program, { macro, usermacro, setUp, blockDelete, ...options } = {}) {
  const rig = await dialectRig("eding", options);
  rig.status.overrides = { feed: 0.8, spindle: 0.9 };
  if (usermacro) rig.interpreter.addLibrary({ name: "macros/usermacro.cnc", text: lines(usermacro) });
  if (macro) rig.interpreter.addLibrary({ name: "macros/macro.cnc", text: lines(macro) });
  setUp?.(rig);
  return Object.assign(rig.run(lines(`${program} | M30`), { blockDelete }), { rig });
}

export async function ran(program, options) {
  const result = await run(program, options);
  expect(result.error).toBeNull();
  return result;
}

export const path = async (program, options) => (await ran(program, options)).path;
export const said = async (program, options) => (await ran(program, options)).messages.join("; ");
export const warned = ({ warnings }) => warnings.map(({ message }) => message).join("\n");
