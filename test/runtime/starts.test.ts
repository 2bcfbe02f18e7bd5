// Holds and stops that come while a live start is on its way. A frozen job process keeps that window open.
import { expect, test } from "vitest";
import { live, until } from "../support/live.ts";

const macro = (body) => `export default (m) => { ${body} };`;
const ON_KEY = `export default (host) => host.hooks.screen.key.tap("go", (m) => m.rapid({ X: 1 }));`;

/** Does `meanwhile` while the job process cannot answer. */
async function frozen(machine, meanwhile) {
  const { job } = machine.pids;
  process.kill(job, "SIGSTOP");
  try {
    return await meanwhile();
  } finally {
    process.kill(job, "SIGCONT");
  }
}

const free = (machine) => until(() => machine.task === null);

test("a hold just after any kind of start makes it begin held, and a stop refuses it", async () => {
  const { machine, start, mdi, reach, events } = await live({
    program: "M64 P2\nG0 X1\nM2",
    files: { "macros/hooks.js": ON_KEY },
  });
  const starts = [
    start,
    () => mdi("G0 X1"),
    () => machine.screen({ type: "key", key: "g" }),
    () => machine.run({ type: "home", axes: [] }),
    () => machine.run({ type: "action", action: { type: "output", name: "lamp", on: true, timing: "rest" } }),
  ];
  for (const begin of starts) {
    for (const type of ["hold", "stop"]) {
      await frozen(machine, () => {
        void begin();
        return machine.control({ type });
      });
      if (type === "hold") {
        await reach("held");
        expect([machine.status.position[0], machine.status.outputs.lamp]).toEqual([0, false]);
        await machine.control({ type: "stop" });
      }
      await free(machine);
      expect(events.findLast((event) => event.type === "task").outcome.error.code).toBe("stopped");
      expect([machine.status.position[0], machine.status.outputs.lamp]).toEqual([0, false]);
    }
  }
  expect((await start()).error).toBeNull();
});

test("a start that was held runs on a resume, whether that comes before its run begins or after", async () => {
  const { machine, mdi, reach } = await live();
  let done;
  await frozen(machine, async () => {
    done = mdi("G0 X1");
    await machine.control({ type: "hold" });
    await machine.control({ type: "resume" });
  });
  expect([(await done).error, machine.status.position[0]]).toEqual([null, 1]);
  done = mdi("G0 X2");
  await machine.control({ type: "hold" });
  await reach("held");
  await machine.control({ type: "resume" });
  expect([(await done).error, machine.status.position[0]]).toEqual([null, 2]);
});

test("a start is refused if a hold or a stop comes during its checks, and leaves the machine free", async () => {
  const { machine, mdi } = await live();
  const task = { type: "mdi", text: "G0 X1" };
  for (const type of ["hold", "stop"]) {
    const checks = async () => {
      await until(() => machine.task === null);
      await machine.control({ type });
      await until(() => machine.status.activity.kind === "idle");
      return task;
    };
    await expect(machine.start(checks())).rejects.toMatchObject({ problem: { code: "stopped" } });
  }
  await expect(machine.start(Promise.reject(new Error("no job")))).rejects.toThrow("no job");
  expect([(await mdi("G0 Y1")).error, machine.status.position.slice(0, 2)]).toEqual([null, [0, 1]]);
});

test("a stop that follows the machine's own start button is not overtaken by it", async () => {
  const press = (name) => `[[wire]]\ninput = "${name}"\noutput = "lamp"\ndelay_s = 1\n`;
  const { machine, mdi } = await live({
    toml: '[inputs.go]\nrole = "start"\n[inputs.halt]\nrole = "stop"',
    world: press("go") + press("halt"),
  });
  const started = new Promise((resolve) =>
    machine.listen(({ type }) => type === "start" && resolve(mdi("G0 X1").then(({ error }) => error))),
  );
  await mdi("M64 P2");
  expect([(await started).code, machine.status.position[0]]).toEqual(["stopped", 0]);
});

test.each([
  ["dies", "job-died", (machine) => process.kill(machine.pids.job, "SIGKILL")],
  ["hangs through a stop", "job-hung", (machine) => machine.control({ type: "stop" })],
])("when the job process %s before the run begins, the next start is free of it", async (_, code, harm) => {
  const { machine, mdi } = await live();
  process.kill(machine.pids.job, "SIGSTOP");
  const lost = mdi("G0 X1");
  await machine.control({ type: "hold" });
  await harm(machine);
  expect((await lost).error.code).toBe(code);
  await until(async () => (await mdi("G0 Y1")).error === null);
  expect(machine.status.position.slice(0, 2)).toEqual([0, 1]);
});

test.each(["hold", "stop"])("a %s between a run and the work that it left applies to that work", async (type) => {
  const files = { "macros/M101.js": macro("m.whenIdle((m) => m.rapid({ Y: 1 })); m.feed({ X: 1 }, 60);") };
  const { machine, mdi, reach } = await live({ files });
  await machine.control({ type: "override", feed: 0.01 });
  const done = mdi("M101");
  await until(() => machine.status.position[0] > 0.001);
  await frozen(machine, async () => {
    await machine.control({ type: "override", feed: 3 });
    await reach("idle");
    await machine.control({ type });
  });
  expect((await done).error).toBeNull();
  if (type === "hold") {
    await reach("held");
    expect(machine.status.position[1]).toBe(0);
    await machine.control({ type: "resume" });
  }
  await free(machine);
  await until(async () => (await mdi("G4 P0.1")).error === null);
  expect(machine.status.position[1]).toBe(type === "hold" ? 1 : 0);
});

test("a macro's hold keeps its reason", async () => {
  const { machine, mdi, reach } = await live({ files: { "macros/M101.js": macro('m.hold("no arc"); m.dwell(0);') } });
  const done = mdi("M101");
  await reach("held");
  expect(machine.status.activity.reason).toMatchObject({ code: "held", message: "no arc" });
  await machine.control({ type: "resume" });
  expect((await done).error).toBeNull();
});

test("work that a hook asks for in answer to a stop does not move", async () => {
  const hooks =
    'export default ({ hooks }) => hooks.machine.stopped.tap("t", (m) => m.whenIdle((m) => m.rapid({ Z: 1 })));';
  const { machine, mdi } = await live({ files: { "macros/hooks.js": hooks, "macros/M101.js": macro("m.stop();") } });
  expect((await mdi("M101")).error.code).toBe("stopped");
  await until(async () => (await mdi("G4 P0.1")).error === null);
  await until(async () => (await mdi("G4 P0.1")).error === null);
  expect(machine.status.position[2]).toBe(0);
});
