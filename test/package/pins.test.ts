import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { checkPins } from "../../scripts/build/bundle-quickjs.js";
import { packagePath } from "../../src/package-root.ts";
import { folder } from "../support/index.ts";

/** Checks a project that asks for `quickjs-a`, which in turn asks for `quickjs-b`, against a .wasm of 1.2.3. */
function check({ wantsA = "1.2.3", wantsB = "1.2.3", hasB = "1.2.3" }) {
  const a = { name: "quickjs-a", version: "1.2.3", dependencies: { "quickjs-b": wantsB } };
  const dir = folder({
    "node_modules/quickjs-a/package.json": JSON.stringify(a),
    "node_modules/quickjs-b/package.json": JSON.stringify({ name: "quickjs-b", version: hasB }),
  });
  checkPins({ name: "top", dependencies: { "quickjs-a": wantsA, other: "^1.0.0" } }, "1.2.3", join(dir, "build.js"));
}

test("the build refuses QuickJS's JavaScript unless it is pinned to the version of the .wasm", () => {
  expect(() => check({})).not.toThrow();
  expect(() => check({ wantsA: "^1.2.3" })).toThrow("top asks for quickjs-a ^1.2.3");
  expect(() => check({ wantsB: "~1.2.3" })).toThrow("quickjs-a asks for quickjs-b ~1.2.3");
  expect(() => check({ hasB: "1.2.4" })).toThrow("has 1.2.4");
});

test("the lock file names no registry, so it installs from whichever one npm is set to use", () => {
  const { packages } = JSON.parse(readFileSync(packagePath("package-lock.json"), "utf8"));
  expect(Object.keys(packages).filter((path) => packages[path].resolved)).toEqual([]);
});
