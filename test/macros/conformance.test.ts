// What every engine must do alike.
import { symlinkSync } from "node:fs";
import { basename, join } from "node:path";
import { describe, expect, test } from "vitest";
import { cli, folder, lay, rehearse } from "../support/index.ts";
import { call as callOn, ENGINES, macro, plugin, session } from "./support.ts";

const STOP = '[[event]]\nat_s = 1\naction = "stop"';
const QUICK = "[sandbox]\ncpu_s = 0.3\nmemory_mb = 16";
const placeOf = ({ file, line }) => `${basename(file)}:${line}`;

describe.each(ENGINES)("%s", (engine) => {
  const call = (body, options = {}) => callOn(body, { engine, ...options });

  test("passes words and text in and out unchanged", async () => {
    const files = macro("G105", 'm.message(JSON.stringify(w)); m.message("ż\\"\\u{1F527}\\\\");');
    const { messages } = await rehearse({ engine, files, program: "G105.2 P20 Q-12.4 X1" });
    expect([JSON.parse(messages[0]), messages[1]]).toEqual([{ P: 20, Q: -12.4, X: 1, dot: 2 }, 'ż"🔧\\']);
  });

  test("names the lines of a library, its macro and the job", async () => {
    const { error } = await rehearse({
      ...{ engine, program: "G21\nM101" },
      files: {
        "macros/my lib (old)/a.ts":
          'type A = {\n x: 1 };\nexport function fail(m: any): void {\n  m.output("lmap", true);\n}',
        "macros/M101.ts": 'import { fail } from "./my lib (old)/a.js";\nexport default (m) => {\n  fail(m);\n};',
      },
    });
    expect([error, ...error.calledFrom].map(placeOf)).toEqual(["a.ts:4", "M101.ts:3", "job.nc:2"]);
    expect([error.text.trim(), error.remedy]).toEqual(['m.output("lmap", true);', 'Did you mean "lamp"?']);
  });

  test.each([
    ["a syntax error that only the engine sees", "let a;\nlet a;", /syntax error/, 3],
    ["a thrown string", 'throw "no pocket";', /^no pocket/, 2],
    ["a misspelt call", "m.rapd({ X: 1 });", /there is no m\.rapd/, 2],
    ["a misspelt property", "if (m.tool.selcted) m.dwell(1);", /there is no m\.tool\.selcted/, 2],
    ["writing the tool", "m.tool.current = 2;", /can only be read/, 2],
    ["NaN", "m.rapid({ X: w.P * 2 });", /to\.X must be a number, not NaN/, 2],
    ["a lower-case axis", "m.rapid({ x: 1 });", /unknown key "to\.x"/, 2],
    ["a move to nothing", "m.rapid({ X: w.X });", /names no axis/, 2],
    ["a missing feed", "m.feed({ X: 1 });", /feed is missing/, 2],
    ["a misspelt option", 'm.rapid({ X: 1 }, { frame: "mashine" });', /frame must be/, 2],
    ["text for a switch", 'm.output("lamp", "off");', /on must be true or false/, 2],
    ["a value that is not JSON", 'm.storage.set("a", [NaN]);', /NaN/, 2],
    ["a timer", "setTimeout(() => {}, 1);", /setTimeout/, 2],
    ["a search of a vast sparse array", "new Array(2 ** 32 - 1).indexOf(1);", /at most \d+ elements/, 2],
    ["a buffer larger than its memory", "new Uint8Array(4e8);", /out of memory/, 2],
    ["endless recursion", "const f = () => 1 + f();\nf();", /nest too deep/, 2],
    ["a rejection that nothing handles", 'Promise.resolve().then(() => {\nthrow new Error("lost");\n});', /^lost/, 3],
    [
      "an async helper that nobody awaits",
      "const f = async () => { await Promise.resolve();\nm.fail('lost'); }; f();",
      /^lost/,
      3,
    ],
    ["an import that nobody awaits", 'import("node:fs");', /node:fs/, 2],
    ["an async generator beside promises", "Promise.resolve();\nasync function* f() {}", /async generator/, 3],
    ["a function that yields", "return (function* () {})();", /function\*/, null],
    ["a promise that never settles", "return new Promise(() => {});", /nothing will settle/, null],
  ])("refuses %s, with its line", async (_, body, message, line) => {
    const { error, path } = await call(body);
    expect([error.message, placeOf(error), path]).toEqual([expect.stringMatching(message), `M101.js:${line}`, []]);
  });

  test.each([
    ["a loop that catches", "for (;;) { try { for (;;); } catch {} }"],
    ["a loop of promises", "const f = () => Promise.resolve().then(f); return f();"],
    ["a loop inside promises", "for (;;) new Promise(() => { for (;;); });"],
    ["a loop of slow searches", "const holes = new Array(1 << 22); for (;;) holes.indexOf(1);"],
    ["a regular expression", '/^(a+)+$/.test("a".repeat(60) + "b");'],
  ])("ends %s at its budget, and works afterwards", async (_, body) => {
    const files = macro("M101", `if (w.P) return m.message("well");\n${body}`);
    const { run } = await session({ engine, toml: "[sandbox]\ncpu_s = 0.3", files });
    expect(run("M101")).toEqual([expect.stringMatching(/time budget of 0.3 s/)]);
    expect(run("M101 P1")).toEqual(["well"]);
  });

  test.each([
    ["buffers", "kept.push(new Uint8Array(1 << 20).fill(1))"],
    [
      "buffers that can grow",
      "kept.push(new Uint8Array(new ArrayBuffer(1 << 20, { maxByteLength: 1 << 21 })).fill(1))",
    ],
    ["arrays", "kept.push(new Array(1 << 17).fill(i + 0.5))"],
  ])("caps the memory of %s, and works afterwards", async (_, step) => {
    const body = `if (w.P) return m.message("well");\nconst kept = []; for (let i = 0; i < 200; i++) ${step};`;
    const { run } = await session({
      engine,
      toml: "[sandbox]\nmemory_mb = 16\ncpu_s = 30",
      files: macro("M101", body),
    });
    expect(run("M101")).toEqual([expect.stringMatching(/ran out of memory/)]);
    expect(run("M101 P1")).toEqual(["well"]);
  });

  test("a caller cannot catch the spent budget of a macro that it calls", async () => {
    const files = macro("M102", "for (;;);");
    const { error, messages } = await call('try { m.gcode("M102"); } catch {} m.message("on");', {
      files,
      toml: QUICK,
    });
    expect([error.code, messages]).toEqual(["cpu-budget", []]);
  });

  test("nests to the depth that the profile allows, and no further", async () => {
    const codes = Array.from({ length: 33 }, (_, i) => 101 + i);
    const files = Object.assign(
      {},
      ...codes.map((n) => macro(`M${n}`, n < 133 ? `m.gcode("M${n + 1}");` : 'm.message("in");')),
    );
    const { run } = await session({ engine, files, toml: "[sandbox]\nmax_depth = 32\ncpu_s = 30" });
    expect([run("M102"), run("M101")]).toEqual([["in"], [expect.stringMatching(/deep/)]]);
  });

  test("ends a macro that goes on calling after a stop, and nothing of it happens", async () => {
    const body = 'try { m.dwell(5); } catch {} for (;;) try { m.output("lamp", true); } catch {}';
    const { error, trace } = await call(body, { world: STOP });
    expect([error.code, trace.filter(({ type }) => type === "output")]).toEqual(["stopped", []]);
  });

  test("a stop is the outcome even if the macro throws something else", async () => {
    const { error } = await call('try { m.dwell(5); } catch { throw new Error("mine"); }', { world: STOP });
    expect(error.code).toBe("stopped");
  });

  test("a caught fault has its code", async () => {
    const { messages } = await call(
      'try { m.waitFor("door", true, 1); } catch (e) { m.message(`${e.code}: ${e.message}`); }',
    );
    expect(messages).toEqual(['timeout: input "door" was still off after 1 s']);
  });

  test("ends a rehearsal of a loop that waits for ever", async () => {
    const { error } = await call("for (;;) m.dwell(1);", { toml: "[sandbox]\nmax_rehearsed_calls = 500" });
    expect(error.code).toBe("call-budget");
  });

  test("and of one that moves for ever, by how long it moves", async () => {
    const body = "for (;;) for (const X of [100, 0]) { m.feed({ X }, 600); m.position(); }";
    const { error, seconds } = await call(body, { toml: "[sandbox]\nmax_rehearsed_calls = 5000" });
    expect([error.code, seconds < 200]).toEqual(["call-budget", true]);
  });

  test.each([
    ["await", 'await m.dwell(1); await m.gcode("M102"); m.message("out");'],
    ["real promises", 'await Promise.all([m.dwell(1)]); await m.gcode("M102"); m.message("out");'],
  ])("runs a macro written with %s to its end", async (_, body) => {
    const files = {
      "macros/M101.js": `export default async (m) => { ${body} }`,
      "macros/M102.js": 'export default async (m) => { await Promise.resolve(); m.message("in"); }',
    };
    const { messages, ok } = await rehearse({ engine, files, program: "M101\n(MSG,job)" });
    expect([ok, messages]).toEqual([true, ["in", "out", "job"]]);
  });

  test("promises and async functions keep their meaning", async () => {
    const { messages, error } = await call(`
      class Rack { size = 2; async count(extra) { return (await this.size) + extra + arguments.length; } }
      const box = { async open() { try { await Promise.reject(new Error("shut")); } catch (e) { return e.message; } } };
      const wrap = async (x) => ({ x: -await
        x });
      let go, order = ""
      const gate = (async () => { await new Promise((resolve) => (go = resolve)); order += "b"; })()
      const late = Promise.reject(1);
      order += "a"; go();
      return (async () => {
        order += ""
        await gate
        const all = [new Rack().count(4), box.open(), wrap(3), late.catch((n) => n), Promise.any([late, 5]).finally(() => 0)];
        m.message([order, ...(await Promise.all(all)), await Promise.allSettled([late]), await Promise.race([gate, 1])]);
      })();`);
    const settled = [{ status: "rejected", reason: 1 }];
    expect([error, JSON.parse(messages[0])]).toEqual([null, ["ab", 7, "shut", { x: -3 }, 1, 5, settled, null]]);
  });

  test("a tap that needs promises can be called from a promise of its own plugin", async () => {
    const files = plugin(
      "p",
      `host.hooks.service.for("twice").tap("p", async (m, n) => 2 * (await Promise.resolve(n)));
      host.hooks.job.start.tap("p", (m) => Promise.resolve(4).then((n) => m.message(m.call("twice", n))));`,
    );
    expect((await rehearse({ engine, files, program: "M2" })).messages).toEqual(["8"]);
  });

  test("a forgotten await loses no error", async () => {
    const { error, path } = await call(
      'const clamp = async () => m.waitFor("clamped", true, 1);\nclamp();\nm.rapid({ X: 9 });',
    );
    expect([error.code, path]).toEqual(["timeout", []]);
  });

  test("the clock is the machine's, and random numbers repeat", async () => {
    const body = `const t = Date.now(); m.feed({ X: 10 }, 60); m.message(Math.round((new Date() - t) / 1000));
      const end = Date.now() + 50; while (Date.now() < end); m.message(Math.random() + " " + Math.random());`;
    const [first, second] = [await call(body), await call(body)];
    expect([first.messages[0], new Set(first.messages[1].split(" ")).size]).toEqual(["10", 2]);
    expect(second.messages).toEqual(first.messages);
  });

  test("offers nothing of Node, not even through a constructor", async () => {
    const names = "process fetch Buffer WebAssembly SharedArrayBuffer setTimeout".split(" ");
    const body = `for (const name of ${JSON.stringify(names)}) m.message(m.gcode.constructor("return typeof " + name)());`;
    expect((await call(body)).messages).toEqual(names.map(() => "undefined"));
  });

  test("each plugin has its own globals", async () => {
    const files = {
      ...plugin("a", "globalThis.secret = Object.prototype.mark = 1;"),
      ...plugin("b", 'host.hooks.job.start.tap("b", (m) => m.message(typeof secret + typeof {}.mark));'),
    };
    expect((await rehearse({ engine, files, program: "M2" })).messages).toEqual(["undefinedundefined"]);
  });

  test("imports stay inside the profile, through links as well", async () => {
    const outside = folder({ "x.js": "export const x = 1;" });
    const { dir, save, extensions } = await session({
      engine,
      files: { "state/token.json": "1", ...macro("M101", "") },
    });
    symlinkSync(join(outside, "x.js"), join(dir, "macros/link.js"));
    const paths = [`../../${basename(outside)}/x.js`, join(outside, "x.js"), "./link.js", "../state/token.json", "fs"];
    await extensions.prepare();
    for (const path of paths) {
      const [problem] = save({ "macros/M101.js": `\nimport x from ${JSON.stringify(path)};\nexport default () => x;` });
      expect([problem.message, placeOf(problem)]).toEqual([expect.stringContaining(`import "${path}"`), "M101.js:2"]);
    }
  });
});

