// A call or a hook that no case uses fails here. What there is comes from walking the objects that a guest gets, and
// what is used from running every case with those objects wrapped.
import { beforeAll, expect, test } from "vitest";
import { CASES } from "./cases/index.ts";
import { CALLS } from "./cases/modes.ts";
import { onVirtualMachine } from "./machines.ts";

/** For the sandbox. `walk` lists calls, properties and hooks; `spy` tells `used` of each use, and of each tap that runs. */
const LIBRARY = `
function isGroup(owner, key) {
  const { value } = Object.getOwnPropertyDescriptor(owner, key) ?? {};
  return typeof value === "object" && key !== "settings";
}
function walk(object, path) {
  if (Object.hasOwn(object, "tap") || Object.hasOwn(object, "for")) return [path];
  return Object.keys(object).flatMap((key) => (isGroup(object, key) ? walk(object[key], path + "." + key) : path + "." + key));
}
function spy(object, path, used) {
  const watched = (run, hook) => (m, ...args) => {
    if (hook) used(hook);
    return run(m && spy(m, "m", used), ...args);
  };
  return new Proxy({}, {
    set: (_, key, value) => (used(path + "." + key), Reflect.set(object, key, value)),
    get(_, key) {
      const [value, name] = [object[key], path + "." + String(key)];
      if (path !== "tick" && isGroup(object, key)) return spy(value, name, used);
      if (typeof value !== "function") return used(name), value;
      return (...args) => {
        if (key === "for") return spy(value(...args), path, used);
        if (key === "tap") return value(args[0], watched(args[1], path));
        used(name);
        const result = value(...args.map((arg) => (typeof arg === "function" ? watched(arg) : arg)));
        return path === "host" ? spy(result, name + "()", used) : result;
      };
    },
  });
}
function logOnce(name) {
  if (!(globalThis.logged ??= new Set()).has(name)) refusal(() => console.log("used " + name));
  globalThis.logged.add(name);
}
`;

const WALK = `see([
  ...walk(m, "m"), ...walk(host, "host"),
  ...walk(host.every(60, () => {}), "host.every()"), ...walk(host.after(60, () => {}), "host.after()"),
  ...walk(host.panel({ id: "p", title: "P", controls: [] }), "host.panel()") ]);`;

let offered;
let offeredToTicks;

beforeAll(async () => {
  const tick = `tick.interrupt("stop", Object.keys(tick).join(" "));`;
  const { seen, errors } = await onVirtualMachine({ job: "G4 P1", plugin: WALK, tick, spy: { library: LIBRARY } });
  offered = seen[0];
  offeredToTicks = errors[0].message.split(" ").map((key) => `tick.${key}`);
});

/** A tick cannot log, so it sets one bit of a shared number for each name, and the plugin logs them when the job ends. */
function spying(given) {
  const names = JSON.stringify(offeredToTicks);
  const tellOfTick = `host.hooks.job.end.tap("spy", (m) => ${names}.forEach((name, bit) => (m.tick.get().spied >> bit) & 1 && logOnce(name)));`;
  const spy = {
    library: LIBRARY,
    macro: `m = spy(m, "m", logOnce);`,
    plugin: `${given.tick ? tellOfTick : ""} m = spy(m, "m", logOnce); host = spy(host, "host", logOnce);`,
    tick: `const bits = tick.shared; tick = spy(tick, "tick", (name) => { bits.spied |= 1 << ${names}.indexOf(name); });`,
  };
  return { ...given, spy, shared: given.tick && { ...given.shared, spied: 0 } };
}

test("the walk finds calls, properties, hooks and a tick's members", () => {
  const some = ["m.rapid", "m.tools.get", "m.tool.current", "host.every", "host.hooks.job.end", "host.panel().set"];
  expect(offered).toEqual(expect.arrayContaining(some));
  expect(offeredToTicks).toContain("tick.feedScale");
});

test("every call of m is tried in every mode", () => {
  const tried = Object.keys(CALLS).map((name) => `m.${name}`);
  expect(tried.sort()).toEqual(offered.filter((name) => name.startsWith("m.")).sort());
});

test("every call and every hook is used by a case that passes, beside those that try the modes", async () => {
  const { modes: _, ...others } = CASES;
  const used = new Set();
  for (const written of Object.values(others).flat()) {
    if (written.fault || written.race) continue;
    const { log } = await onVirtualMachine(spying({ ...written, ...(await written.setUp?.()) }));
    for (const line of log) used.add(line.replace("used ", ""));
  }
  expect([...offered, ...offeredToTicks].filter((name) => !used.has(name))).toEqual([]);
});
