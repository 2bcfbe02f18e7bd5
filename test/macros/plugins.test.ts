import { basename } from "node:path";
import { describe, expect, test } from "vitest";
import { rehearse } from "../support/index.ts";
import { grant, m150, macro, plugin, session } from "./support.ts";

const MOTION = { permissions: ["motion"] };
const BLOCK = "[[solid]]\nbox = [[-50, -50, -60], [50, 50, -40]]";
const refusal = (given) =>
  rehearse({ program: "M2", ...given }).then(
    () => null,
    ({ problem }) => problem,
  );

describe("permissions", () => {
  const HELPERS = {
    ...macro("M101", "m.rapid({ X: 1 });"),
    "macros/M102.ngc": "M8",
    "macros/M103.js": 'export default (m) => m.output("lamp", true)',
  };

  test.each([
    ["motion", "m.rapid({ X: 1 })"],
    ["motion", 'm.gcode("G81 X1 Z-1 R1 F100")'],
    ["motion", 'm.gcode("G28 X1")'],
    ["motion", "m.probe({ Z: -1 }, 100)"],
    ["motion", "m.home()"],
    ["motion", 'm.gcode("M101")'],
    ["motion", 'm.gcode("G92 X5")'],
    ["motion", 'm.gcode("G43 H2")'],
    ["motion", 'm.gcode("T2 M6")'],
    ["motion", 'm.offsets.set("G54", { origin: { X: 1 } })'],
    ["motion", "m.tools.set(1, { length_mm: 9 })"],
    ["motion", "m.setTool(2)"],
    ["motion", "m.override({ feed: 2 })"],
    ["outputs", 'm.output("lamp", true)'],
    ["motion", 'm.gcode("M53 P0")'],
    ["outputs", 'm.gcode("S30000")'],
    ["outputs", 'm.gcode("M64 P2")'],
    ["outputs", 'm.gcode("S100 M3")'],
    ["outputs", 'm.spindle("cw", 100)'],
    ["outputs", 'm.gcode("M102")'],
    ["outputs", 'm.gcode("M103")'],
    ["modbus", 'm.modbus.write("vfd", "holding", 1, [1])'],
  ])("without %s a plugin cannot %s", async (permission, body) => {
    const { error, trace } = await rehearse({ program: "G0 X0\nM150", files: { ...HELPERS, ...m150(body) } });
    expect(error.message).toContain(`plugin "p" needs the permission "${permission}"`);
    expect(trace.filter(({ line }) => line === 2)).toEqual([]);
  });

  test("nor can it through the built-in, a timer or another plugin's service", async () => {
    const files = {
      ...plugin("lamps", 'host.hooks.service.for("on").tap("on", (m) => m.output("lamp", true));', {
        permissions: ["outputs"],
      }),
      ...plugin(
        "p",
        `host.hooks.code.for("M8").tap("p", (m) => m.builtin());
        host.hooks.code.for("M150").tap("p", (m) => m.call("on")); host.after(0, (m) => m.output("lamp", true));`,
      ),
    };
    const { run, warnings, machine } = await session({ files, toml: grant("lamps", "outputs") });
    const refused = expect.stringContaining('plugin "p" needs the permission "outputs"');
    expect([...run("G4 P1\nM8"), ...run("M150"), warnings[0].message]).toEqual([refused, refused, refused]);
    expect(Object.values(machine.status().outputs)).not.toContain(true);
  });

  test("need both the manifest and the profile, and the remedy says which is lacking", async () => {
    const remedy = async (manifest, toml) =>
      (await rehearse({ program: "M150", toml, files: m150("m.rapid({ X: 1 })", manifest) })).error?.remedy;
    expect(await remedy({}, grant("p", "motion"))).toMatch(/^Add "motion" to the permissions/);
    expect(await remedy(MOTION, "")).toContain('grant = ["motion"] under [plugins.p]');
    expect(await remedy(MOTION, grant("p", "motion"))).toBeUndefined();
  });

  test("are not needed for modes, variables, dwells and storage", async () => {
    const files = m150('m.gcode("G20 G91 G55\\n#100=2\\nG4 P1"); m.storage.set("a", 1); m.position();');
    expect((await rehearse({ program: "M150\nG0 X#100", files })).path).toEqual(["dwell 1", "rapid X2"]);
  });
});

