// What scripts may do to the run of a job, and what they hear of it.
import { describe, expect, test } from "vitest";
import { folder, rehearse } from "../support/index.ts";
import { live, until } from "../support/live.ts";
import { call, grant, macro, plugin, session } from "./support.ts";

const own = (body) => ({ "macros/hooks.js": `export default function (host) {\n${body}\n}` });
const stopAt = (seconds) => `[[event]]\nat_s = ${seconds}\naction = "stop"`;

describe("a macro", () => {
  test("reads and writes Modbus registers", async () => {
    const body = `m.modbus.write("plc", "holding", 101, [7, 8]); m.message(m.modbus.read("plc", "holding", 100, 3));`;
    const { messages, error } = await call(body, {
      toml: '[modbus.plc]\nport = "/no/such/port"',
      world: "[modbus.plc]\nholding = { 100 = 42 }",
    });
    expect([error, messages]).toEqual([null, ["[42,7,8]"]]);
  });

  test("homes an axis, and goes on from where that ends", async () => {
    const body = `m.home("X"); m.message(m.position("machine").X.toFixed(1)); m.gcode("G91 G0 X-1");`;
    const { error, messages, position } = await call(body, { program: "G0 X-20 Y5\nM101\nM2" });
    expect([error, messages, position]).toEqual([null, ["0.0"], { X: -1, Y: 5, Z: 0 }]);
  });

  test("may put what rounding leaves of a zero into a line", async () => {
    const { path, messages } = await call("m.gcode(`G0 X${0.1 + 0.2 - 0.3} Y${2 - 1e-16} Z${-1e-7} (msg,1e-7)`);");
    expect([path, messages]).toEqual([["rapid Y2"], ["1e-7"]]);
  });

  test("shows a caught error by its message", async () => {
    const { messages } = await call('try { m.fail("no air"); } catch (error) { m.message(error); }');
    expect(messages).toEqual(["no air"]);
  });

  test("cannot catch the lack of an answer, and go on", async () => {
    const { error, path } = await call('try { m.ask("Depth", { mm: 1 }); } catch {} m.rapid({ X: 1 });');
    expect([error.code, path]).toEqual(["no-answer", []]);
  });

  test.each([
    ["a script", macro("M30", "m.rapid({ X: 2 });")],
    ["a script that calls the built-in", macro("M30", "m.rapid({ X: 2 }); m.builtin();")],
    ["a tap", own('host.hooks.code.for("M30").tap("own", (m) => m.rapid({ X: 2 }));')],
    ["G-code", { "macros/M30.ngc": "G0 X2\nM30" }],
  ])("for M30 still ends the program: %s", async (_, files) => {
    const { path, error } = await rehearse({ program: "G0 X1\nM30\nG0 X9", files });
    expect([error, path]).toEqual([null, ["rapid X1", "rapid X2"]]);
  });
});

describe("a plugin", () => {
  test("holds and resumes a job, and hears each state", async () => {
    const files = own(`host.after(1, (m) => m.hold("chips")); host.after(4, (m) => m.resume());
      host.hooks.machine.state.tap("own", (m, state) => m.message(state));`);
    const { error, seconds, messages, position } = await rehearse({ program: "G1 X20 F600\nM2", files });
    expect([error, Math.round(seconds), position.X]).toEqual([null, 5, 20]);
    expect(messages.filter((state) => state !== "holding").slice(0, 3)).toEqual(["running", "held", "running"]);
  });

  test("cannot resume without motion", async () => {
    const files = plugin("p", "host.after(1, (m) => m.hold()); host.after(2, (m) => m.resume());");
    const { warnings, position } = await rehearse({ program: "G1 X20 F600\nM2", files, world: stopAt(5) });
    expect([warnings.at(-1).code, position.X < 11]).toEqual(["permission", true]);
  });

  test.each([
    ["switch on", 'm.output("lamp", true)'],
    ["leave work", "m.whenIdle(() => {})"],
  ])("may switch off at the end of a stopped job, but not %s", async (_, act) => {
    const files = own(`host.hooks.job.end.tap("own", (m) => { m.output("drawbar", false); ${act}; });`);
    const { outputs, warnings } = await rehearse({ program: "M64 P1\nG4 P5\nM2", files, world: stopAt(1) });
    expect([outputs.drawbar, outputs.lamp, warnings[0].code]).toEqual([false, false, "job-failed"]);
  });

  test("watches moves with no permission, but cannot change them", async () => {
    const tap = "(m, move) => { m.message(move.to.X); return move.to.X < 2 ? move : { ...move, to: { X: 5 } }; }";
    const files = plugin("p", `host.hooks.move.tap("p", ${tap});`);
    const { path, error, messages } = await rehearse({ program: "G0 X1\nX2", files });
    expect([path, messages[0], error.code]).toEqual([["rapid X1"], "1", "permission"]);
  });

  test("acts before a probing move, which it is shown in machine coordinates", async () => {
    const files = own('host.hooks.probe.before.tap("own", (m, { to, feed }) => m.message(`${to.Z} ${feed}`));');
    const { trace } = await rehearse({ program: "G10 L2 P1 Z-2\nG38.3 Z-1 F600\nM2", files });
    expect(trace.map((event) => event.text ?? event.type)).toEqual(["-3 600", "probe"]);
  });

  test("hears the keys that it names, and of its own panels only", async () => {
    const body = `host.hooks.screen.key.for("F5").tap("p", (m, event) => m.message(event));
      host.hooks.screen.panel.tap("p", (m, event) => m.message(event));`;
    const { extensions, run } = await session({ files: plugin("p", body) });
    for (const key of ["F4", "F5"]) extensions.screen({ type: "key", key }, false);
    for (const name of ["p", "q"]) extensions.screen({ type: "panel", plugin: name, panel: "a", shown: true }, false);
    expect(run("M2").map((text) => JSON.parse(text))).toEqual([{ key: "F5" }, { panel: "a", shown: true }]);
  });
});

test("a live machine reloads a tick, keeps its numbers, and keeps the last good one", async () => {
  const tick = (body) => ({ "plugins/p/tick.js": `export default ({ shared }) => { ${body} }` });
  const files = { ...plugin("p", "", { tick: "tick.js", shared: { a: 0, b: 0, n: 0 } }), ...tick("shared.a = 3;") };
  const { dir, machine, events, mdi } = await live({ files, toml: `${grant("p")}[sandbox]\ntick_cpu_ms = 100` });
  const shared = () => machine.status.ticks.p;
  await until(() => shared()?.a === 3);
  folder(tick("shared.b = 2 * shared.a; shared.n++;"), dir);
  await until(() => shared().b === 6);
  folder(tick("let = ;"), dir);
  await until(() => events.some((event) => JSON.stringify(event).includes("syntax")));
  const { n } = shared();
  await until(() => shared().n > n);
  expect((await mdi("G0 X1")).error).toBeNull();
});
