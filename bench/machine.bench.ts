// What the controller and the virtual machine cost, with no interpreter: each beside the bare work that it wraps.
import { capabilitiesOf } from "../src/drivers/index.ts";
import { Planner } from "../src/kernel/planner/planner.ts";
import { Samples } from "../src/kernel/planner/samples.ts";
import { startState } from "../src/kernel/state.ts";
import { profileSchema } from "../src/profile/schema/index.ts";
import { createVirtualMachine } from "../src/simulator/index.ts";
import { worldSchema } from "../src/simulator/world-schema.ts";
import { ORIGIN } from "../src/values/axes.ts";
import type { Move } from "../src/values/moves.ts";

const axis = { min: -500, max: 500, steps_per_unit: 400, max_speed: 200, max_accel: 2000, max_jerk: 50_000 };
const settings = profileSchema.parse({ format: 1, axes: { X: axis, Y: axis, Z: axis } });

/** A 3D finishing pass in 0.2 mm pieces, to and fro. */
function finishing(count: number): Move[] {
  return Array.from({ length: count }, (_, i) => {
    const row = Math.floor(i / 1000);
    const x = 0.2 * (row % 2 === 0 ? i % 1000 : 999 - (i % 1000));
    const to = [x, (row % 400) * 0.5, 2 * Math.cos(x / 8) - 2, ...ORIGIN.slice(3)];
    return { type: "feed", to, feed: 3000, blend: 0.01, overrides: "free", line: i + 1, block: i + 1 };
  });
}

/** The least CPU time of three runs, and the machine time that the work gives. */
function timed(work: () => number): { cpuS: number; machineS: number } {
  const runs = [0, 1, 2].map(() => {
    const before = process.cpuUsage();
    const machineS = work();
    const { user, system } = process.cpuUsage(before);
    return { cpuS: (user + system) / 1e6, machineS };
  });
  return runs.sort((a, b) => a.cpuS - b.cpuS)[0];
}

function onMachine(moves: Move[], mode: "rehearse" | "check", world = {}): number {
  const capabilities = capabilitiesOf(settings);
  const machine = createVirtualMachine({
    settings,
    world: worldSchema.parse(world),
    state: startState(),
    mode,
    capabilities,
  });
  machine.begin();
  for (const move of moves) machine.send(move);
  const stop = machine.end(null);
  if (stop) throw new Error(stop.message);
  return machine.now();
}

function plannerAlone(moves: Move[]): number {
  const planner = new Planner(settings, ORIGIN);
  const samples = new Samples(256);
  let [next, ms] = [0, 0];
  while (next < moves.length || !planner.idle) {
    while (planner.wantsMoves && next < moves.length) planner.add(moves[next++]);
    if (next === moves.length) planner.flush();
    ms += planner.sample(samples, 0, samples.capacity);
  }
  return ms / 1000;
}

const job = finishing(100_000);
const table = {
  solid: [
    {
      box: [
        [-50, -50, -60],
        [250, 250, -10],
      ],
    },
  ],
};
const bare = timed(() => plannerAlone(job));
const row = ({ cpuS, machineS }: typeof bare) => ({
  "× real time": Math.round(machineS / cpuS),
  "moves per second": Math.round(job.length / cpuS),
  "CPU, against the planner alone": Number((cpuS / bare.cpuS).toFixed(2)),
});
console.table({
  "planner alone": row(bare),
  "rehearse: planner, steps and world": row(timed(() => onMachine(job, "rehearse"))),
  "rehearse, 6 mm above a solid": row(timed(() => onMachine(job, "rehearse", table))),
  check: { ...row(timed(() => onMachine(job, "check"))), "× real time": "" },
});