describe("a built-in that would run for hours", () => {
  const SEARCH = 'm.message("a".repeat(2e6).lastIndexOf("a".repeat(1e6) + "b"));';

  test.each([
    ["one search", SEARCH],
    ["a loop of searches", 'const text = "a".repeat(4e6); for (;;) text.indexOf("b");'],
    ["a loop of fills", "const bytes = new Uint8Array(8e6); for (;;) bytes.fill(1);"],
  ])("is ended by QuickJS: %s", async (_, body) => {
    const { run } = await session({ toml: QUICK, files: macro("M101", `if (w.P) return m.message("well");\n${body}`) });
    expect([run("M101"), run("M101 P1")]).toEqual([[expect.stringMatching(/time budget/)], ["well"]]);
  });

  test.runIf(ENGINES.includes("isolated-vm"))("is ended by the watchdog behind isolated-vm", () => {
    const dir = lay({ program: "M101", toml: QUICK, files: macro("M101", SEARCH) });
    const { status, json } = cli([
      "rehearse",
      join(dir, "job.nc"),
      "--profile",
      dir,
      "--engine",
      "isolated-vm",
      "--json",
    ]);
    expect([status, json.error.code, basename(json.error.file)]).toEqual([1, "cpu-budget", "M101.js"]);
  });
});