describe("settings", () => {
  const settings = {
    sensor: { type: "input", default: "door" },
    setter: {
      type: "table",
      fields: { at: { type: "point", axes: ["Z"], optional: true }, feed: { type: "number", default: 50, above: 0 } },
    },
    pockets: { type: "list", items: { type: "integer" }, default: [] },
    materials: { type: "map", values: { type: "string", choices: ["steel", "brass"] } },
  };
  const files = m150("m.message(host.settings);", { settings });

  test("reach the plugin with their defaults", async () => {
    const { messages } = await rehearse({
      program: "M150",
      files,
      toml: '[plugins.p]\npockets = [1]\nmaterials = { 7 = "brass" }',
    });
    expect(JSON.parse(messages[0])).toEqual({
      sensor: "door",
      setter: { feed: 50 },
      pockets: [1],
      materials: { 7: "brass" },
    });
  });

  test.each([
    ["sensr = 1", 'unknown key "plugins.p.sensr"', 'Did you mean "sensor"?'],
    ['sensor = "dor"', "plugins.p.sensor must be", 'Did you mean "door"?'],
    ["setter = { feed = 0 }", "plugins.p.setter.feed must be more than 0", undefined],
    ["setter = { at = { X = 1 } }", "plugins.p.setter.at.Z is missing", "Add it."],
    ["pockets = [1, 2.5]", "plugins.p.pockets[2] must be a whole number", undefined],
    ['grant = ["motoin"]', "plugins.p.grant[1] must be", 'Did you mean "motion"?'],
  ])("refuse %s on load", async (text, message, remedy) => {
    const problem = await refusal({ files, toml: `[plugins.p]\n${text}` });
    expect([basename(problem.file), problem.text, problem.remedy]).toEqual(["profile.toml", text, remedy]);
    expect(problem.message).toContain(message);
  });

  test.each([
    [{ permisions: [] }, /unknown key "permisions"/],
    [{ api: 2 }, /written for api 2/],
    [{ name: "q" }, /its folder is "p"/],
    [{ main: "../../../x.js" }, /no script/],
    [{ settings: { a: { type: "numbr" } } }, /settings\.a\.type/],
  ])("a manifest with %j is refused at its line", async (manifest, message) => {
    const problem = await refusal({ files: m150("", manifest) });
    expect([basename(problem.file), problem.line > 0, problem.message]).toEqual([
      "plugin.json",
      true,
      expect.stringMatching(message),
    ]);
  });

  test("a table for no plugin names the nearest", async () => {
    expect((await refusal({ files: plugin("lights", ""), toml: "[plugins.lihgts]" })).remedy).toBe(
      'Did you mean "lights"?',
    );
  });

  test("a plugin that needs more than the driver offers is refused by name", async () => {
    const axes = [..."XYZ"].map(
      (axis) => `[axes.${axis}]\nmin = -9\nmax = 9\nsteps_per_unit = 80\nmax_speed = 9\nmax_accel = 9\nmax_jerk = 99`,
    );
    const files = {
      ...m150("", { requires: ["tick"] }),
      "profile.toml": ["format = 1", '[driver]\ntype = "grbl"\nport = "unused"', ...axes].join("\n"),
    };
    expect((await refusal({ files })).message).toMatch(/"p" needs "tick".*grbl/);
  });
});

