import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import * as devices from "../../src/drivers/device-table.ts";
import * as drivers from "../../src/drivers/driver-table.ts";
import { capabilitiesOf, isSimulated } from "../../src/drivers/index.ts";
import { joinDevices } from "../../src/drivers/join.ts";
import { packagePath } from "../../src/package-root.ts";
import { profileSchema } from "../../src/profile/schema/index.ts";

test("each folder with an entry is in a table", () => {
  const root = packagePath("src/drivers");
  const entries = readdirSync(root, { recursive: true }).flatMap(
    (path) => /^(\w+)[\\/]index\.ts$/.exec(path)?.[1] ?? [],
  );
  expect(entries.sort()).toEqual([...Object.keys(drivers), ...Object.keys(devices)].sort());
});

test.each(Object.keys(drivers))("the driver %s is chosen by its name in the table", (type) => {
  const driver = type === "sim" ? { type } : { type, port: "COM3" };
  const settings = profileSchema.parse({ format: 1, axes: {}, driver });
  expect([capabilitiesOf(settings).driver, isSimulated(settings)]).toEqual([type, type === "sim"]);
});

test("loading the tables loads no code that opens a port", () => {
  const loaded = new Set([packagePath("src/drivers/index.ts")]);
  for (const file of loaded) {
    for (const [, path] of readFileSync(file, "utf8").matchAll(/^(?:import|export) (?!type )[^;]*? from "(\.[^"]+)"/gm))
      loaded.add(join(file, "..", path));
  }
  expect(loaded).toContain(packagePath("src/drivers/klipper/settings.ts"));
  expect([...loaded].filter((file) => /(wire|receiver|simulation)\.ts$/.test(file))).toEqual([]);
});

test("joined devices each get their own outputs, and all are reset and closed", async () => {
  const calls = [];
  const device = (own) => ({
    io: { owns: (_, name) => name === own, set: ({ name }) => calls.push(`${own} sets ${name}`), pending: own === "b" },
    kinds: { [own]: () => {} },
    reset: () => calls.push(`${own} reset`),
    close: async () => void calls.push(`${own} closed`),
  });
  const joined = joinDevices([device("a"), { close: async () => {} }, device("b")]);
  joined.io.set({ type: "output", name: "b", on: true });
  joined.reset();
  await joined.close();
  expect(calls).toEqual(["b sets b", "a reset", "b reset", "a closed", "b closed"]);
  expect([joined.io.owns("output", "c"), joined.io.pending, Object.keys(joined.kinds)]).toEqual([
    false,
    true,
    ["a", "b"],
  ]);
});
