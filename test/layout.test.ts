// The rules of docs/architecture.md on who imports whom.
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path/posix";
import { expect, test } from "vitest";
import { packagePath } from "../src/package-root.ts";
import { folderWith } from "./interpreter/support.ts";

const DOORS = ["index", "for-dialects", "for-drivers", "for-screen"];
const files = readdirSync(packagePath("src"), { recursive: true })
  .map((path) => path.replaceAll("\\", "/"))
  .filter((path) => /\.tsx?$/.test(path));
const folders = [...new Set(files.filter((path) => path.includes("/")).map((path) => path.split("/")[0]))];
const textOf = (path) => readFileSync(packagePath("src", path), "utf8");

/** Lints a project in which each folder imports each target, and gives the targets that it may import, by folder. */
function allowedByLinter(importers, targets) {
  const { vcs: _, ...config } = JSON.parse(readFileSync(packagePath("biome.json"), "utf8"));
  const text = targets.map((target) => `import "../${target}.ts";\n`).join("");
  const sources = Object.fromEntries(importers.map((folder) => [`src/${folder}/planted.ts`, text]));
  const cwd = folderWith({ "biome.json": JSON.stringify(config), ...sources });
  const biome = packagePath("node_modules", "@biomejs", "biome", "bin", "biome");
  const args = [biome, "lint", "--reporter=github", "--max-diagnostics=none"];
  const { stdout } = spawnSync(process.execPath, args, { cwd, encoding: "utf8" });
  const isRefused = (folder, index) => stdout.includes(`src/${folder}/planted.ts,line=${index + 1},`);
  return Object.fromEntries(importers.map((folder) => [folder, targets.filter((_, i) => !isRefused(folder, i))]));
}

test("the linter lets no two folders import each other, and a new one import none", () => {
  const targets = [...folders.map((folder) => `${folder}/index`), ...DOORS.map((door) => `kernel/${door}`)];
  const allowed = allowedByLinter([...folders, "new"], targets);
  const mayImport = (from, to) => from !== to && allowed[from].some((target) => target.startsWith(`${to}/`));
  const mutual = folders.flatMap((a) => folders.filter((b) => mayImport(a, b) && mayImport(b, a)).map((b) => [a, b]));
  expect([mutual, allowed.new, mayImport("runtime", "dialects")]).toEqual([[], [], true]);
});

test("the linter lets each folder into the kernel by one door at most", () => {
  const outside = folders.filter((folder) => folder !== "kernel");
  const targets = [...DOORS, "state", "interpreter/index"].map((name) => `kernel/${name}`);
  const allowed = allowedByLinter(outside, targets);
  expect(outside.filter((folder) => allowed[folder].length > 1)).toEqual([]);
  expect(new Set(Object.values(allowed).flat())).toEqual(new Set(DOORS.map((door) => `kernel/${door}`)));
});

test.each(["kernel", "macros", "drivers", "dialects"])("no two folders inside %s import each other", (parent) => {
  const partOf = (path) => (path.startsWith(`${parent}/`) && path.split("/").length > 2 ? path.split("/")[1] : null);
  const edges = files.flatMap((path) =>
    [...textOf(path).matchAll(/(?:from |import\()"(\.[^"]+)"/g)]
      .map(([, target]) => [partOf(path), partOf(join(dirname(path), target))])
      .filter(([from, to]) => from && to && from !== to),
  );
  expect(edges.length).toBeGreaterThan(0);
  expect(edges.filter(([a, b]) => edges.some(([from, to]) => from === b && to === a))).toEqual([]);
});
