import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { packagePath } from "../../src/package-root.ts";
import { loadProfile } from "../../src/profile/load.ts";
import { readState } from "../../src/profile/state/format.ts";
import { assert, sweep, virtualMachine } from "../../src/testing/index.ts";
import { cli, folder, lay } from "../support/index.ts";
import { macro, plugin } from "./support.ts";

const CLAMP = '[[wire]]\ninput = "clamped"\noutput = "drawbar"\ninvert = true\ndelay_s = 0.2';
const profileWith = (body, more = {}) =>
  lay({ files: macro("M6", body), world: CLAMP, toml: "[spindle]\nspin_down_s = 60", ...more });
const RELEASE =
  'm.output("drawbar", true); m.waitFor("clamped", false, 1); m.output("drawbar", false); m.waitFor("clamped", true, 1);';
const SET = "m.setTool(m.tool.selected);";

describe("a test machine", () => {
  test("fails a test with the macro's line and the steps that led there", async () => {
    const machine = await virtualMachine({ profile: profileWith(RELEASE), stuck: { clamped: true } });
    expect(() => machine.run("G0 X5\nT2 M6")).toThrow(
      /M6\.js:2: input "clamped" was still on.*called from test\.nc:2: T2 M6.*The last steps:.*rapid to X5 Y0 Z0.*output drawbar on/s,
    );
  });

  test("fails a test that runs into a solid, unless it allows that", async () => {
    const options = {
      profile: "blank",
      world: {
        solid: [
          {
            name: "vise",
            box: [
              [5, -5, -20],
              [15, 5, 20],
            ],
          },
        ],
      },
    };
    const [strict, lenient] = [
      await virtualMachine(options),
      await virtualMachine({ ...options, allowCollisions: true }),
    ];
    expect(() => strict.run("G0 X30")).toThrow(/^collision at .*vise/);
    expect(lenient.run("G0 X30").collisions).toHaveLength(1);
  });

  test("checks invariants in the middle of a move", async () => {
    const invariants = { "keeps clear": ({ position }) => Math.abs(position.X - 50) > 1 };
    const machine = await virtualMachine({ profile: "blank", invariants });
    expect(() => machine.run("G4 P1\nG0 X100")).toThrow(/"keeps clear" was broken at .* X49\./);
  });

  test("answers dialogs, and says when it cannot", async () => {
    const files = macro("M101", 'm.message(m.ask("Pocket", { depth: 1, wet: true }));');
    const machine = await virtualMachine({ profile: "blank", files, answers: [{ depth: 3 }, null, { dept: 1 }] });
    expect(machine.run("M101\nM101").messages).toEqual(['{"depth":3,"wet":true}', "null"]);
    machine.fails("M101", 'Did you mean "depth"?');
    machine.fails("M101", /nobody answered/);
    expect(() => machine.fails("G0 X1")).toThrow(/but it finished/);
  });

  test("after a power cut has only what was flushed", async () => {
    const files = macro(
      "M101",
      'm.storage.set("step", 1); m.storage.flush(); m.storage.set("step", 2); m.rapid({ X: 5 }); m.dwell(9);',
    );
    const machine = await virtualMachine({ profile: "blank", files });
    machine.cutPower(3);
    machine.fails("M101", "the power was cut");
    const restarted = await machine.restart();
    expect([restarted.stored("step"), restarted.now.position.X]).toEqual([1, 5]);
    restarted.run("M101");
    expect((await restarted.restart()).stored("step")).toBe(2);
  });

  test.each(["a power cut", "a restart"])("keeps and forgets in %s just what a real machine does", async (how) => {
    const body = 'm.storage.set("k", { a: [1] }); m.tools.set(3, { length_mm: 7, data: { n: 1 } }); m.tools.delete(1);';
    const program = `T2 M6\nT3\nG10 L2 P3 X4 R30\nG56 G20 G91 F9\nG92 Y1\nG28.1\n#<_passing> = 1\n#4000 = 2\nM101`;
    const tools = "[tools.1]\nlength_mm = 1\n[tools.2]\nlength_mm = 2\n[tools.3]\nlength_mm = -0.0";
    const files = { ...macro("M101", `${body} m.storage.flush(); m.fail("enough");`), ...macro("M6", SET) };
    const dir = lay({ files: { ...files, "tools.toml": tools, "job.nc": program } });
    expect(cli(["run", join(dir, "job.nc"), "--profile", dir]).stderr).toMatch("enough");
    const real = readState(loadProfile(dir));

    const machine = await virtualMachine({ profile: dir });
    expect(() => machine.runFile(join(dir, "job.nc"))).toThrow("enough");
    if (how === "a power cut") machine.cutPower();
    const state = (await machine.restart()).bench.machine.state();
    expect(state).toEqual(real);
    expect(state.modes).toMatchObject({ workSystem: 2, units: "mm", distance: "absolute" });
    expect([state.tool, state.variables, state.kept]).toEqual([{ current: 2, selected: 0 }, {}, { 4000: 2 }]);
    expect(state.storage["macros/k"]).toEqual({ a: [1] });
    expect([state.tools[1], state.tools[3]]).toEqual([undefined, { length_mm: 7, diameter_mm: 0, data: { n: 1 } }]);
  });

  test("does m.whenIdle work while it waits, but not work that an alarm has overtaken", async () => {
    const machine = await virtualMachine({
      profile: "blank",
      files: macro("M101", "m.whenIdle((m) => m.rapid({ X: m.position().X + 5 }));"),
    });
    machine.run("M101");
    expect(machine.wait(1).position.X).toBe(5);
    machine.run("M101");
    machine.bench.machine.controller.control({ type: "estop" });
    machine.wait(1);
    machine.reset();
    expect(machine.wait(1).position.X).toBe(5);
  });

  test("runs a field's taps in the background, and gives their fault as the error", async () => {
    const hooks = `export default (host) => {
      host.panel({ id: "p", title: "P", controls: [{ type: "field", id: "x", label: "X", value: 0, max: 5 }] });
      host.hooks.screen.field.tap("t", (m, { value }) => {
        m.warn("noted"); m.storage.set("x", value); m.output("flood", true);
        if (value > 2) m.rapid({ X: value });
      });
    };`;
    const machine = await virtualMachine({ profile: "blank", files: { "macros/hooks.js": hooks } });
    const noted = { warnings: [{ message: "noted" }], outputs: { flood: true } };
    expect([machine.enter("p", "x", 2), machine.stored("x")]).toMatchObject([{ ok: true, ...noted }, 2]);
    expect(machine.enter("p", "x", 3)).toMatchObject({ error: { code: "machine-busy" }, position: { X: 0 }, ...noted });
    expect([machine.enter("p", "x", 9).error.code, machine.panel("p").x]).toEqual(["argument", 3]);
  });

  test("names a wrong key of the test's own settings", async () => {
    await assert.fails(() => virtualMachine({ profile: "blank", world: "[[solds]]" }), /unknown key "solds".*"solid"/s);
  });
});

