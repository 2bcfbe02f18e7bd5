import { existsSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { describe, expect, test } from "vitest";
import { DIALECT_NAMES } from "../../src/dialects/index.ts";
import { generatorFile, listGenerators, runGenerator } from "../../src/generators/index.ts";
import { fulfil } from "../../src/generators/run.ts";
import { packagePath } from "../../src/package-root.ts";
import { loadProfile } from "../../src/profile/load.ts";
import { cli, folder, lay, rehearse } from "../support/index.ts";

/** In this thread, which is quicker than starting one. */
function generate(name, request = {}, files = {}) {
  const profile = loadProfile(lay({ files, toml: "[sandbox]\ncpu_s = 0.5" }));
  return fulfil({ type: "run", profile, runs: {}, file: generatorFile(profile, name), request: { name, ...request } });
}

const script = (body, form = { title: "T", sketch: true, parameters: {} }) => ({
  "generators/own.js": `export const form = ${JSON.stringify(form)};\nexport default (g, v) => {\n${body}\n}`,
});
const own = (body, request, form) => generate("own", request, script(body, form));
const linesOf = async (body) => (await own(body)).text.trim().split("\n").slice(1);

async function cut(name, values = {}, dialect = "linuxcnc") {
  const { text, problem } = await generate(name, { values, dialect });
  expect(problem).toBeUndefined();
  const run = await rehearse({ program: text, mode: "check", dialect });
  expect(run.error).toBeNull();
  return run;
}

/** The tool's centre every 0.1 mm of the cuts. */
function pointsOf(trace) {
  let at = { X: 0, Y: 0, Z: 0 };
  return trace
    .filter(({ to }) => to)
    .flatMap(({ type, to, center, clockwise }) => {
      const from = at;
      at = to;
      const count = type === "rapid" ? 0 : Math.ceil(20 * Math.hypot(to.X - from.X, to.Y - from.Y)) + 1;
      const angle = (p) => Math.atan2(p.Y - center.Y, p.X - center.X);
      return Array.from({ length: count }, (_, i) => {
        const mix = (axis) => from[axis] + ((to[axis] - from[axis]) * (i + 1)) / count;
        if (type !== "arc") return { X: mix("X"), Y: mix("Y"), Z: mix("Z") };
        const sense = clockwise ? -1 : 1;
        const swept =
          angle(from) + (sense * ((sense * (angle(to) - angle(from)) + 2 * Math.PI) % (2 * Math.PI)) * (i + 1)) / count;
        const radius = Math.hypot(from.X - center.X, from.Y - center.Y);
        return { X: center.X + radius * Math.cos(swept), Y: center.Y + radius * Math.sin(swept), Z: mix("Z") };
      });
    });
}

const grid = (xs, ys) => xs.flatMap((X) => ys.map((Y) => ({ X, Y })));
const range = (from, to, step) => Array.from({ length: Math.floor((to - from) / step) + 1 }, (_, i) => from + i * step);
const uncut = (places, points, radius) =>
  places.filter((p) => !points.some((q) => (q.X - p.X) ** 2 + (q.Y - p.Y) ** 2 <= radius ** 2));

describe("the bundled generators", () => {
  test.each([false, true])(
    "facing covers the whole top (one way: %s), and goes down only beside it",
    async (one_way) => {
      const { trace } = await cut("facing", {
        width: 30,
        length: 25,
        x: 5,
        y: -5,
        depth: 1,
        tool_diameter: 10,
        one_way,
      });
      const points = pointsOf(trace);
      expect(
        uncut(
          grid(range(5, 35, 2), range(-5, 20, 1)),
          points.filter(({ Z }) => Z === -1),
          5,
        ),
      ).toEqual([]);
      expect(points.filter(({ X, Z }) => X > 0 && X < 40 && Z !== -1 && Z !== -0.5)).toEqual([]);
    },
  );

  test.each([
    [{ width: 20, length: 14, corner_radius: 5, stepover: 80 }, 5],
    [{ width: 9, length: 24, corner_radius: 0 }, 2],
    [{ width: 4, length: 12, corner_radius: 2 }, 2],
    [{ width: 18, length: 18, round: true }, 9],
  ])("the pocket %j is cleared, and its walls are not cut", async (values, corner) => {
    const points = pointsOf((await cut("pocket", { ...values, depth: 1.5, tool_diameter: 4 })).trace);
    const [a, b] = [values.width / 2, values.length / 2];
    const inside = ({ X, Y }) => {
      const [dx, dy] = [Math.abs(X) - a + corner, Math.abs(Y) - b + corner];
      return corner - Math.hypot(Math.max(dx, 0), Math.max(dy, 0)) - Math.min(Math.max(dx, dy), 0);
    };
    const floor = grid(range(-a, a, 0.5), range(-b, b, 0.5)).filter((p) => inside(p) > 0.01);
    expect(
      uncut(
        floor,
        points.filter(({ Z }) => Math.abs(Z + 1.5) < 1e-9),
        2,
      ),
    ).toEqual([]);
    expect(points.filter((p) => inside(p) < 1.999 || p.Z < -1.500001)).toEqual([]);
  });

  test("a bolt circle on an arc ends on its last hole, and pecks", async () => {
    const { trace } = await cut("bolt-circle", { diameter: 20, holes: 3, span: 180, x: 1, depth: 4, peck: 3 });
    const bottoms = trace.filter(({ type }) => type === "feed").map(({ to }) => `${to.X},${to.Y},${to.Z}`);
    expect(bottoms).toEqual(["11,0,-2", "11,0,-4", "1,10,-2", "1,10,-4", "-9,0,-2", "-9,0,-4"]);
  });

  test.each([
    ["internal", "right", 2, false, 1],
    ["internal", "left", 2, false, -1],
    ["external", "right", (12 - 1.2269 * 2 + 8) / 2, true, -1],
    ["external", "left", (12 - 1.2269 * 2 + 8) / 2, true, 1],
  ])("an %s %s-hand thread climbs at the right radius and pitch", async (side, hand, radius, clockwise, rise) => {
    const { trace, extents } = await cut("thread-milling", { side, hand, pitch: 2, depth: 5, passes: 1 });
    const helix = trace.filter(({ type, center }) => type === "arc" && Math.hypot(center.X, center.Y) < 0.001);
    expect([helix.length, extents.min.Z, new Set(helix.map((arc) => arc.clockwise))]).toEqual([
      12,
      -5,
      new Set([clockwise]),
    ]);
    expect(Math.hypot(helix[0].to.X, helix[0].to.Y)).toBeCloseTo(radius, 3);
    expect(helix[4].to.Z - helix[0].to.Z).toBeCloseTo(2 * rise, 3);
  });

  test.each([
    ["pocket", { tool_diameter: 31 }],
    ["thread-milling", { tool_diameter: 11 }],
  ])("%s refuses a tool that does not fit", async (name, values) => {
    expect((await generate(name, { values })).problem.message).toMatch(/does not fit/);
  });

  test.each(DIALECT_NAMES.slice(1).filter((name) => existsSync(packagePath("src/dialects", name))))(
    "cut the same path in %s",
    async (dialect) => {
      const values = { depth: 1, tool: dialect === "ax8" ? 0 : 2 };
      const shape = ({ path }) => path.map((move) => move.replace(/F(\S+)/, (_, feed) => `F${Math.round(feed)}`));
      expect(shape(await cut("pocket", values, dialect))).toEqual(shape(await cut("pocket", values)));
    },
  );
});

describe("a script", () => {
  test("writes lines word by word, with G0 to G3 carried over", async () => {
    const body =
      'g.write({ M: 3 }); g.write({ G: 0, X: 10, Y: 20 }); g.write({ Z: 1 }, "up"); g.write({ F: 9, Z: -1, G: 1 }); g.comment(g.at);';
    expect(await linesOf(body)).toEqual([
      "M3",
      "G0 X10 Y20",
      "G0 Z1 (- up)",
      "G1 Z-1 F9",
      '(- {"X":10,"Y":20,"Z":-1})',
    ]);
  });

  test.each([
    [{ bulge: 2, clockwise: true }, 2],
    [{ bulge: 8 }, -8],
    [{ radius: -5, clockwise: true }, 8],
  ])("draws the arc %j", async (options, peak) => {
    const { text } = await own(
      `g.rapid({ X: 0, Y: 0 }); g.arc({ X: 8 }, { ...${JSON.stringify(options)}, feed: 100 });`,
    );
    const { min, max } = (await rehearse({ program: text, mode: "check" })).extents;
    expect(min.Y + max.Y).toBeCloseTo(peak, 3);
  });

  test("has the geometry helpers", async () => {
    const body = `const line = { from: { X: 0, Y: 0 }, to: { X: 10, Y: 0 } }, post = { from: { X: 12, Y: -5 }, to: { X: 12, Y: 5 } };
      g.comment(g.intersect(line, post)); g.rapid(g.intersect(g.extend(g.parallel(line, 3), 2), post));
      g.rapid(g.ahead(2, 90)); g.face(90); g.rapid(g.turn(1, 90)); g.rapid(g.turn(1, 90)); g.rapid(g.onCircle(2, 60));`;
    expect(await linesOf(body)).toEqual([
      "(- null)",
      "G0 X12 Y3",
      "G0 X12 Y5",
      "G0 X11 Y5",
      "G0 X11 Y4",
      "G0 X1 Y1.7321",
    ]);
  });

  test("cannot turn text into code", async () => {
    const form = { title: "MSG, hi", sketch: true, parameters: { name: { label: "Name", default: "" } } };
    const { text } = await own("g.comment(v.name);", { values: { name: "a) G0 X9\nG0 Y9 (; %" } }, form);
    const { path, messages, error } = await rehearse({ program: text });
    expect([error, path, messages]).toEqual([null, [], []]);
  });

  test("that never ends is stopped", async () => {
    expect((await own("for (;;);")).problem.message).toMatch(/time budget of 0.5 s/);
  });

  test("asks, and goes on with the answer", async () => {
    const body = 'g.notice("mind the clamps"); g.log("x"); g.clearLog(); console.log(1); g.comment(g.confirm("Wet?"));';
    expect(await own(body)).toEqual({
      outcome: "question",
      question: "Wet?",
      notices: ["mind the clamps"],
      log: ["1"],
    });
    expect((await own(body, { answers: [false] })).text).toContain("(- false)");
  });

  test.each([
    ["g.rapid({ X: 0 / 0 });", /not NaN/],
    ["g.feed({ X: 1 });", /needs a feed/],
    ["g.rapid({ X: v.widht });", /no values\.widht/],
    ["g.rapid({ X: 0, Y: 0 }); g.arc({ X: 9 }, { center: { X: 1, Y: 0 }, feed: 1 });", /equally far/],
  ])("%s fails at its line", async (body, message) => {
    const { problem } = await own(body);
    expect([problem.message, basename(problem.file), problem.line]).toEqual([
      expect.stringMatching(message),
      "own.js",
      3,
    ]);
  });

  test.each([
    [{ holes: 2.5 }, "holes", /whole number/],
    [{ depth: "0" }, "depth", /more than 0/],
    [{ depth: "1,500" }, "depth", /must be a number/],
    [{ hole: 3 }, "hole", /unknown parameter/],
  ])("is not run with %j", async (values, field, message) => {
    expect(await generate("bolt-circle", { values })).toMatchObject({
      field,
      problem: { message: expect.stringMatching(message) },
    });
  });
});

test("the screen gets forms as data, broken scripts included, and counts runs", async () => {
  const parameters = {
    side: { label: "Side", default: "a", choices: ["a", "b"], page: "One" },
    n: { label: "N", default: 1, integer: true },
  };
  const files = {
    ...script("g.comment(g.shop.runs);", { title: "T", picture: "p.svg", parameters }),
    "generators/p.svg": "<svg/>",
    "generators/bad.ts": "(",
  };
  const profile = loadProfile(lay({ files }));
  const list = Object.fromEntries((await listGenerators(profile, { feed: 1234 })).map((info) => [info.name, info]));
  expect([list.own.fields.map(({ type }) => type), list.own.picture, list.bad.problem.code]).toEqual([
    ["choice", "integer"],
    "data:image/svg+xml;base64,PHN2Zy8+",
    "syntax",
  ]);
  expect(list.pocket.fields.find(({ name }) => name === "feed").default).toBe(1234);
  await runGenerator(profile, { name: "own" });
  expect((await runGenerator(profile, { name: "own" })).text).toContain("(- 1)");
});

test("toolpost generate writes a file, and does not replace one unasked", () => {
  const file = join(folder(), "holes.nc");
  expect(cli(["generate", "bolt-circle", "holes=1", "depth=2,5", "-o", file]).status).toBe(0);
  expect(cli(["generate", "facing", "-o", file])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("--force"),
  });
  expect(readFileSync(file, "utf8")).toContain("G1 Z-2.5 F200");
});
