// A bundled plugin's lines are not the user's to mend, so its errors are placed where it was called.
import { basename } from "node:path";
import { expect, test } from "vitest";
import { grant, m150, macro } from "../macros/support.ts";
import { rehearse } from "../support/index.ts";

const toml = grant("probing", "motion");
const MISS = "G165 P9811 Z-5";
const placesOf = (error) => [error, ...(error.calledFrom ?? [])].map(({ file, line }) => `${basename(file)}:${line}`);

test.each([
  ["the job", { program: `G21\n${MISS}` }, ["job.nc:2"]],
  ["a script", { program: "M101", files: macro("M101", `m.gcode("${MISS}");`) }, ["M101.js:2", "job.nc:1"]],
  ["a G-code macro", { program: "M101", files: { "macros/M101.ngc": `\n\n${MISS}` } }, ["M101.ngc:3", "job.nc:1"]],
  [
    "a script that calls a service",
    { program: "M101", files: macro("M101", 'm.call("probe.cycle.edge", { axis: "Z", at: -5 });') },
    ["M101.js:2", "job.nc:1"],
  ],
])("an error in a bundled plugin names the line of %s", async (_, given, places) => {
  const { error } = await rehearse({ toml, ...given });
  expect([placesOf(error), error.message]).toEqual([places, expect.stringContaining('(plugin "probing", ')]);
});

test("an error in a plugin of the profile names the plugin's own line", async () => {
  const { error } = await rehearse({ program: "M150", files: m150('m.fail("no air");') });
  expect(placesOf(error)).toEqual(["index.js:2", "job.nc:1"]);
});