describe("the fault sweep", () => {
  const SPINDLE = {
    "the drawbar never opens while the spindle turns": (now) => !(now.outputs.drawbar && now.spindleRpm > 0),
  };
  const program = "S600 M3\nG4 P0.1\nT2 M6";

  test("passes a sound macro, having tried a stop and both levels of a sensor", async () => {
    const tried = new Set();
    const { steps, runs } = await sweep({
      ...{ program, invariants: SPINDLE, sensors: ["clamped"] },
      profile: profileWith(`m.gcode("M5"); m.waitForSpindle(9); ${RELEASE} ${SET}`),
      after: (_, { ok }, { type, on }) => void tried.add(`${type} ${on ?? ""} ${ok}`),
    });
    expect([...tried]).toEqual(expect.arrayContaining(["stop  false", "sensor true false", "sensor false false"]));
    expect([steps > 3, runs > 2 * steps]).toEqual([true, true]);
  });

  test("finds a fault that only a stuck sensor shows, and names the first step", async () => {
    const trusting = `m.gcode("M5"); if (!m.input("door")) m.waitForSpindle(9); ${RELEASE} ${SET}`;
    await expect(sweep({ program, invariants: SPINDLE, profile: profileWith(trusting) })).rejects.toThrow(
      /^With input "door" stuck on from step 1 of \d+ .*\n"the drawbar never opens while the spindle turns" was broken/,
    );
  });

  test("finds one that only a stop shows", async () => {
    const after = (machine) => assert.ok(!machine.now.outputs.drawbar, "the drawbar was left open");
    await expect(
      sweep({ program: "G0 X5\nT2 M6", faults: ["stop"], after, profile: profileWith(RELEASE + SET) }),
    ).rejects.toThrow(/^With a stop (at|during) step 2 of .*output drawbar on.*\nthe drawbar was left open/);
  });

  test("shows that a power cut during a change leaves the tool unknown", async () => {
    const tools = new Set();
    const after = (machine) => void tools.add(machine.now.tool);
    await sweep({ program: "G4 P1\nT2 M6", faults: ["power-cut"], after, profile: profileWith(RELEASE + SET) });
    expect([...tools]).toEqual([0, null]);
  });
});

