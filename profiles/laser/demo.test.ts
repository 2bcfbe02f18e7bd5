import { assert, test, virtualMachine } from "toolpost/testing";

test("the demo runs, and leaves the beam and the air off", async () => {
  const { spindle, outputs, warnings } = (await virtualMachine()).runFile("jobs/demo.nc");
  assert.equal([spindle, outputs.flood, warnings], ["off", false, []]);
});

test("the beam is off while the lid is open, and the cut goes on once it is shut and resumed", async () => {
  const machine = await virtualMachine({
    invariants: { "no beam with the lid open": ({ t, inputs, spindleOn }) => !(t > 0.6 && inputs.lid && spindleOn) },
  });
  machine.schedule(0.5, { input: "lid", on: true });
  machine.schedule(2, { input: "lid", on: false });
  machine.schedule(3, { action: "resume" });
  assert.near(machine.run("G21 M4 S500\nG1 X20 F1200\nM5\nM2").seconds, 3.5, 0.1);
});
