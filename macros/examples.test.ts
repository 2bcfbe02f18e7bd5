import { assert, type MachineOptions, type Result, sweep, test, virtualMachine } from "toolpost/testing";

const KEEP = { on_stop: "keep" };
const SHOP = {
  settings: {
    spindle: { max_rpm: 24_000, spin_down_s: 1 },
    outputs: { oil_pump: {}, pallet_unclamp: KEEP, pallet_turn: KEEP },
    inputs: { pallet_clamped: {}, pallet_1: {}, pallet_2: {} },
  },
  world: {
    wire: [
      { input: "pallet_clamped", output: "pallet_unclamp", invert: true, delay_s: 0.2 },
      { input: "pallet_1", output: "pallet_turn", invert: true, delay_s: 0.5 },
      { input: "pallet_2", output: "pallet_turn", delay_s: 0.5 },
    ],
  },
} satisfies MachineOptions;

const cuts = ({ trace }: Result): string[] =>
  trace.flatMap((step) =>
    step.type === "feed" ? `${Object.values(step.to).map((value) => Number(value.toFixed(3)))} F${step.feed}` : [],
  );

test("M120 warms up in stages, and gives the job its speed back", async () => {
  const { trace, seconds } = (await virtualMachine(SHOP)).run("S500\nM120 P1 Q12000\nM3");
  const speeds = trace.flatMap((step) => (step.type === "spindle" && step.state === "cw" ? step.rpm : []));
  assert.equal(speeds, [3000, 6000, 9000, 12_000, 500]);
  assert.ok(seconds >= 60);
});

test("M120 refuses a speed that the spindle does not have", async () => {
  (await virtualMachine(SHOP)).fails("M120 Q30000", /not between/);
});

test("M121 goes up before it goes across, whatever the offsets and modes", async () => {
  const invariants = {
    "it crosses only at the top": ({ position: { X, Z } }) => X > 39.99 || Z > -0.01,
  } satisfies MachineOptions["invariants"];
  const machine = await virtualMachine({ ...SHOP, invariants });
  const result = machine.run("G0 X40\nZ-9\nS100 M3\nG92 X0 Z0\nG20 G91\nM121");
  assert.equal([result.position, result.spindle], [{ X: 0, Y: 0, Z: 0 }, "off"]);
});

test("M122 counts finished parts across restarts, and pauses after a batch", async () => {
  const machine = await virtualMachine(SHOP);
  machine.run("M122 P2");
  machine.schedule(0.5, { action: "stop" });
  machine.fails("G1 X10 F600\nM122 P2");
  const restarted = await machine.restart();
  const { messages, prompts } = restarted.run("M122 P2");
  assert.equal([messages[0], prompts.length], ["2 parts made", 1]);
  assert.equal(restarted.run("M122 Q0").messages, ["0 parts made"]);
});

test("G100 drills its circle in the job's units", async () => {
  const result = (await virtualMachine(SHOP)).run("G20\nG0 Z1\nG100 X1 D2 L4 P90 Z-0.5 R0.1 F10");
  assert.equal(cuts(result), ["25.4,25.4,-12.7 F254", "0,0,-12.7 F254", "25.4,-25.4,-12.7 F254", "50.8,0,-12.7 F254"]);
  assert.near(result.position, { Z: 25.4 });
});

test("G100 names a word that it lacks, before it moves", async () => {
  assert.equal((await virtualMachine(SHOP)).fails("G100 D20 Z-1 R1 F100", /needs L/).trace, []);
});

test("the ways are oiled by distance, across a restart, without stopping the job", async () => {
  const laps = (count: number) => "G0 X1000 Y1000 Z1000\nX0 Y0 Z0\n".repeat(count);
  const machine = await virtualMachine(SHOP);
  const oiled = ({ trace }: Result) => trace.filter((step) => step.type === "output" && step.on).length;
  assert.equal(oiled(machine.run(laps(5))) + oiled(machine.wait(6)), 0);
  const restarted = await machine.restart();
  assert.equal([oiled(restarted.run(laps(5))), restarted.wait(9).outputs.oil_pump], [1, false]);
});

test("M999 swaps the pallets each time", async () => {
  const machine = await virtualMachine(SHOP);
  assert.equal(machine.run("M999\nM999").messages, ["Pallet 2", "Pallet 1"]);
  assert.equal(machine.variable("_pallet"), 1);
});

test("M999 is safe with a stop or a stuck sensor at any step", async () => {
  let wasTurned = false;
  await sweep({
    ...SHOP,
    program: "G0 X20 Z-5\nS6000 M3\nM999",
    sensors: ["pallet_clamped", "pallet_1", "pallet_2"],
    before: () => {
      wasTurned = false;
    },
    invariants: {
      "the pallet is never loose while the spindle turns": (now) => !(now.outputs.pallet_unclamp && now.spindleRpm > 0),
      "the table starts to turn only when it is loose and clear": ({ outputs, position }) => {
        const starts = outputs.pallet_turn && !wasTurned;
        wasTurned = outputs.pallet_turn;
        return !starts || (outputs.pallet_unclamp && position.Z >= 0 && position.X === 0);
      },
    },
  });
});
