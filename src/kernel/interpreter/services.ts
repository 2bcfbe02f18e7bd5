import type { Json } from "../../values/json.ts";
import { Fault } from "../../values/problem.ts";
import type { Context } from "./context.ts";

/** What plugins offer by name, for codes whose work a plugin does. */
export class Services {
  private readonly context: Context;

  constructor(context: Context) {
    this.context = context;
  }

  has(name: string): boolean {
    return this.context.hooks.service.get(name)?.isUsed() === true;
  }

  /** Has a plugin do the work of `code`. `tables` is what turns that plugin on in the profile. */
  call(name: string, argument: Json, code: string, tables: string): Json | undefined {
    const { context } = this;
    if (this.has(name)) return context.callOut(() => context.hooks.service.get(name)?.call(argument))?.result;
    throw new Fault("no-plugin", `${code} needs a plugin that is not turned on`, {
      remedy: `Add ${tables} to profile.toml.`,
    });
  }
}
