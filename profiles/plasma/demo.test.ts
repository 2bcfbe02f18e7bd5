import { assert, test, virtualMachine } from "toolpost/testing";

test("the demo pierces three times, and never touches the sheet with a lit torch", async () => {
  const machine = await virtualMachine({
    invariants: { "the lit torch is clear of the sheet": ({ outputs, inputs }) => !(outputs.torch && inputs.ohmic) },
  });
  const { trace, outputs, warnings } = machine.runFile("jobs/demo.nc");
  assert.equal(trace.filter((step) => step.type === "output" && step.on).length, 3);
  assert.equal([outputs.torch, warnings], [false, []]);
});
