import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { loadDialect } from "../../src/dialects/index.ts";
import { packagePath } from "../../src/package-root.ts";
import { rig } from "../interpreter/support.ts";

/** "`G54` to `G56`, `M3`" is G54, G55, G56 and M3. */
function codesIn(cell) {
  return [...cell.matchAll(/`([GM])([\d.]+)`(?: to `[GM]([\d.]+)`)?/g)].flatMap(([, letter, first, last]) => {
    if (!last) return [letter + first];
    const step = first.includes(".") ? 0.1 : 1;
    const length = Math.round((last - first) / step) + 1;
    return Array.from({ length }, (_, index) => letter + Number((Number(first) + index * step).toFixed(1)));
  });
}

/** The rows of every table on a page whose first two columns are `code` and `state`. */
function codeRows(page) {
  const tables = page.match(/^\| code \| state \|.*\n(\|.*\n)+/gm) ?? [];
  const rows = tables.flatMap((table) => table.trim().split("\n").slice(2));
  return rows.map((row) => row.split("|").slice(1, 3)).map(([codes, state]) => [codesIn(codes), state.trim()]);
}

/** docs/dialects/NAME.md must list each of the dialect's codes once, with a state, and name each of its settings. */
export async function expectPageToMatch(name) {
  const page = readFileSync(packagePath("docs", "dialects", `${name}.md`), "utf8");
  const rows = codeRows(page);
  expect(rows.filter(([codes, state]) => codes.length === 0 || state === "")).toEqual([]);
  expect(rows.flatMap(([codes]) => codes).sort()).toEqual([...(await loadDialect(name)).codes.keys()].sort());
  const { settings } = (await import(`../../src/dialects/${name}/index.ts`)).default;
  expect(Object.keys(settings.shape ?? {}).filter((key) => !page.includes(`\`${key}\``))).toEqual([]);
}

/** A recording machine in a dialect, whose `[dialects.NAME]` is `settings`. Other options are those of `rig`. */
export async function dialectRig(name, { settings = {}, ...options } = {}) {
  return rig({ ...options, dialect: await loadDialect(name, settings) });
}