describe("hooks", () => {
  test("a code goes to the macro, then the plugin, then the built-in", async () => {
    const files = {
      ...macro("G4", 'm.message("macro"); m.builtin();'),
      ...plugin("p", 'host.hooks.code.for("g04").tap("p", (m) => { m.message("plugin"); m.builtin(); });'),
    };
    const { messages, path } = await rehearse({ program: "G4 P2", files });
    expect([messages, path]).toEqual([["macro", "plugin"], ["dwell 2"]]);
  });

  test.each([
    ['code.for("M150")', 'code.for("M150")', "M150"],
    ["toolchange.perform", 'code.for("M6")', "M6"],
    ['probe.cycle.for("hex")', 'service.for("probe.cycle.hex")', "service probe.cycle.hex"],
  ])("two owners of %s are an error that names both", async (first, second, what) => {
    const files = {
      ...plugin("a", `host.hooks.${first}.tap("a", () => {});`),
      ...plugin("b", `host.hooks.${second}.tap("b", () => {});`),
    };
    const { error, path } = await rehearse({ program: "G0 X1", files });
    expect([error.message, path]).toEqual([`plugins "a" and "b" both claim ${what}`, []]);
  });

  test("a start from a line replays only the codes that ask for it", async () => {
    const body = `const seen = []; host.hooks.code.for("M150").tap({ name: "p", replays: true }, (m, w) => { seen.push(w.P); });
      host.hooks.code.for("M151").tap("p", (m, w) => { seen.push(w.P); m.message(seen); });`;
    const given = { program: "M150 P1\nM151 P2\nM151 P3", from: { line: 3 }, answers: [{}], files: plugin("p", body) };
    expect((await rehearse(given)).messages).toContain("[1,3]");
  });

  test("taps run by stage, then by plugin", async () => {
    const tap = (name, stage) =>
      `host.hooks.job.start.tap({ name: "t", stage: ${stage} }, (m) => m.message("${name}"));`;
    const files = { ...plugin("a", tap("a late", 1) + tap("a", 0)), ...plugin("b", tap("b", 0) + tap("b early", -1)) };
    expect((await rehearse({ program: "M2", files })).messages).toEqual(["b early", "a", "b", "a late"]);
  });

  test("a fault names the plugin and the hook", async () => {
    const files = plugin("p", 'host.hooks.toolchange.before.tap("p", () => { throw new Error("no air"); });');
    const { error, tool } = await rehearse({ program: "T2 M6", files });
    expect([error.message, error.line, tool]).toEqual(['no air (plugin "p", toolchange.before)', 2, 0]);
  });

  test("a plugin that does not load refuses the job, unless it is turned off", async () => {
    const files = plugin("p", "host.hooks.tolchange.before.tap();");
    const { error, path } = await rehearse({ program: "G0 X1", files });
    expect([error.remedy, path]).toEqual(['Did you mean "toolchange"?', []]);
    expect((await rehearse({ program: "G0 X1", files, toml: "[plugins.p]\nenabled = false" })).ok).toBe(true);
  });

  test("a plugin can choose a sister tool, and make the change", async () => {
    const body = `host.hooks.toolchange.select.tap("p", (m, tool) => (tool === 2 ? 3 : undefined));
      host.hooks.toolchange.perform.tap("p", (m, { to }) => m.setTool(to));`;
    const { tool, trace } = await rehearse({
      program: "T2 M6",
      files: plugin("p", body, MOTION),
      toml: grant("p", "motion"),
    });
    expect([tool, trace.some(({ type }) => type === "pause")]).toEqual([3, false]);
  });

  test("a probe's result can be corrected", async () => {
    const body = 'host.hooks.probe.after.tap("p", (m, contact) => ({ Z: contact.Z + 1 }));';
    const given = { program: "G38.2 Z-55 F600\nG0 Z#5063", world: BLOCK, files: plugin("p", body, MOTION) };
    expect((await rehearse({ ...given, toml: grant("p", "motion") })).position.Z).toBeCloseTo(-39, 2);
    expect((await rehearse(given)).error.code).toBe("permission");
  });

  test("a plugin provides parameters and reads comments", async () => {
    const body = `let feed; host.hooks.comment.tap("p", (m, text) => { feed = Number(text.split("=")[1]); });
      host.hooks.parameter.tap("p", (m, name) => (name === "_hal[cut.feed]" ? feed : undefined));`;
    const { path } = await rehearse({ program: "(fr=250)\nG1 X1 F#<_HAL[cut.feed]>", files: plugin("p", body) });
    expect(path).toEqual(["feed X1 F250"]);
  });

  test("job.end hears of a failure, and can then no longer move", async () => {
    const body =
      'host.hooks.job.end.tap("p", (m, { error }) => { m.message(error?.code ?? "done"); m.rapid({ X: 9 }); });';
    const { run, warnings, machine } = await session({ files: plugin("p", body, MOTION), toml: grant("p", "motion") });
    expect([run("G0 X5000")[0], machine.status().position[0], warnings[0].code]).toEqual([
      "soft-limit",
      0,
      "machine-busy",
    ]);
    expect([run("G0 X1"), machine.status().position[0]]).toEqual([["done"], 9]);
  });
});

