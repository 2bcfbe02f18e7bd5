import { renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { watchProfile } from "../../src/macros/index.ts";
import { loadProfile } from "../../src/profile/load.ts";
import { folder, lay } from "../support/index.ts";
import { live, until } from "../support/live.ts";
import { ENGINES, m150, macro, plugin, session } from "./support.ts";

const says = (text, code = "M101") => macro(code, `m.message("${text}");`);
const UNKNOWN = [expect.stringMatching(/^error: .*M1\d\d/)];

describe.each(ENGINES)("a reload on %s", (engine) => {
  test("takes up what is added, changed, renamed and deleted, and keeps position and variables", async () => {
    const { dir, run, save, reload, machine } = await session({ engine, files: says("one") });
    expect(run("#100=4\nG0 X7\nM101")).toEqual(["one"]);
    save({ ...says("two"), ...macro("M102", "m.message(m.vars.get(100));") });
    expect([run("M101\nM102"), machine.status().position[0]]).toEqual([["two", "4"], 7]);
    renameSync(join(dir, "macros/M101.js"), join(dir, "macros/M103.js"));
    rmSync(join(dir, "macros/M102.js"));
    reload();
    expect([run("M103"), run("M101"), run("M102")]).toEqual([["two"], UNKNOWN, UNKNOWN]);
  });

  test("of a library reaches its users, and leaves other scripts' variables alone", async () => {
    const counter = (code, from) => ({
      [`macros/${code}.js`]: `${from}\nlet n = 0;\nexport default (m) => m.message(name + ++n);`,
    });
    const files = {
      ...counter("M101", 'import { name } from "./lib/name";'),
      ...counter("M102", 'const name = "own";'),
    };
    const { run, save } = await session({
      engine,
      files: { ...files, "macros/lib/name.js": 'export const name = "a";' },
    });
    run("M101\nM102");
    save({ "macros/lib/name.js": 'export const name = "b";' });
    expect(run("M101\nM102")).toEqual(["b1", "own2"]);
  });

  test.each([
    ["does not compile", "\n\nexport default (m) => {", 3],
    ["throws as it loads", '\nthrow new Error("x");', 2],
    [
      "moves as it loads",
      'export default (host, m) => {\nhost.hooks.code.for("M150").tap("p", () => {});\nm.dwell(1); }',
      3,
    ],
  ])("of a plugin that %s keeps the last good version, and reports the line", async (_, text, line) => {
    const { run, save, extensions } = await session({ engine, files: m150('m.message("good");') });
    const problems = save({ "plugins/p/index.js": text });
    expect(problems.map((problem) => [basename(problem.file), problem.line])).toEqual([["index.js", line]]);
    expect([run("M150"), extensions.view().plugins[0].state]).toEqual([["good"], "stale"]);
    expect([save(m150('m.message("mended");')), run("M150"), extensions.view().plugins[0].state]).toEqual([
      [],
      ["mended"],
      "loaded",
    ]);
  });

  test("waits for a macro that is running, which finishes on its old code", async () => {
    const files = { ...macro("M101", 'm.pause(); m.gcode("M102");'), ...says("old", "M102") };
    const { run, save } = await session({ engine, files, operator: () => void save(says("new", "M102")) });
    expect(run("M101\nM102")).toEqual(["old", "new"]);
  });

  test("removes every tap, timer and panel of a plugin that is deleted", async () => {
    const body = `host.hooks.move.tap("p", () => {}); host.hooks.job.start.tap("p", (m) => m.message("start"));
      host.every(1, (m) => m.message("timer")); host.panel({ id: "a", title: "A", controls: [] });`;
    const given = {
      engine,
      files: plugin("p", body, { permissions: ["motion"] }),
      toml: '[plugins.p]\ngrant = ["motion"]',
    };
    const { dir, run, reload, extensions, open } = await session(given);
    expect(run("G4 P1.5")).toEqual(["start", "timer"]);
    rmSync(join(dir, "plugins/p"), { recursive: true });
    expect([reload(), run("G4 P5"), open.interpreter.hooks.move.isUsed()]).toEqual([[], [], false]);
    expect([extensions.view(), extensions.dueS]).toEqual([{ macros: [], plugins: [], panels: [] }, Infinity]);
  });

  test("moves a code from one plugin to another in one step", async () => {
    const claim = (name) => plugin(name, `host.hooks.code.for("M150").tap("x", (m) => m.message("${name}"));`);
    const { run, save } = await session({ engine, files: { ...plugin("a", ""), ...claim("b") } });
    expect([save(claim("a"))[0].code, run("M150")]).toEqual(["two-owners", ["b"]]);
    expect([save(plugin("b", "")), run("M150")]).toEqual([[], ["a"]]);
  });

  test("starts a plugin again that ran out of memory, once the machine is idle", async () => {
    const body =
      'const kept = []; if (w.P) for (let i = 0; i < 200; i++) kept.push(new Array(1 << 17).fill(i + 0.5)); m.message("well");';
    const { run, extensions } = await session({
      engine,
      files: m150(body),
      toml: "[sandbox]\nmemory_mb = 16\ncpu_s = 30",
    });
    expect([run("M150 P1"), run("M150")]).toEqual([
      [expect.stringMatching(/memory/)],
      [expect.stringMatching(/crashed/)],
    ]);
    await extensions.prepare();
    expect(run("M150")).toEqual(["well"]);
  });
});

test("reloads go on without the event loop, as they must while the job is blocked", async () => {
  const { run, save } = await session({ files: says("0") });
  for (let i = 1; i <= 20; i++) save(says(i));
  expect(run("M101")).toEqual(["20"]);
});

test("G-code macros and files of subs reload too", async () => {
  const gcode = (text) => ({
    "macros/M101.ngc": `(MSG,${text})`,
    "macros/subs.ngc": `o<say> sub\n(MSG,${text})\no<say> endsub`,
  });
  const { run, save } = await session({ files: gcode("one") });
  save(gcode("two"));
  expect(run("M101\no<say> call")).toEqual(["two", "two"]);
});

describe("the watcher", () => {
  async function watching(files) {
    const dir = lay({ files });
    const seen = [];
    const sources = ({ body }) => Object.values(body.program?.modules ?? {}).map(({ source }) => source);
    const watcher = await watchProfile(loadProfile(dir), ({ units }) => seen.push(units.flatMap(sources).join()));
    onTestFinished(() => watcher.close());
    return { dir, seen, sees: (text) => until(() => seen.at(-1)?.includes(text)) };
  }

  test("follows plain and atomic saves, with no moment at which the macro is gone", async () => {
    const { dir, seen, sees } = await watching(says("one"));
    const file = join(dir, "macros/M101.js");
    writeFileSync(file, "// plain");
    await sees("plain");
    writeFileSync(`${file}.tmp`, "// renamed over");
    renameSync(`${file}.tmp`, file);
    await sees("renamed over");
    renameSync(file, `${file}~`);
    writeFileSync(file, "// backed up first");
    await sees("backed up first");
    expect(seen).toEqual(["// plain", "// renamed over", "// backed up first"]);
  });

  test("finds folders that are made later, and any that code is imported from", async () => {
    const { dir, sees, seen } = await watching({});
    folder({ "macros/M101.js": 'import "../shop/a.js";', "shop/a.js": "// first", ...plugin("p", "// plugged") }, dir);
    await Promise.all([sees("first"), sees("plugged")]);
    await until(
      () =>
        folder({ "shop/a.js": "// second" }, dir) &&
        new Promise((go) => setTimeout(go, 150, seen.at(-1).includes("second"))),
    );
    rmSync(join(dir, "plugins"), { recursive: true });
    await until(() => !seen.at(-1).includes("plugged"));
  });
});

test("a live machine takes up its first macro, and keeps a job's code until the job pauses", async () => {
  const { dir, machine, start, mdi, messages, reach, events } = await live({ program: "M101\nM0\nM101\nM2" });
  const reloads = () => events.filter(({ reloaded }) => reloaded).length;
  folder(says("one"), dir);
  await until(() => reloads() === 1);
  const job = start();
  await reach("paused");
  folder(says("two"), dir);
  await until(() => reloads() === 2);
  await machine.control({ type: "resume" });
  expect([(await job).error, (await mdi("M101")).error]).toEqual([null, null]);
  await until(() => messages().length === 3);
  expect(messages()).toEqual(["one", "two", "two"]);
});

test.each([
  ["a macro", (text) => macro("M101", `m.message("${text}");`)],
  ["a tap", (text) => plugin("p", `host.hooks.code.for("M101").tap("p", (m) => m.message("${text}"));`)],
])("a job that follows saves runs %s as it is when the machine gets there", async (_, saying) => {
  const { extensions, machine, run, save } = await session({ files: saying("one") });
  await extensions.prepare();
  extensions.followSaves();
  machine.background = {
    dueS: 1,
    run() {
      if (machine.now() < this.dueS) return;
      this.dueS = Infinity;
      save(saying("two"));
    },
  };
  expect(run("M101\nG1 X20 F600\nM101\nM2")).toEqual(["one", "two"]);
});
