import type { Core } from "./core.ts";

/** Builds a generator's `g`, and the entries that read its form and run it. */
export function installGenerator(core: Core, methods: string[]): void {
  const { call } = core;
  core.entries.form = (entry: string, shop: unknown) => {
    const { form } = core.load(entry) as { form?: unknown };
    core.main(entry);
    return typeof form === "function" ? form(shop) : form;
  };
  core.entries.write = (entry: string, shop: unknown, values: object) => {
    const calls = methods.map((name) => [name, (...args: unknown[]) => call(name, ...args)]);
    const g = { ...Object.fromEntries(calls), shop, log: console.log };
    Object.defineProperty(g, "at", { enumerable: true, get: () => call("at") });
    return core.drop(core.main(entry)(core.strict(g, "g"), core.strict(values, "values")));
  };
}
