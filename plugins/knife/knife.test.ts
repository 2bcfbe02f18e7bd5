import { assert, type MachineOptions, type Moment, type Result, test, virtualMachine } from "toolpost/testing";

const ROTARY = { steps_per_unit: 100, max_speed: 1440, max_accel: 20_000, max_jerk: 500_000 };
const ROLLING = { ...ROTARY, min: 0, max: 360, roll_over: true };
const BOUNDED = { ...ROTARY, min: -270, max: 270 };
const START = "G61\nG0 Z5\nG0 X10 Y0\nG1 Z-1 F3000\n";

/** In the material, the blade turns only as it goes, and never drags further sideways than a corner that it may take. */
function cutsCleanly(): (now: Moment) => boolean {
  let last: Moment["position"] | undefined;
  return ({ position }) => {
    const from = last ?? position;
    const [dx, dy] = [position.X - from.X, position.Y - from.Y];
    const turned = Math.abs(((position.C - from.C + 540) % 360) - 180);
    if (position.Z > 0 || !last || Math.hypot(dx, dy) > 0.05) last = position;
    if (position.Z > 0 || from.Z > 0) return true;
    if (Math.hypot(dx, dy) <= 0.05) return turned < 5;
    return Math.cos(Math.atan2(dy, dx) - (position.C * Math.PI) / 180) > Math.cos((21 * Math.PI) / 180);
  };
}

const cutter = (
  knife = {},
  C: object = ROLLING,
  more: MachineOptions = { invariants: { "the blade cuts cleanly": cutsCleanly() } },
) => virtualMachine({ ...more, settings: { axes: { C }, plugins: { knife } } });

const moves = ({ trace }: Result): string[] =>
  trace.flatMap((step) =>
    "to" in step ? `${step.type} ${Object.values(step.to).map((value) => Number(value.toFixed(3)))}` : [],
  );

test("turns before it goes in, and lifts at a sharp corner", async () => {
  assert.equal(moves((await cutter()).run(`${START}Y10\nX0\nG0 Z5`)).slice(2), [
    "rapid 10,0,5,90",
    "feed 10,0,-1,90",
    "feed 10,10,-1,90",
    "rapid 10,10,2,90",
    "rapid 10,10,2,180",
    "feed 10,10,-1,180",
    "feed 0,10,-1,180",
    "rapid 0,10,5,180",
  ]);
});

test("takes a gentle corner in the material, at the start of the next move", async () => {
  const result = (await cutter()).run(`${START}X20\nX44 Y7`);
  assert.equal(moves(result).slice(-2), ["feed 20.48,0.14,-1,16.26", "feed 44,7,-1,16.26"]);
});

test("follows circles round and round without lifting", async () => {
  const machine = await cutter();
  const result = machine.run(`${START}G3 I-10 P2\nM0\nG3 X-10 I-10\nG2 X-20 I-5`);
  assert.equal(moves(result).filter((move) => move.startsWith("rapid")).length, 3);
  assert.near(machine.status.position, { X: -20, C: 90 }, 0.02);
});

test("unwinds an axis that has ends, in the air", async () => {
  const result = (await cutter({}, BOUNDED)).run(`${START}G3 I-10 P2`);
  assert.equal(moves(result).filter((move) => move === "rapid -10,0,2,-90").length, 2);
  assert.near(result.position, { X: 10, Y: 0, Z: -1, C: 90 }, 0.02);
});

test("follows the work's zero and rotation", async () => {
  const result = (await cutter({}, ROLLING, {})).run("G10 L2 P1 Z-50 R30\nG0 X0 Y0 Z5\nG1 Z-1 F3000\nX10\nY10");
  assert.ok(moves(result).includes("rapid 8.66,5,-48,120"));
});

test("allows for how the axis is mounted", async () => {
  const machine = await cutter({ zero_deg: 10, reversed: true }, BOUNDED, {});
  assert.near(machine.run(`${START}Y10`).position, { C: -80 }, 0.02);
});

test("makes a stab that no cut follows, and says so if it cannot", async () => {
  assert.ok(moves((await cutter()).run(`${START}G0 Z5`)).includes("feed 10,0,-1,0"));
  assert.match((await cutter()).run(`${START}M2`).warnings[0].message, "was left out");
  assert.near((await cutter({ turn_before_plunge: false })).run(START).position, { Z: -1 });
});

test("leaves other tools alone", async () => {
  const machine = await cutter({ tools: [7] }, ROLLING, {});
  assert.equal(moves(machine.run(`${START}Y10\nX0`)).slice(2), ["feed 10,0,-1,0", "feed 10,10,-1,0", "feed 0,10,-1,0"]);
});

test("obeys the program's own C in the air, and refuses it in the material", async () => {
  const machine = await cutter();
  assert.near(machine.run("G0 Z5\nC45\nX5").position, { C: 45 }, 0.02);
  machine.fails(`${START}X20 C90`, /turns C while the knife is in the material/);
});

test("goes on from where a stop left it", async () => {
  const machine = await cutter();
  machine.schedule(1, { action: "stop" });
  machine.fails(`${START}G3 I-10 F1500`);
  assert.near(machine.run("G1 G91 X-5 F600").position, { Z: -1, C: 180 }, 0.02);
});

test("refuses an axis that cannot turn far enough", async () => {
  (await cutter({}, { ...ROTARY, min: 0, max: 360 })).fails("G0 X1", /needs 540° of travel/);
});
