// What macros, plugins and ticks have in common.

import { type IoTable, type MachineSettings, signalName as requireSignal } from "../../kernel/index.ts";
import { didYouMean } from "../../values/nearest.ts";
import { Fault } from "../../values/problem.ts";

/** Of `Math.random` on the virtual machine. */
export const SEED = 1;
const VIRTUAL_EPOCH_MS = Date.UTC(2025, 0, 1);

/** What a guest's `Date.now()` is. */
export const calendarMs = (virtual: boolean, machineS: number): number =>
  virtual ? VIRTUAL_EPOCH_MS + Math.round(machineS * 1000) : Date.now();

/** Returns `name`, if the profile has such a signal. Scripts know the fault by a code of their own. */
export const signalName = (settings: MachineSettings, table: IoTable, name: string): string =>
  requireSignal(settings, table, name, "unknown-signal");

/** The fault for a guest's use of a property that the API does not have. */
export function noMember([path, key, known]: unknown[]): Fault {
  const name = String(key).slice(0, 100);
  const names = Array.isArray(known) ? known.slice(0, 500).map((each) => String(each).slice(0, 100)) : [];
  return new Fault("script", `there is no ${path}.${name}`, { remedy: didYouMean(name, names) });
}

/** The name under which a plugin, or else the profile's macros, keep their storage, files and log. */
export const ownerOf = (plugin?: string): string => (plugin === undefined ? "macros" : `plugin.${plugin}`);
