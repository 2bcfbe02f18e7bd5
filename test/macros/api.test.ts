import { existsSync, readFileSync, symlinkSync } from "node:fs";
import { basename, join } from "node:path";
import { describe, expect, test } from "vitest";
import { cli, lay, rehearse } from "../support/index.ts";
import { call, macro } from "./support.ts";

const BLOCK = "[[solid]]\nbox = [[-50, -50, -60], [50, 50, -40]]";
const said = async (body, options) => {
  const { error, messages } = await call(body, options);
  expect(error).toBeNull();
  return messages;
};

describe("modes", () => {
  test("a macro is told the job's, and works in its own", async () => {
    const body =
      'const { units, distance, workSystem } = m.modes; m.message([units, distance, workSystem]); m.gcode("G0 X2");';
    const { messages, path } = await call(body, { program: "G20 G91 G55\nG0 X1\nM101\nG0 X1" });
    expect([messages, path]).toEqual([['["inch","incremental","G55"]'], ["rapid X25.4", "rapid X2", "rapid X27.4"]]);
  });

  test("come back after an error that the caller catches", async () => {
    const files = macro("M102", 'm.gcode("G20 G91"); m.fail("no");');
    expect((await call('try { m.gcode("M102"); } catch {} m.gcode("G0 X1\\nX2");', { files })).path).toEqual([
      "rapid X1",
      "rapid X2",
    ]);
  });
});

describe("tools and offsets", () => {
  test("an offset that is set and turned applies to the next move, and to conversions", async () => {
    const body = `m.offsets.set("G54", { origin: { X: 10 }, rotationDeg: 90 }); m.offsets.set("G54", { origin: { Y: 5 } });
      m.rapid({ X: 1, Y: 0 }); const p = m.convert({ X: 10, Y: 8 }, "work"); m.message(p.X.toFixed(3)); m.message(m.offsets.get());`;
    const { path, messages } = await call(body);
    expect([path, messages]).toEqual([["rapid X10 Y6"], ["3.000", '{"origin":{"X":10,"Y":5,"Z":0},"rotationDeg":90}']]);
  });

  test("a row changes only in the fields that are named", async () => {
    const body =
      "m.tools.set(2, { pocket: 7 }); m.tools.delete(3); m.message(m.tools.get(2)); m.message(Object.keys(m.tools.all()));";
    expect(await said(body)).toEqual(['{"length_mm":20,"diameter_mm":4,"pocket":7}', '["1","2"]']);
  });

  test("a new length moves the offset that follows the tool", async () => {
    const { path } = await call("m.tools.set(2, { length_mm: 21 });", {
      dialect: "piko",
      program: "%\nT2 M6\nM101\nG0 Z0",
    });
    expect(path).toEqual(["rapid Z21"]);
  });

  test("a measured length commits with the tool", async () => {
    const files = macro("M6", "m.setTool(m.tool.selected, { length_mm: 44 });");
    expect((await rehearse({ files, program: "T2 M6\nG43\nG0 Z0" })).path).toEqual(["rapid Z44"]);
  });

  test("a forgotten tool does not cut", async () => {
    const { error, tool } = await call("m.forgetTool();", { program: "M101\nG1 X1 F100" });
    expect([error.code, tool]).toEqual(["tool-unknown", null]);
  });
});

describe("probing", () => {
  test("an optional miss is null", async () => {
    expect(await said("m.message(m.probe({ Z: -5 }, 600, { optional: true }));", { world: BLOCK })).toEqual(["null"]);
  });

  test("a protected move that touches stops the machine", async () => {
    const { error, position } = await call('m.protect("probe", () => m.feed({ Z: -55 }, 600));', { world: BLOCK });
    expect([error === null, Math.round(position.Z)]).toEqual([false, -40]);
  });
});

describe("switching", () => {
  test("a synchronised output does not stop the motion", async () => {
    const cut = (options) => call(`m.gcode("G64 G1 X20 F6000"); m.output("lamp", true, ${options}); m.gcode("X40");`);
    const [riding, resting] = [await cut("{ sync: true }"), await cut("{}")];
    expect(resting.seconds - riding.seconds).toBeGreaterThan(0.05);
  });

  test("analog values go out and come back", async () => {
    const toml = "[analog_outputs.power]\nmax = 10\n[analog_inputs.volts]\nmax = 100";
    const world = '[analog_inputs.volts]\noutput = "power"\ngain = 2';
    expect(await said('m.setAnalog("power", 4); m.dwell(0.1); m.message(m.analog("volts"));', { toml, world })).toEqual(
      ["8"],
    );
  });

  test("the spindle is waited for", async () => {
    const body = 'm.spindle("cw", 1000); m.waitForSpindle(9); m.spindle("off"); m.waitForSpindle(0.1);';
    const { error } = await call(body, { toml: "[spindle]\nmax_rpm = 1000\nspin_down_s = 4" });
    expect(error.message).toBe("the spindle had not come to a standstill after 0.1 s");
  });

  test("m.stop ends the job with its reason", async () => {
    const { error, path } = await call('try { m.stop("no air"); } catch {} m.rapid({ X: 5 });');
    expect([error.message, path]).toEqual(["no air", []]);
  });
});

