import { assert, type Moment, sweep, test } from "toolpost/testing";
import { CUT_MM, cut, options, PIERCE_MM, SAFE_MM, SHEET_Z, strayMm, table, warningsOf } from "./table";

const BRIEF = { arc: { timeout_s: 0.3, retry_s: 0.1 } };

test("senses the sheet, pierces, cuts and lifts, each at its height", async () => {
  for (const sense of [{}, { ohmic: undefined }, { float: undefined }]) {
    const { machine, fired, cutting, heightOf } = await table({ warpMm: 3, thc: { sense } });
    const { position, trace } = machine.run(cut("Y20", "X70 Y0"));
    assert.near(fired()[0], PIERCE_MM, 0.01);
    assert.near(strayMm(cutting()), 0, 0.06);
    assert.near(heightOf(position), SAFE_MM, 0.06);
    assert.ok(trace.some((step) => step.type === "dwell" && step.seconds === 0.4));
  }
});

test("no arc: tries again, and cuts once it has one", async () => {
  const { machine, fired } = await table({ plasma: { misfires: 2 } });
  assert.ok(machine.run(cut("X20")).seconds > 6);
  assert.equal(fired().length, 3);
});

test("no arc: holds after three attempts without moving on, and tries again on a resume", async () => {
  const { machine, fired, readings } = await table({ plasma: { misfires: 3 }, thc: BRIEF });
  machine.schedule(8, { action: "resume" });
  machine.run(cut("X20"));
  const held = readings.filter(({ t }) => t < 8);
  assert.ok(held.every(({ position }) => position.X === 0));
  assert.equal([held.at(-1)?.outputs.torch, fired().length], [false, 4]);
});

test("an arc-OK that is on with no arc is refused", async () => {
  const { machine, fired } = await table({ stuck: { arc_ok: true }, thc: BRIEF });
  machine.fails(cut("X20"), "is on while the torch is off");
  assert.equal(fired(), []);
});

test("arc lost: stops within 6 mm, pierces again from pierce height, and finishes the cut", async () => {
  const { machine, fired, cutting, readings } = await table({ warpMm: 3, plasma: { goes_out_at_mm: [60] } });
  assert.match(warningsOf(machine.run(cut("X200", "X70 Y0"))), "the arc went out near machine X13");
  const dark = readings.filter(({ inputs, position }) => !inputs.arc_ok && position.X > 71 && position.X < 199);
  assert.ok(dark.every(({ position }) => position.X > 129.9 && position.X < 136));
  assert.near(fired()[1], PIERCE_MM, 0.25);
  assert.near(strayMm(cutting()), 0, 0.3);
  assert.near(cutting().at(-1)?.position.X, 200, 0.1);
});

test("arc lost: off the edge of the sheet, where none will light, the job is held", async () => {
  const { machine, fired } = await table({ thc: BRIEF });
  machine.schedule(9, { action: "stop" });
  const result = machine.fails(cut("Y-300", "X0 Y-230"));
  assert.match(warningsOf(result), "did not light again in 3 attempts");
  assert.equal(fired().length, 4);
  assert.near(result.position, { Y: -280 }, 2);
  assert.ok(result.position.Z > SHEET_Z + CUT_MM);
});

test("arc lost: again and again, the operator is asked", async () => {
  const { machine } = await table({ plasma: { goes_out_at_mm: [10, 20] }, thc: { arc: { relights: 1 } } });
  machine.schedule(9, { action: "resume" });
  const result = machine.run(cut("X50"));
  assert.match(warningsOf(result), "keeps going out");
  assert.ok(result.seconds > 9);
});

test("a hold puts the torch out, and a resume pierces before it moves", async () => {
  const { machine, fired, readings, cutting } = await table();
  machine.schedule(3, { action: "hold" });
  machine.schedule(4, { action: "resume" });
  machine.run(cut("X150"));
  assert.ok(readings.every(({ t, outputs }) => t < 3.2 || t > 4 || !outputs.torch));
  assert.near(fired()[1], PIERCE_MM, 0.1);
  assert.near(strayMm(cutting()), 0, 0.1);
  const path = cutting().map(({ position }) => position.X);
  assert.ok(path.every((x, i) => x - (path[i - 1] ?? 0) < 0.2) && path[path.length - 1] > 149.9, "no gap in the cut");
});

test("a hold as a cut ends does not fire the torch again", async () => {
  const end = (await table()).machine.run(cut("X20")).trace.findLast(({ type }) => type === "output");
  const { machine, fired } = await table();
  machine.schedule((end?.t ?? 0) - 0.02, { action: "hold" });
  machine.schedule(3.5, { action: "resume" });
  assert.ok(machine.run(cut("X20")).seconds > 3.5);
  assert.equal(fired().length, 1);
});

test("float switch stuck on: the torch neither goes down nor fires", async () => {
  const { machine, fired } = await table({ stuck: { float: true } });
  assert.equal(machine.fails(cut("X20"), 'float switch "float" is stuck').position.Z, 0);
  assert.equal(fired(), []);
});