describe("the move hook", () => {
  const moved = (tap, program, more = {}) =>
    rehearse({
      program,
      files: { ...plugin("p", `host.hooks.move.tap("p", ${tap});`, MOTION), ...more },
      toml: grant("p", "motion"),
    });

  test("splits lines and arcs", async () => {
    const { path, trace } = await moved("(m, move) => m.split(move, 5)", "G1 X10 F100\nG3 X10 I-10");
    expect(path.slice(0, 2)).toEqual(["feed X5 F100", "feed X10 F100"]);
    for (const { to } of trace.slice(2)) expect(Math.hypot(to.X, to.Y)).toBeCloseTo(10, 6);
    expect(trace.length).toBeGreaterThan(60);
  });

  test("can shift an arc whole, but not break it", async () => {
    const shift =
      "(m, { to, center, ...move }) => ({ ...move, to: { ...to, X: to.X + 3 }, center: center && { ...center, X: center.X + 3 } })";
    expect((await moved(shift, "G0 X1\nG2 X11 I5 F100")).path).toEqual(["rapid X4", "cw X14 @9,0 F100"]);
    const { error } = await moved("(m, move) => ({ ...move, to: { X: 12 } })", "G2 X10 I5 F100");
    expect(error.message).toMatch(/do not lead.*\(plugin "p", move\)/);
  });

  test("a second plugin gets what the first one made, with its real start", async () => {
    const lift = "(m, move) => ({ ...move, to: { ...move.to, Z: 1 } })";
    const files = {
      ...plugin("a", `host.hooks.move.tap("a", ${lift});`, MOTION),
      ...plugin("b", 'host.hooks.move.tap("b", (m, move) => m.split(move, 5));', MOTION),
    };
    const { path } = await rehearse({
      program: "G0 X1\nG0 X11",
      files,
      toml: grant("a", "motion") + grant("b", "motion"),
    });
    expect(path).toEqual(["rapid X1 Z1", "rapid X6", "rapid X11"]);
  });

  test("is held to the soft limits and to real numbers", async () => {
    expect((await moved("(m, move) => ({ ...move, to: { X: 5000 } })", "G0 X1")).error.code).toBe("soft-limit");
    expect((await moved("(m, move) => ({ ...move, to: { X: NaN } })", "G0 X1")).error.message).toMatch(/not NaN/);
  });

  test("does not see machine-frame moves, and cannot move by itself", async () => {
    const { path, error } = await moved(
      "(m) => m.rapid({ Y: 1 })",
      "M101\nG0 X2",
      macro("M101", 'm.rapid({ X: 1 }, { frame: "machine" });'),
    );
    expect([path, error.code]).toEqual([["rapid X1"], "machine-busy"]);
  });

  test("is unused when nobody taps it", async () => {
    expect((await session({ files: m150("") })).open.interpreter.hooks.move.isUsed()).toBe(false);
  });
});

describe("background work", () => {
  const own = (body) => ({ "macros/hooks.js": `export default (host) => { ${body} }` });

  test("timers run on the machine's clock while a macro waits", async () => {
    const body = `let n = 0; const timer = host.every(1, (m) => { m.message(m.status().t.toFixed(1)); if (++n === 2) timer.cancel(); });
      host.hooks.code.for("M150").tap("own", (m) => m.dwell(5));`;
    expect((await rehearse({ program: "M150", files: own(body) })).messages).toEqual(["1.0", "2.0"]);
  });

  test("a trigger switches at once, and cannot move the job's machine", async () => {
    const files = own(
      'host.hooks.machine.input.for("door").tap("own", (m, on) => { m.output("lamp", on); m.rapid({ Y: 5 }); });',
    );
    const world = '[[event]]\nat_s = 1\ninput = "door"\non = true';
    const { ok, trace, path, warnings } = await rehearse({ program: "G1 X50 F600\nM2", files, world });
    expect([ok, path, warnings[0].code]).toEqual([true, ["feed X50 F600"], "machine-busy"]);
    expect(trace.find(({ name }) => name === "lamp").t).toBeLessThan(1.1);
  });

  test("a timer that fails or runs away is reported once, and the job goes on", async () => {
    const files = own('host.every(0.1, () => { throw new Error("x"); }); host.every(0.1, () => { for (;;); });');
    const { run, warnings } = await session({ files, toml: "[sandbox]\nbackground_cpu_s = 0.05" });
    expect([run("G4 P2\nM2"), warnings.map(({ code }) => code)]).toEqual([[], ["script", "cpu-budget"]]);
  });

  test("what it stores is seen by the job that is running", async () => {
    const files = {
      ...own('host.after(1, (m) => m.storage.set("n", 7));'),
      ...macro("M101", 'm.dwell(2); m.message(m.storage.get("n"));'),
    };
    expect((await rehearse({ program: "M101", files })).messages).toEqual(["7"]);
  });

  test("a stop drops the work that was waiting for the machine", async () => {
    const files = own(
      'host.after(0.5, (m) => m.whenIdle(() => {})); host.hooks.machine.stopped.tap("own", (m, { code }) => m.message(code));',
    );
    const { run, extensions } = await session({ files, world: '[[event]]\nat_s = 1\naction = "stop"' });
    expect([run("G4 P2")[0], extensions.hasWork]).toEqual(["stopped", false]);
  });
});

