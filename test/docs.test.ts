import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { describe, expect, test } from "vitest";
import { packagePath } from "../src/package-root.ts";
import { virtualMachine } from "../src/testing/index.ts";
import { BIN, cli, folder } from "./support/index.ts";

const read = (path) => readFileSync(path, "utf8");
const manual = readdirSync(packagePath("docs"), { recursive: true }).filter((name) => name.endsWith(".md"));
const pages = [packagePath("README.md"), ...manual.map((name) => packagePath("docs", name))];

const anchorsOf = (page) =>
  [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

test("every link of the manual leads to a page and a heading that exist", () => {
  const broken = pages.flatMap((page) =>
    [
      ...read(page)
        .replace(/```.*?```|`.*?`/gs, "")
        .matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g),
    ].flatMap(([link, path, anchor]) => {
      const target = path ? resolve(dirname(page), path) : page;
      return existsSync(target) && (!anchor || anchorsOf(target).includes(anchor)) ? [] : `${page}: ${link}`;
    }),
  );
  expect(broken).toEqual([]);
});

test("the README lists every page", () => {
  expect(manual.filter((name) => !read(pages[0]).includes(`(docs/${name})`))).toEqual([]);
});

test("every page that a message names exists", () => {
  const sources = ["src", "plugins"].flatMap((dir) =>
    readdirSync(packagePath(dir), { recursive: true }).flatMap((name) =>
      /\.tsx?$/.test(name) ? packagePath(dir, name) : [],
    ),
  );
  const named = new Set(sources.flatMap((file) => read(file).match(/docs\/[\w/-]+\.md/g) ?? []));
  expect(named.size).toBeGreaterThan(0);
  expect([...named].filter((page) => !existsSync(packagePath(page)))).toEqual([]);
});

/** Does what a page says, in a folder: saves each script under the name in its first line, and runs each command. */
function follow(name) {
  const dir = folder();
  let printed = "";
  for (const [, language, text] of read(packagePath("docs", name)).matchAll(/^```(\w*)\n(.*?)^```/gms)) {
    if (language === "ts") {
      folder({ [/^\/\/ (\S+)\n/.exec(text)[1]]: text }, dir);
      continue;
    }
    expect(language).toBe("sh");
    const script = text.replaceAll("npx toolpost", `"${process.execPath}" "${BIN}"`);
    const { status, stdout, stderr } = spawnSync("sh", ["-ec", script], {
      cwd: dir,
      encoding: "utf8",
      timeout: 55_000,
    });
    printed = stdout + stderr;
    expect(status, printed).toBe(0);
  }
  return { dir, printed };
}

const FIRST_PAGES = [
  { name: "first-tool-changer.md", profile: "atc", prints: ["finished", "T2"] },
  { name: "first-m-code.md", profile: "shop", prints: ["Chips cleared", "X 0 to 60"] },
  { name: "first-plugin.md", profile: "table", prints: ["Contact at Z-50.0"] },
];

describe.each(FIRST_PAGES)("$name", ({ name, profile, prints }) => {
  const text = read(packagePath("docs", name));

  test("fits one screen", () => {
    expect(text.trim().split("\n").length).toBeLessThanOrEqual(40);
    expect(text.trim().split(/\s+/).length).toBeLessThanOrEqual(300);
  });

  test("runs as written, prints what it promises, and has the right types", () => {
    const { dir, printed } = follow(name);
    for (const promised of prints) {
      expect(text).toContain(`\`${promised}\``);
      expect(printed).toContain(promised);
    }
    const tsc = spawnSync(packagePath("node_modules/.bin/tsc"), ["-p", join(dir, profile)], { encoding: "utf8" });
    expect([tsc.stdout, tsc.status]).toEqual(["", 0]);
  });
});

test("the first plugin raises the torch by a millimetre for each ten volts", () => {
  const { dir } = follow("first-plugin.md");
  const job = read(join(dir, "job.nc"));
  const topAt = (volts) => {
    folder({ "job.nc": job.replace("P130", `P${volts}`) }, dir);
    return cli(["rehearse", "job.nc", "--profile", "table", "--json"], { cwd: dir }).json.extents.max.Z;
  };
  expect(topAt(140) - topAt(130)).toBeCloseTo(1, 1);
});

describe("the examples of plugins.md", () => {
  /** The bundled mill with the page's files in it. Each names its file, on its first line or after its language. */
  function machineWithExamples() {
    const blocks = [...read(packagePath("docs/plugins.md")).matchAll(/^```(ts|toml|json) ?([^\n]*)\n(.*?)^```/gms)];
    const files = blocks
      .filter(([, language, , text]) => language !== "toml" && !text.includes("toolpost/testing"))
      .map(([, , named, text]) => [named || /^\/\/ (\S+)\n/.exec(text)[1], text]);
    const settings = blocks.flatMap(([, language, , text]) => (language === "toml" ? text : [])).join("\n");
    return virtualMachine({ profile: "mill", files: Object.fromEntries(files), settings });
  }

  test("a loose tool stops the job", async () => {
    const machine = await machineWithExamples();
    machine.schedule(2, { input: "clamped", on: false });
    machine.fails("S9000 M3\nG1 X100 F600", "the tool came loose");
  });

  test("the machine parks five seconds after a job", async () => {
    const machine = await machineWithExamples();
    machine.run("G0 X10");
    expect(machine.wait(6).position.Z).toBeCloseTo(50);
  });

  test("an arc follows the bed", async () => {
    const { position } = (await machineWithExamples()).run("G2 X200 I100 F6000");
    expect(position.X).toBeCloseTo(200);
    expect(position.Z).toBeCloseTo(0.2);
  });

  test("M160 P0.5 halves the feed", async () => {
    const { seconds } = (await machineWithExamples()).run("M160 P0.5\nG1 X10 F600");
    expect(Math.abs(seconds - 2)).toBeLessThan(0.1);
  });

  test("a tool change washes first", async () => {
    const { trace } = (await machineWithExamples()).run("T2 M6");
    expect(trace.find(({ type }) => type === "output")).toMatchObject({ name: "flood", on: true });
  });
});
