import { expect, test } from "vitest";
import { defineCode, defineDialect, Fault, STANDARD_CODES, slot } from "../../src/dialects/kit.ts";
import { rig } from "./support.ts";

/** M101 fills a slot, M102 shows it, M103 shows it inside a call, and M104 refuses its line. */
function machineWith(lasts) {
  const value = slot(lasts, "test/value");
  const runs = [
    ({ own }) => own.set(value, "set"),
    ({ own, machine }) => machine.message(own.get(value) ?? "empty"),
    ({ flow }) => flow.call(flow.open("show.nc")),
    () => {
      throw new Fault("refused", "no");
    },
  ];
  const codes = runs.map((run, index) => defineCode(`M${101 + index}`, { group: "user", run }));
  return rig({
    dialect: defineDialect({ name: "test", codes: [...STANDARD_CODES, ...codes] }),
    files: { "show.nc": "M102" },
  });
}

test.each([
  ["line", "set empty empty empty empty"],
  ["call", "set set empty empty empty"],
  ["run", "set set set empty empty"],
  ["job", "set set set set empty"],
  ["power", "set set set set set"],
  ["stored", "set set set set set"],
])("a %s slot, read in its line, the next, a call, an MDI line and the next job: %s", (lasts, expected) => {
  const machine = machineWith(lasts);
  machine.run("M101 M102\nM102\nM103\nM2");
  machine.interpreter.restart();
  machine.interpreter.runMdi("M102");
  machine.run("M102\nM2");
  expect(machine.log.flatMap(({ text }) => text ?? []).join(" ")).toBe(expected);
  expect(machine.state.storage["test/value"]).toBe(lasts === "stored" ? "set" : undefined);
});

test.each(["job", "power", "stored"])("a refused line takes back what it put in a %s slot", (lasts) => {
  expect(machineWith(lasts).run("M101 M104\nM102\nM2", { recover() {} }).messages).toEqual(["empty"]);
});
