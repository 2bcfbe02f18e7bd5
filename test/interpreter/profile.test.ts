// The interpreter on the real virtual machine, and its manual.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { loadDialect } from "../../src/dialects/index.ts";
import { cli } from "../support/index.ts";

test("the manual lists every code, and no others", async () => {
  const rows = readFileSync("docs/gcode.md", "utf8").match(/^\| `[GM]\d[^|]*/gm);
  const listed = rows.flatMap((cell) => cell.match(/(?<=`)[GM][\d.]+(?=`)/g) ?? []);
  expect(listed.sort()).toEqual([...(await loadDialect("linuxcnc")).codes.keys()].sort());
});

test("the lathe's demo job runs on its profile", async () => {
  const { stdout } = await cli(["check", "profiles/lathe/jobs/demo.nc", "--profile", "lathe", "--json"]);
  expect(JSON.parse(stdout)).toMatchObject({ ok: true, warnings: [], tools: [1, 2, 3] });
});
