import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { packagePath } from "../../src/package-root.ts";
import { rehearse } from "../support/index.ts";
import { lines } from "./eding-support.ts";

const bundled = (name) => readFileSync(packagePath("profiles", "plasma", name), "utf8");
const files = {
  "profile.toml": `${bundled("profile.toml")}\n[dialects.eding]\nthc_on = "M20"`,
  "world.toml": bundled("world.toml"),
};

test.each([
  ["eding", "M21", "M20"],
  ["uccnc", "M206", "M205"],
])("%s: the torch keeps its height from %s to %s, in a start from a line too", async (dialect, off, on) => {
  const program = lines(`${off} | G0 X0 Y0 | M3 | G1 X40 F3000 | ${on} | X130 | M5 | M30`);
  const { error, samples } = await rehearse({ dialect, program, files, samples: true, from: { line: 3 } });
  const travelMm = (first, last) => {
    const heights = samples.filter(([x]) => x > first && x < last).map(([, , z]) => z);
    return Math.max(...heights) - Math.min(...heights);
  };
  expect([error, travelMm(10, 38)]).toEqual([null, 0]);
  expect(travelMm(45, 125)).toBeGreaterThan(0.5);
});
