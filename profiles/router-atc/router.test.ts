import { assert, sweep, test, virtualMachine } from "toolpost/testing";

test("the demo finds the panel, measures its tools and leaves them all in the rack", async () => {
  const machine = await virtualMachine();
  machine.runFile("jobs/demo.nc");
  assert.near(machine.offset("G54").origin, { X: 101.5, Y: 98.8, Z: -202 });
  assert.near(machine.tools[2].length_mm, 54.75);
  assert.equal(machine.pockets, [1, 2, 3, 4, 0, 6]);
});

test("a stuck clamp sensor never opens the drawbar on a turning spindle, nor causes a crash", () =>
  sweep({
    before: (machine) => machine.run("T1 M6"),
    program: "S18000 M3\nT2 M6",
    faults: ["sensor"],
    sensors: ["clamped"],
    invariants: {
      "the drawbar is closed while the spindle turns": (now) => !(now.outputs.drawbar && now.spindleRpm > 0),
    },
  }));
