import { type CodeContext, slot, type TipKinematics } from "../kernel/for-dialects.ts";
import { viaJson } from "../values/json.ts";
import type { LinkageSettings } from "../values/rotaries.ts";
import { Linkage } from "./linkage.ts";
import { TipControl, type TipRules } from "./tip-control.ts";

export type { KinematicsSettings, LinkageSettings, RotarySettings } from "../values/rotaries.ts";
export { anglesFor, type Turn, turnTo } from "./aim.ts";
export { Linkage, norm, scaled, sum, turned, xyz } from "./linkage.ts";
export { TipControl } from "./tip-control.ts";

/** A machine of which no rotary axis is described. */
export const NO_ROTARIES: LinkageSettings = { table: [], head: [] };

/** The set-up while tip control is on. It travels in the command stream, so that a read-out can follow the tip. */
export const LINKAGE = slot<LinkageSettings>("job", "linkage");

/** Turns tip control on, or with null off. */
export function holdTip({ own }: CodeContext, setUp: LinkageSettings | null): void {
  own.set(LINKAGE, setUp ? viaJson({ table: setUp.table, head: setUp.head }) : undefined);
}

const madeFor = new WeakMap<object, string>();

/** For `Dialect.kinematics`: the control in force if it still fits the set-up and the tool offset, else a new one. */
export function tipControl(context: CodeContext, rules: Partial<TipRules> = {}): TipKinematics | null {
  const { ahead, modes, settings, own } = context;
  const setUp = own.get(LINKAGE);
  if (!setUp) return null;
  const key = JSON.stringify([setUp, modes.toolOffset]);
  if (ahead.kinematics && madeFor.get(ahead.kinematics) === key) return ahead.kinematics;
  const control = new TipControl(new Linkage(setUp, modes.toolOffset), {
    toleranceMm: settings.motion.tolerance_mm,
    ...rules,
  });
  madeFor.set(control, key);
  return control;
}

/** Controllers call the second rotary axis B or C. On a machine that has only the other, the word drives that. */
export function renameRotary({ words, settings: { axes } }: CodeContext, written: "B" | "C", fitted: "B" | "C"): void {
  const value = words[written];
  if (value === undefined || axes[written] || !axes[fitted] || (words[fitted] ?? value) !== value) return;
  words[fitted] = value;
  words[written] = undefined;
}