describe("panels", () => {
  const body = `const panel = host.panel({ id: "a", title: "A", controls: [{ type: "field", id: "x", label: "X", value: 1, max: 9 }, { type: "button", id: "go", label: "Go" }] });
    host.hooks.screen.button.for("go").tap("p", (m) => m.rapid({ X: panel.get().x }));`;
  const event = (type, id, value) => ({ type, plugin: "p", panel: "a", id, value });

  test("a field is checked, and a button moves only a machine that was taken for it", async () => {
    const { extensions, open, machine, warnings } = await session({
      files: plugin("p", body, MOTION),
      toml: grant("p", "motion"),
    });
    for (const each of [event("field", "x", 4), event("field", "x", 10), event("button", "go")])
      extensions.screen(each, false);
    expect(warnings.map(({ code }) => code)).toEqual(["argument", "machine-busy"]);
    expect(open.perform(() => extensions.screen(event("button", "go"), true))).toBeNull();
    expect([machine.status().position[0], extensions.view().panels[0].values]).toEqual([4, { x: 4 }]);
  });
});

describe("a tick", () => {
  const ticking = (tick, permissions = ["motion", "outputs"], toml = "") =>
    rehearse({
      program: "M150\nM3 S100\nG1 X10 F600\nM151",
      toml: `[axes.Z.offset]\nmin = -5\nmax = 5\nmax_speed = 20\nmax_accel = 500\nmax_jerk = 10000\n${grant("p", ...permissions)}${toml}`,
      files: {
        ...plugin(
          "p",
          `host.hooks.code.for("M150").tap("p", (m) => m.tick.set({ on: 1 }));
          host.hooks.code.for("M151").tap("p", (m) => m.message(m.tick.get().seen.toFixed(2)));`,
          { permissions, tick: "tick.js", shared: { on: 0, seen: 0 } },
        ),
        "plugins/p/tick.js": `export default (t) => {\nif (t.shared.on && t.position.X > 1) { ${tick} }\n}`,
      },
    });

  test("steers the offset channel, switches, and shares numbers both ways", async () => {
    const { messages, trace, error } = await ticking(
      't.offsetTarget.Z = 2; t.shared.seen = t.offset.Z; t.output("lamp", true);',
    );
    expect(error).toBeNull();
    expect([messages, trace.some(({ name, on }) => name === "lamp" && on)]).toEqual([["2.00"], true]);
  });

  test.each([
    ["throws", 'throw new Error("lost");', /lost \(plugin "p", tick\)/],
    ["overruns", "for (;;);", /time budget/],
    ["sets NaN", "t.offsetTarget.Z = 0 / 0;", /must be a number/],
    ["misspells a number", "t.shared.sen = 1;", /no tick\.shared\.sen/],
  ])("that %s holds the machine with the spindle off", async (_, tick, message) => {
    const { error, position, spindle } = await ticking(tick);
    expect([error.message, position.X < 2, spindle]).toEqual([expect.stringMatching(message), true, "off"]);
  });

  test.each([
    ["t.offsetTarget.Z = 1;", "motion"],
    ["t.feedScale = 2;", "motion"],
    ['t.output("lamp", true);', "outputs"],
  ])("cannot do %s without %s", async (tick, permission) => {
    expect((await ticking(tick, [])).error.message).toContain(`needs the permission "${permission}"`);
  });
});
