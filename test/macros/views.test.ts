// Every read of one call sees the same state: what the machine has reached, or what the job has read ahead to.
import { describe, expect, test } from "vitest";
import { rehearse } from "../support/index.ts";
import { live, until } from "../support/live.ts";
import { macro, session } from "./support.ts";

/** The move takes 10 s, and everything changes after it. */
const PROGRAM = `G21 G10 L2 P2 X500
#100=1 #<_depth>=1
T1 S100 M101 P1
G54 G1 X100 F600
G55 T3 S200
G10 L2 P1 X7
G10 L1 P2 Z44
M61 Q2
G43 H2
#100=7 #<_depth>=7
M101 P7
G20 G91 G18
(ahead)
M2`;

/** Each read, with its value after 1 s of the move, and at the end of the program. */
const READS = [
  ["Math.round(m.position().X)", 10, -400],
  ['Math.round(m.position("machine").X)', 10, 100],
  ['m.convert({ X: 0 }, "machine").X', 0, 500],
  ['m.convert({ X: 0 }, "work").X', 0, -500],
  ['Math.round(m.convert({ Y: 0 }, "machine").X)', 10, 100],
  ["m.vars.get(100)", 1, 7],
  ['m.vars.get("_depth")', 1, 7],
  ["m.vars.get(5220)", 1, 2],
  ["m.vars.get(5400)", 0, 2],
  ['m.vars.get("_metric")', 1, 0],
  ['m.vars.get("supplied")', 1, 7],
  ["m.modes.units", "mm", "inch"],
  ["m.modes.distance", "absolute", "incremental"],
  ["m.modes.plane", "XY", "ZX"],
  ["m.modes.workSystem", "G54", "G55"],
  ["m.modes.speed", 100, 200],
  ["m.modes.toolOffset.Z", 0, 44],
  ["m.tool.current", 0, 2],
  ["m.tool.selected", 1, 3],
  ["m.tools.get(2).length_mm", 20, 44],
  ["m.tools.all()[2].length_mm", 20, 44],
  ["m.offsets.get().origin.X", 0, 500],
  ['m.offsets.get("G54").origin.X', 0, 7],
  ['m.storage.get("pass")', 1, 7],
  ["m.storage.keys().length", 2, 3],
];
const valuesAt = (column) => Object.fromEntries(READS.map((row) => [row[0], row[column]]));
const READ_ALL = `({ ${READS.map(([code]) => `${JSON.stringify(code)}: ${code}`)} })`;

const filesWith = (body) => ({
  ...macro("M101", 'm.storage.set("pass", w.P); m.storage.set("pass " + w.P, true);'),
  "macros/hooks.js": `export default function (host, m) {
    const read = (m) => ${READ_ALL};
    host.hooks.service.for("read").tap("own", read);
    host.hooks.parameter.tap("own", (m, name) => (name === "supplied" ? m.vars.get(100) : undefined));
    ${body}
  }`,
});

describe("while the job has read far ahead", () => {
  const world = '[[event]]\nat_s = 1\ninput = "door"\non = true';
  const seenBy = async (body) => {
    const { messages, warnings, error } = await rehearse({ program: PROGRAM, files: filesWith(body), world });
    expect([error, warnings]).toEqual([null, []]);
    return JSON.parse(messages[0]);
  };

  test.each([
    ["a timer", "host.after(1, (m) => m.message(read(m)));"],
    ["a trigger", 'host.hooks.machine.input.for("door").tap("own", (m) => m.message(read(m)));'],
    ["a service that a timer calls", 'host.after(1, (m) => m.message(m.call("read")));'],
  ])("%s reads what the machine has reached", async (_, body) => {
    expect(await seenBy(body)).toEqual(valuesAt(1));
  });

  test.each([
    ["an inline tap", "read(m)"],
    ["a service that an inline tap calls", 'm.call("read")'],
  ])("%s reads what the job has read", async (_, reading) => {
    expect(await seenBy(`host.hooks.comment.tap("own", (m) => m.message(${reading}));`)).toEqual(valuesAt(2));
  });

  test("a timer's status and position variables agree with its position", async () => {
    const reads = '[m.status().position.X, m.vars.get(5420), m.vars.get("_x")].map(Math.round)';
    expect(await seenBy(`host.after(1, (m) => m.message(${reads}));`)).toEqual([10, 10, 10]);
  });

  test("a plugin that loads reads what the machine has reached", async () => {
    const { run, save, machine, extensions } = await session({ files: filesWith("") });
    await extensions.prepare();
    machine.background = {
      dueS: 1,
      run() {
        if (machine.now() < this.dueS) return;
        this.dueS = Infinity;
        save(filesWith('const seen = read(m); host.hooks.job.end.tap("own", (m) => m.message(seen));'));
      },
    };
    expect(JSON.parse(run(PROGRAM)[0])).toEqual(valuesAt(1));
  });

  test("the end of a stopped job reads nothing of what was never carried out", async () => {
    const files = filesWith('host.hooks.job.end.tap("own", (m) => m.message(read(m)));');
    const { messages } = await rehearse({ program: PROGRAM, files, world: '[[event]]\nat_s = 1\naction = "stop"' });
    expect(JSON.parse(messages[0])).toEqual(valuesAt(1));
  });
});

describe("what background work writes while the machine is idle", () => {
  const READ = `[m.offsets.get("G55").origin.Y, m.position().X, m.vars.get(5221), m.tools.get(2), m.storage.get("a")]`;
  const files = {
    "macros/hooks.js": `export default (host) => host.after(0.1, (m) => {
      m.offsets.set("G54", { origin: { X: 5 } });
      m.offsets.set("G55", { origin: { Y: 6 } });
      m.tools.set(2, { pocket: 3 });
      m.tools.set(2, { name: "drill" });
      m.storage.set("a", 1);
      m.message(${READ});
    });`,
    ...macro("M101", `m.message(${READ});`),
  };
  const written = [6, -5, 5, { length_mm: 20, diameter_mm: 4, pocket: 3, name: "drill" }, 1];

  test("is seen by its next read, and by the next job", async () => {
    const { machine, run } = await session({ files });
    machine.run(1);
    expect(run("M101").map((text) => JSON.parse(text))).toEqual([written, written]);
  });

  test("on a live machine too", async () => {
    const { mdi, messages } = await live({ files });
    await until(() => messages().length === 1);
    await mdi("M101");
    await until(() => messages().length === 2);
    expect(messages().map((text) => JSON.parse(text))).toEqual([written, written]);
  });
});
