import type { Core } from "./core.ts";

/** Makes both engines offer the same world, and takes away what could get round a limit. */
export function installGlobals(core: Core, seed: number | null): void {
  const world = globalThis as Record<string, unknown>;
  for (const name of ["WebAssembly", "SharedArrayBuffer", "Atomics", "Intl", "WeakRef", "FinalizationRegistry"]) {
    delete world[name];
  }
  // V8 does not count a resizable buffer against the memory limit.
  const Fixed = new Proxy(ArrayBuffer, { construct: (Real, [length], as) => Reflect.construct(Real, [length], as) });
  world.ArrayBuffer = ArrayBuffer.prototype.constructor = Fixed;

  const now = (): number => core.call("clock");
  world.Date = Date.prototype.constructor = new Proxy(Date, {
    construct: (Real, args, as) => Reflect.construct(Real, args.length > 0 ? args : [now()], as),
    apply: (Real) => new Real(now()).toString(),
  });
  Date.now = now;

  if (seed !== null) {
    let state = seed;
    // A Weyl sequence through MurmurHash3's 32-bit finaliser.
    Math.random = () => {
      state = (state + 0x9e3779b9) | 0;
      let bits = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
      bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
      return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
    };
  }

  const show = (value: unknown): string =>
    typeof value === "object" && !(value instanceof Error) ? JSON.stringify(value) : String(value);
  const log = (...values: unknown[]): void => core.call("log", values.map(show).join(" "));
  world.console = { log, info: log, debug: log, warn: log, error: log };
}

/**
 * No engine interrupts its own array methods, and over a sparse array they can take minutes. So they refuse a length
 * that could not fit in memory, and before a long run they give the host a chance to end the call.
 */
export function boundArrays(core: Core): void {
  const [long, longest] = [1 << 16, 1 << 24];
  const methods = Array.prototype as unknown as Record<string, (...args: unknown[]) => unknown>;
  const quick = ["constructor", "length", "push", "pop", "at", "keys", "values", "entries"];
  const check = (list: unknown): void => {
    const length = (list as unknown[] | undefined)?.length ?? 0;
    if (length > longest) throw new RangeError(`an array may have at most ${longest} elements`);
    if (length > long) core.call("poll");
  };
  for (const name of Object.getOwnPropertyNames(methods).filter((each) => !quick.includes(each))) {
    const method = methods[name];
    methods[name] = function (...args) {
      check(this);
      return method.apply(this, args);
    };
  }
}
