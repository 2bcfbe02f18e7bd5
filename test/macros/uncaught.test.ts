// Nothing moves or switches on after a failure that nobody has caught, whatever a script does with promises.
import { basename } from "node:path";
import { describe, expect, test } from "vitest";
import { rehearse } from "../support/index.ts";
import { ENGINES, grant, macro, plugin } from "./support.ts";

/** Each fails on line 1 of the script. */
const FAILURES = [
  ["a time-out", 'm.waitFor("door", true, 0.1)', "timeout"],
  ["a thrown error", 'throw new Error("no clamp")', "script"],
];
const UNUSED = "export const unused = () => Promise.resolve();";
const placeOf = ({ file, line }) => `${basename(file)}:${line}`;
const switchedOn = ({ trace }) =>
  trace.filter((event) => event.on || event.value || (event.type === "spindle" && event.state !== "off"));

describe.each(ENGINES)("%s", (engine) => {
  describe.each(FAILURES)("after %s", (_, failure, code) => {
    /** `fail` fails at once, and `failLater` after some awaits. */
    const helpers = `function now(m) { ${failure}; }
      async function fail(m) { now(m); }
      async function failLater(m) { await m.dwell(0.1); await m.dwell(0.1); await fail(m); }
      async function go(m) { m.rapid({ X: 100 }); }`;
    const run = (body, { extra = UNUSED, files = {}, ...rest } = {}) => {
      const script = `${helpers}\n${extra}\nexport default async (m) => { ${body} };`;
      return rehearse({ engine, program: "M101\nM2", files: { "macros/M101.js": script, ...files }, ...rest });
    };
    const expectRefused = (outcome, problem = outcome.error, file = "M101.js") => {
      expect([outcome.path.filter((step) => !step.startsWith("dwell")), switchedOn(outcome)]).toEqual([[], []]);
      expect([problem?.code, problem && placeOf(problem)]).toEqual([code, `${file}:1`]);
    };

    describe.each([
      ["no promise", ""],
      ["an unused promise", UNUSED],
    ])("in a script with %s", (_, extra) => {
      test.each([
        "fail(m); go(m);",
        "failLater(m); go(m);",
        "failLater(m); await 0; go(m);",
        "const p = fail(m); m.rapid({ X: 100 }); await p;",
        "void fail(m); m.rapid({ X: 100 });",
        "[1, 2].forEach(async (n) => { if (n === 1) await failLater(m); else go(m); }); go(m);",
        "[m].forEach(failLater); go(m);",
        "[fail, go].map(async (step) => step(m)); go(m);",
        "const p = (async () => { try { now(m); } finally { await 0; await 0; } })(); go(m); await p;",
        "const p = (async () => { try { now(m); } catch (e) { throw e; } finally { await 0; } })(); go(m); await p;",
      ])("nothing moves: %s", async (body) => expectRefused(await run(body, { extra })));

      test.each([
        "try { await fail(m); } catch { await go(m); }",
        "try { await failLater(m); } catch {} await go(m);",
        "try { fail(m); } catch {} go(m);",
        "const p = (async () => { try { await fail(m); } catch {} })(); go(m); await p;",
      ])("a script that catches it goes on: %s", async (body) => {
        const { error, position } = await run(body, { extra });
        expect([error, position.X]).toEqual([null, 100]);
      });
    });

    test.each([
      "await Promise.all([fail(m), go(m)]);",
      "await Promise.all([failLater(m), (async () => { for (let i = 0; i < 2; i++) await 0; await go(m); })()]);",
      "fail(m).then(() => {}); go(m);",
      "fail(m).finally(() => {}); go(m);",
      "fail(m).catch(async (error) => { await 0; throw error; }); go(m);",
      "const p = fail(m); try { m.rapid({ X: 1 }); } catch {} m.rapid({ X: 2 }); await p;",
    ])("nothing moves: %s", async (body) => expectRefused(await run(body)));

    test.each([
      "m.feed({ X: 100 }, 600)",
      'm.gcode("G2 X10 I5 F600")',
      "m.probe({ Z: -5 }, 100, { optional: true })",
      "m.home()",
      "m.builtin()",
      'm.gcode("M102")',
      'm.call("go")',
      'm.gcode("T2 M6")',
      'm.output("lamp", true)',
      'm.gcode("M8")',
      'm.spindle("cw", 1000)',
      'm.setAnalog("power", 1)',
      'm.modbus.write("plc", "holding", 1, [1])',
      "m.override({ feed: 1 })",
      "m.whenIdle(go)",
    ])("the failure is thrown by %s", async (act) => {
      const taps = `host.hooks.service.for("go").tap("p", (m) => m.rapid({ X: 100 }));
        host.hooks.code.for("M101").tap("p", (m) => m.rapid({ X: 100 }));
        host.hooks.toolchange.before.tap("p", (m) => m.rapid({ X: 100 }));`;
      const files = { ...macro("M102", "m.rapid({ X: 100 });"), ...plugin("p", taps, { permissions: ["motion"] }) };
      const toml = `${grant("p", "motion")}[analog_outputs.power]\n[modbus.plc]\nport = "/no/such/port"`;
      const outcome = await run(`const p = fail(m); ${act}; m.message("went on"); await p;`, { files, toml });
      expectRefused(outcome);
      expect(outcome.messages).toEqual([]);
    });

    test.each([
      ["fail(m).catch(() => m.message('caught')); go(m);", 100],
      ["const p = fail(m).then(go).catch(async () => { await 0; m.message('caught'); }); go(m); await p;", 100],
      ["await Promise.allSettled([fail(m), failLater(m)]); m.message('caught'); await go(m);", 100],
      ["const p = fail(m); m.dwell(1); await p.catch(() => m.message('caught')); await go(m);", 100],
      ["try { await Promise.all([fail(m), go(m)]); } catch { m.message('caught'); m.rapid({ X: 5 }); }", 5],
      ["const [a] = await Promise.allSettled([fail(m), go(m)]); if (a.reason) m.message('caught');", 100],
      ["await Promise.allSettled([fail, go].map((step) => step(m))); m.message('caught');", 100],
      ["await Promise.any([fail(m), go(m)]); m.message('caught');", 100],
    ])("it is caught by %s", async (body, X) => {
      const { error, messages, path } = await run(body);
      expect([error, messages]).toEqual([null, ["caught"]]);
      expect(path.filter((step) => step.startsWith("rapid"))).toEqual(X ? [`rapid X${X}`] : []);
    });

    test.each([
      'try { await failLater(m); } finally { await m.output("drawbar", false); }',
      'await fail(m).finally(() => m.output("drawbar", false));',
      'const p = fail(m); m.spindle("off"); m.output("drawbar", false); await p;',
    ])("a script may still switch off: %s", async (body) => {
      const { error, outputs } = await run(`m.output("drawbar", true); ${body}`);
      expect([error.code, placeOf(error), outputs.drawbar]).toEqual([code, "M101.js:1", false]);
    });

    test("the same holds in a tap that has the machine", async () => {
      const tap = 'export default (host) => host.hooks.job.start.tap("own", (m) => { void fail(m); go(m); });';
      const outcome = await rehearse({ engine, program: "M2", files: { "macros/hooks.js": helpers + UNUSED + tap } });
      expectRefused(outcome, outcome.error, "hooks.js");
    });
  });

  describe("after a failure where nothing may wait", () => {
    const HEAD = `async function fail() { throw new Error("no clamp"); }\n${UNUSED}\n`;
    const expectRefused = (outcome, problem, file) => {
      expect([switchedOn(outcome), placeOf(problem)]).toEqual([[], `${file}:1`]);
      expect(problem.message).toContain("no clamp");
    };

    test.each([
      ['hooks.comment.tap("own", ', 'm.output("lamp", true)'],
      ['hooks.comment.tap("own", ', 'm.spindle("cw", 100)'],
      ["after(0.1, ", 'm.output("lamp", true)'],
      ["after(0.1, ", 'host.after(0, (m) => m.output("lamp", true))'],
    ])("host.%s… cannot %s", async (where, act) => {
      const files = {
        "macros/hooks.js": `${HEAD}export default (host) => host.${where}(m) => { void fail(); ${act}; });`,
      };
      const outcome = await rehearse({ engine, program: "(here)\nG4 P1\nM2", files });
      expectRefused(outcome, outcome.error ?? outcome.warnings[0], "hooks.js");
    });

    test("a tick cannot switch on", async () => {
      const files = {
        ...plugin("p", "", { tick: "tick.js", permissions: ["outputs"] }),
        "plugins/p/tick.js": `${HEAD}export default (tick) => { void fail(); tick.output("lamp", true); };`,
      };
      const toml = `${grant("p", "outputs")}[sandbox]\ntick_cpu_ms = 100`;
      const outcome = await rehearse({ engine, program: "G4 P1\nM2", files, toml });
      expectRefused(outcome, outcome.error ?? outcome.warnings[0], "tick.js");
    });
  });

  const runWithPromises = (body, options) =>
    rehearse({
      ...{ engine, program: "M101\nM2", ...options },
      files: { "macros/M101.js": `${UNUSED}\nexport default async (m) => { ${body} };` },
    });

  test.each(["blink(); await work();", "await Promise.all([blink(), work()]);"])(
    "loops still take turns: %s",
    async (body) => {
      const { error, messages } = await runWithPromises(`let busy = true;
        async function blink() { while (busy) { m.message("blink"); await m.dwell(0.1); } }
        async function work() { for (const X of [1, 2]) { m.message(X); await m.rapid({ X }); } busy = false; }
        ${body}`);
      expect([error, messages]).toEqual([null, ["blink", "1", "blink", "2", "blink"]]);
    },
  );

  test("a promise shows a script nothing of its own", async () => {
    const { messages } = await runWithPromises("m.message(Reflect.ownKeys(Promise.resolve(1)));");
    expect(messages).toEqual(["[]"]);
  });

  describe("m.protect with an async body", () => {
    const world = '[[event]]\nat_s = 1\ninput = "door"\non = true';
    const protecting = (X) =>
      `m.protect("door", async () => { await m.dwell(0.1); await 0; m.feed({ X: ${X} }, 600); })`;

    test.each(["await ", ""])("protects all of it: %sm.protect", async (how) => {
      const { error, position } = await runWithPromises(`${how}${protecting(50)};`, { world });
      expect([error === null, position.X < 12]).toEqual([false, true]);
    });

    test.each([
      `await ${protecting(1)};`,
      `${protecting(1)};`,
      'await m.protect("door", async () => { await 0; throw 1; }).catch(() => {});',
    ])("and nothing after it: %s", async (body) => {
      const { error, position } = await runWithPromises(`${body} m.feed({ X: 50 }, 600);`, { world });
      expect([error, position.X]).toEqual([null, 50]);
    });

    test.each([
      "() => { Promise.all([creep()]); }",
      "() => { Promise.resolve().then(creep); }",
      "async () => { await 0; void creep(); }",
      "() => { gate.then(() => Promise.resolve()).then(creep); }",
    ])("and what it started and forgot: %s", async (body) => {
      const creep = "async function creep() { await 0; await 0; m.feed({ X: 50 }, 600); }";
      const gate = "let open; const gate = new Promise((resolve) => { open = resolve; });";
      const { error, position } = await runWithPromises(`${creep} ${gate} m.protect("door", ${body}); open();`, {
        world,
      });
      expect([error?.code, position.X < 12]).toEqual(["guard", true]);
    });

    test("nor the job, if the body never ends", async () => {
      const body = 'm.protect("door", async () => { await new Promise(() => {}); });';
      const { error, position } = await runWithPromises(body, { world, program: "M101\nG1 X50 F600\nM2" });
      expect([error, position.X]).toEqual([null, 50]);
    });
  });
});