test("float switch stuck off: the ohmic sensor finds the sheet", async () => {
  const { machine, fired } = await table({ stuck: { float: false } });
  machine.run(cut("X20"));
  assert.near(fired()[0], PIERCE_MM, 0.01);
});

test("ohmic shorted: the float switch is used, with a warning; without one, the job fails", async () => {
  const { machine, fired } = await table({ stuck: { ohmic: true } });
  assert.match(warningsOf(machine.run(cut("X20"))), "is shorted, so the float switch is used");
  assert.near(fired()[0], PIERCE_MM, 0.01);
  (await table({ stuck: { ohmic: true }, thc: { sense: { float: undefined } } })).machine.fails(cut("X20"), "shorted");
});

test("ohmic shorted on the way down: that is not taken for the sheet", async () => {
  const { machine, fired } = await table();
  machine.schedule(0.5, { input: "ohmic", on: true, stuck: true });
  assert.match(warningsOf(machine.run(cut("X20"))), "shorted");
  assert.near(fired()[0], PIERCE_MM, 0.01);
});

test("a painted sheet is found by the float switch", async () => {
  const { machine, fired } = await table({ plasma: { ohmic_input: undefined } });
  machine.run(cut("X20"));
  assert.near(fired()[0], PIERCE_MM, 0.01);
});

test("where there is no sheet, the torch does not fire", async () => {
  const { machine, fired } = await table();
  machine.fails(cut("X20", "X0 Y-280"), "found no sheet");
  assert.equal(fired(), []);
});

test("stop during retract: nothing moves afterwards, and no offset is left for the next job", async () => {
  const program = cut("X130");
  const { trace } = (await table({ warpMm: 3 })).machine.run(program);
  const { machine, readings, cutting, heightOf } = await table({ warpMm: 3 });
  machine.schedule((trace.findLast(({ type }) => type === "rapid")?.t ?? 0) + 0.02, { action: "stop" });
  const { position } = machine.fails(program, "stopped");
  assert.ok(heightOf(position) > CUT_MM && heightOf(position) < SAFE_MM - 2);
  assert.equal(machine.wait(1).position, position);
  assert.near(machine.status.position, position);

  readings.length = 0;
  machine.run(cut("X440", "X400 Y20"));
  assert.near(strayMm(cutting()), 0, 0.25);
});

test("after a stop in a cut, the next job lifts the torch before it travels", async () => {
  const { machine, readings } = await table({ warpMm: 3 });
  machine.schedule(3, { action: "stop" });
  const { position } = machine.fails(cut("X450", "X300 Y0"), "stopped");
  readings.length = 0;
  machine.run("G0 X150");
  assert.ok(readings.every((now) => Math.abs(now.position.X - position.X) < 0.5 || now.heightMm > SAFE_MM));
});

for (const [how, fault] of [
  ["throws", 'throw new Error("broken")'],
  ["overruns its budget", "for (;;);"],
]) {
  test(`plugin crash with the torch lit: a tick that ${how} puts it out, and holds`, async () => {
    const { machine, readings } = await table({
      files: {
        "plugins/crash/plugin.json": '{ "name": "crash", "version": "1.0.0", "api": 1, "tick": "tick.ts" }',
        "plugins/crash/index.ts": "export default () => {};",
        "plugins/crash/tick.ts": `export default (tick) => { if (tick.position.X > 30) { ${fault} } };`,
      },
    });
    machine.schedule(4, { action: "stop" });
    assert.match(warningsOf(machine.fails(cut("X100"))), 'plugin "crash", tick');
    assert.ok(readings.every(({ t, outputs }) => t < 3.5 || !outputs.torch));
    assert.ok(readings.some(({ inputs }) => inputs.arc_ok));
    assert.equal([machine.now.outputs.torch, machine.now.spindleOn], [false, false]);
    assert.near(machine.now.position.X, 30, 2);
  });
}

test("a faulty line in a cut puts the torch out", async () => {
  const { machine } = await table();
  assert.equal(machine.fails(cut("X20\nM190 P99"), "no material 99").outputs.torch, false);
  machine.run(cut("X20", "X0 Y20"));
});

test("a job that ends with no M5 still puts the torch out and lifts it", async () => {
  const { machine, heightOf } = await table();
  const { outputs, position } = machine.run("M3\nG1 X20 F3000\nM30");
  assert.equal(outputs.torch, false);
  assert.near(heightOf(position), SAFE_MM, 0.1);
});

test("a stop at any step leaves the torch out", async () => {
  await sweep({
    ...options({ thc: { sense: { sheet_z: SHEET_Z, clearance_mm: 1, approach_feed: 4000 } } }),
    program: cut("X10"),
    faults: ["stop"],
    invariants: { "the torch is never lit in the sheet": (now: Moment) => !(now.outputs.torch && now.inputs.ohmic) },
    after(machine) {
      const { position, outputs } = machine.wait(0.1);
      assert.equal([outputs.torch, machine.wait(0.1).position], [false, position]);
    },
  });
});
