import type { Context, TipKinematics } from "../kernel/for-dialects.ts";
import type { Json } from "../values/json.ts";
import type { LinkageSettings } from "../values/rotaries.ts";
import { linkageInForce } from "./linkage.ts";
import { TipControl, type TipRules } from "./tip-control.ts";

export type { KinematicsSettings, LinkageSettings, RotarySettings } from "../values/rotaries.ts";
export { anglesFor, type Turn, turnTo } from "./aim.ts";
export { Linkage, norm, scaled, sum, turned, xyz } from "./linkage.ts";
export { TipControl } from "./tip-control.ts";

/** A machine of which no rotary axis is described. */
export const NO_ROTARIES: LinkageSettings = { table: [], head: [] };

/** Turns tip control on, or with null off. The set-up travels in the modes, so that a read-out can follow the tip. */
export function holdTip({ setOwn }: Context, setUp: LinkageSettings | null): void {
  setOwn("linkage", setUp && (JSON.parse(JSON.stringify({ table: setUp.table, head: setUp.head })) as Json));
}

const madeFor = new WeakMap<object, string>();

/** For `Dialect.kinematics`: the control in force if it still fits the set-up and the tool offset, else a new one. */
export function tipControl(context: Context, rules: Partial<TipRules> = {}): TipKinematics | null {
  const { kinematics, modes, settings } = context;
  const linkage = linkageInForce(modes);
  if (!linkage) return null;
  const key = JSON.stringify([modes.own.linkage, modes.toolOffset]);
  if (kinematics && madeFor.get(kinematics) === key) return kinematics;
  const control = new TipControl(linkage, { toleranceMm: settings.motion.tolerance_mm, ...rules });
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
