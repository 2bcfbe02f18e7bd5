import { assert, test, virtualMachine } from "toolpost/testing";

const underLoad = (value: number, settings = {}) =>
  virtualMachine({
    settings: { analog_inputs: { load: {} }, plugins: { "adaptive-feed": { input: "load", ...settings } } },
    world: { analog_inputs: { load: { value } } },
  });

test("does nothing until it is switched on", async () => {
  assert.near((await underLoad(70)).run("G1 X10 F600").seconds, 1, 0.1);
});

test("a load of 70 % halves the feed, and no load raises it", async () => {
  assert.near((await underLoad(70, { on_at_start: true })).run("G1 X10 F600").seconds, 2, 0.1);
  assert.near((await underLoad(0, { on_at_start: true })).run("G1 X12 F600").seconds, 1, 0.1);
});
