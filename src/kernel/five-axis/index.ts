import type { Context } from "../interpreter/context.ts";
import { Linkage, type LinkageSettings } from "./linkage.ts";
import { TipControl } from "./tip-control.ts";

export { anglesFor, type Turn, turnTo } from "./aim.ts";
export type { KinematicsSettings, LinkageSettings, RotarySettings } from "./linkage.ts";
export { Linkage, norm, scaled, sum, turned, xyz } from "./linkage.ts";
export { between, TipControl } from "./tip-control.ts";

/** A machine of which no rotary axis is described. */
export const NO_ROTARIES: LinkageSettings = { table: [], head: [] };

const madeFor = new WeakMap<object, string>();

/** For `Dialect.kinematics`: the control in force if it still fits the set-up and the tool offset, else a new one. */
export function tipControl(context: Context, setUp: LinkageSettings, turnsAtRapid = () => false): TipControl {
  const { kinematics, modes, settings } = context;
  const key = JSON.stringify([setUp.table, setUp.head, modes.toolOffset]);
  if (kinematics instanceof TipControl && madeFor.get(kinematics) === key) return kinematics;
  const rules = { toleranceMm: settings.motion.tolerance_mm, turnsAtRapid };
  const control = new TipControl(new Linkage(setUp, modes.toolOffset), rules);
  madeFor.set(control, key);
  return control;
}

/** Controllers call the second rotary axis B or C. On a machine that has only the other, the word drives that. */
export function renameRotary({ words, settings: { axes } }: Context, written: "B" | "C", fitted: "B" | "C"): void {
  const value = words[written];
  if (value === undefined || axes[written] || !axes[fitted] || (words[fitted] ?? value) !== value) return;
  words[fitted] = value;
  words[written] = undefined;
}