describe("what is kept", () => {
  const COUNT = `const n = (m.storage.get("n") ?? 0) + 1; m.storage.set("n", n); m.storage.flush();
    m.files.append("parts.csv", n + "\\n"); console.log("part", { n }); m.message(m.files.read("parts.csv"));`;

  test("outlasts a run, and is only read by a rehearsal", () => {
    const dir = lay({ program: "M101\nM2", files: macro("M101", COUNT) });
    for (const command of ["run", "rehearse", "run"])
      expect(cli([command, join(dir, "job.nc"), "--profile", dir]).status).toBe(0);
    expect(readFileSync(join(dir, "state/files/macros/parts.csv"), "utf8")).toBe("1\n2\n");
    expect(readFileSync(join(dir, "state/logs/macros.log"), "utf8")).toMatch(/^\S+ part {"n":1}\n\S+ part {"n":2}\n$/);
  });

  test("is there for the rest of a rehearsal", async () => {
    const { messages, dir } = await call(COUNT, { program: "M101\nM101" });
    expect([messages, existsSync(join(dir, "state"))]).toEqual([["1\n", "1\n2\n"], false]);
  });

  test.each(["../x", "a/b", "a\\\\b", "..", ".hidden", ""])("a file cannot be named %j", async (name) => {
    expect((await call(`m.files.write("${name}", "x");`)).error.message).toMatch(/plain file name/);
  });

  test("storage has a limit", async () => {
    const { error } = await call('for (let i = 0; i < 3; i++) m.storage.set("k" + i, "x".repeat(1 << 20));');
    expect(error.message).toMatch(/limited to 2 MB/);
  });
});

describe("files in macros/", () => {
  const run = (files, program = "M101 P3") => rehearse({ files, program });

  test.each([
    ["CommonJS", "macros/m0101.cjs", "module.exports = (m, w) => m.rapid({ X: w.P });"],
    ["a byte order mark and CRLF", "macros/M101.TS", "\ufeffexport default (m: any) => {\r\n m.rapid({ X: 3 });\r\n}"],
    ["UTF-16", "macros/M101.js", Buffer.from("\ufeffexport default (m) => m.rapid({ X: 3 });", "utf16le")],
    ["G-code", "macros/M101.ngc", "G0 X#<p>"],
  ])("may be in %s", async (_, name, text) => {
    const { error, path } = await run({ [name]: text });
    expect([error, path]).toEqual([null, ["rapid X3"]]);
  });

  test("may import JSON, and modules that import each other", async () => {
    const { path } = await run({
      "macros/rack.json": '{ "x": 7 }',
      "macros/lib/index.ts": 'import { b } from "./b";\nexport const a = () => b();\nexport const one = 1;',
      "macros/lib/b.ts":
        'import rack from "../rack.json";\nimport { one } from ".";\nexport const b = () => rack.x + one;',
      "macros/M101.ts": '// require("fs")\nimport { a } from "./lib";\nexport default (m) => m.rapid({ X: a() });',
    });
    expect(path).toEqual(["rapid X8"]);
  });

  test.each([
    ["does not compile", { "macros/M3.ts": "export default (m) => {\n  m.dwell(1;\n}" }, /syntax error/, "M3.ts:2"],
    [
      "has a slip deep in arrows",
      { "macros/M3.ts": "export default (m): void => {\n  [].map((a) =>\n\n m.dwell(1 2));\n}" },
      /syntax/,
      "M3.ts:4",
    ],
    [
      "imports what does not compile",
      { "macros/M3.js": 'import "./a";', "macros/a.js": "\n\nlet =;" },
      /syntax/,
      "a.js:3",
    ],
    ["has no default export", { "macros/M3.js": "export function run() {}" }, /no default export/, "M3.js:null"],
    ["is empty", { "macros/M3.ts": "" }, /no default export/, "M3.ts:null"],
    ["is there twice", { ...macro("M3", ""), "macros/M03.ngc": "" }, /M03.ngc and M3.js/, "M03.ngc:null"],
    ["is C#", { "macros/M3.txt": 'exec.Code("G0 X1");' }, /C#/, "M3.txt:null"],
    ["was saved as text", { "macros/M3.ts.txt": "export default () => {}" }, /neither/, "M3.ts.txt:null"],
  ])("one that %s makes its code an error, and the built-in does not run", async (_, files, message, place) => {
    const { error, trace } = await run(files, "S100 M3");
    expect([error.message, `${basename(error.file)}:${error.line}`, trace]).toEqual([
      expect.stringMatching(message),
      place,
      [],
    ]);
  });

  test("a link to nothing is an error too", () => {
    const dir = lay({ program: "S100 M3", files: macro("M101", "") });
    symlinkSync("gone.ngc", join(dir, "macros/M3.ngc"));
    expect(cli(["check", join(dir, "job.nc"), "--profile", dir, "--json"]).json.error.message).toMatch(
      /link to nothing/,
    );
  });

  test("a broken one that the job does not call is only a warning", async () => {
    const { ok, warnings } = await run({ "macros/M200.ts": "(" }, "G0 X1\nM2");
    expect([ok, warnings.map(({ code }) => code)]).toEqual([true, ["syntax"]]);
  });

  test("backups, tests and the C# that a macro was ported from are passed over", async () => {
    const litter = ["M101.js~", ".M101.js.swp", "#M101.js#", "M101.js.bak", "M101.test.ts", "M101.txt"];
    const files = Object.fromEntries(litter.map((name) => [`macros/${name}`, "exec.Stop("]));
    expect((await run({ ...files, ...macro("M101", "m.rapid({ X: 1 });") })).path).toEqual(["rapid X1"]);
  });

  test.each([
    ["startup", "shutdown"],
    ["M99998", "M99999"],
  ])("%s and %s run around the job", async (up, down) => {
    const files = { ...macro(up, 'm.message("up");'), [`macros/${down}.ngc`]: "(MSG,down)" };
    expect((await run(files, "(MSG,job)")).messages).toEqual(["up", "job", "down"]);
  });
});
