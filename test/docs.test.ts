import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { expect, test } from "vitest";
import { packagePath } from "../src/package-root.ts";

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