describe("toolpost test", () => {
  const HEAD = 'import { assert, sweep, test, virtualMachine } from "toolpost/testing";\n';

  test("runs a plugin's tests with no profile, and reports each kind of failure with its line", () => {
    const files = plugin("lamp", 'host.hooks.code.for("M150").tap("lamp", (m) => m.output("flood", true));', {
      permissions: ["outputs"],
    });
    const dir = folder({
      ...files,
      "plugins/lamp/help.ts": "export const code: string = 'M150';",
      "plugins/lamp/a.test.ts": `${HEAD}import { code } from "./help";
        test("switches", async () => assert.equal((await virtualMachine()).run(code).trace[0].name, "flood"));
        test("differs", () => assert.equal({ a: 1 }, { a: 2 }));
        test("hangs", () => new Promise(() => {}));
        test("forgets to await", () => void virtualMachine().then((machine) => machine.run("G999")));
        test("sweeps", async () => { await sweep({ program: "G999" }); });`,
      "plugins/lamp/b.test.ts": `${HEAD}\nlet = ;`,
      "plugins/lamp/c.test.js": HEAD,
    });
    const { status, json } = cli(["test", join(dir, "plugins/lamp"), "--json"]);
    expect([status, json.tests.map(({ name, failure }) => [name, failure?.line])]).toEqual([
      1,
      [
        ["switches", undefined],
        ["differs", 4],
        ["hangs", null],
        ["forgets to await", 6],
        ["sweeps", 7],
        ["the file loads", 3],
        ["the file has tests", null],
      ],
    ]);
  });

  test("with no tests is an error, not a pass", () => {
    expect(cli(["test", folder()])).toMatchObject({ status: 2, stderr: expect.stringContaining("no tests") });
  });
});

describe("toolpost init", () => {
  const tsc = (dir) => spawnSync(packagePath("node_modules/.bin/tsc"), ["-p", dir], { encoding: "utf8" }).stdout;

  test("writes types that know the profile's own names, and `types` keeps them true", () => {
    const dir = join(folder(), "my shop");
    expect(cli(["init", dir]).status).toBe(0);
    expect(cli(["test", dir]).stdout).toMatch(/^3 passed, 0 failed/m);
    writeFileSync(
      join(dir, "macros/M101.ts"),
      'import type { Machine } from "toolpost";\nexport default (m: Machine) => m.output("air", true);',
    );
    expect(tsc(dir)).toMatch(/M101\.ts\(2,.*"air"/);
    writeFileSync(join(dir, "profile.toml"), "[outputs.air]\n", { flag: "a" });
    expect([cli(["types", dir]).status, tsc(dir)]).toEqual([0, ""]);
  });

  test("overwrites nothing, and names the nearest template", () => {
    const dir = folder({ "tools.toml": "mine" });
    expect(cli(["init", dir])).toMatchObject({ status: 2, stderr: expect.stringContaining("already has tools.toml") });
    expect([readFileSync(join(dir, "tools.toml"), "utf8"), existsSync(join(dir, "profile.toml"))]).toEqual([
      "mine",
      false,
    ]);
    expect(cli(["init", folder(), "--template", "mil"]).stderr).toContain('Did you mean "mill"?');
  });
});

test("the example macros pass their tests", () => {
  expect(cli(["test", packagePath("macros")]).stdout).toMatch(/^[1-9]\d* passed, 0 failed/m);
});
