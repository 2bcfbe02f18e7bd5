// Codes whose work a plugin does.
import type { Context } from "../../kernel/for-dialects.ts";
import type { Json } from "../../values/json.ts";
import { Fault } from "../../values/problem.ts";

export const hasService = ({ hooks }: Context, name: string): boolean => hooks.service.get(name)?.isUsed() === true;

/** Has a plugin do the work of `code`. `tables` is what turns that plugin on. */
export function callService(
  context: Context,
  name: string,
  argument: Json,
  code: string,
  tables: string,
): Json | undefined {
  if (hasService(context, name)) return context.callOut(() => context.hooks.service.get(name)?.call(argument))?.result;
  throw new Fault("no-plugin", `${code} needs a plugin that is not turned on`, {
    remedy: `Add ${tables} to profile.toml.`,
  });
}
