import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { packagePath } from "../../src/package-root.ts";
import { rehearse } from "../support/index.ts";

test("the manual's plugin adds a cycle and corrects its contacts", async () => {
  const [, example] = /```ts\n(.*?)```/s.exec(readFileSync(packagePath("docs/probing.md"), "utf8"));
  const { error, position } = await rehearse({
    program: "G21\nG165 P9900 S1\nG0 Z1\nM2",
    toml: '[plugins.probing]\ngrant = ["motion"]\n[plugins.shop]\ngrant = ["motion"]',
    world: "[[solid]]\nbox = [[-50, -50, -30], [50, 50, -10]]\nslope = [0.01, 0]",
    files: {
      "plugins/shop/plugin.json": '{ "name": "shop", "version": "1.0.0", "api": 1, "permissions": ["motion"] }',
      "plugins/shop/index.ts": example,
    },
  });
  expect(error).toBeNull();
  expect(position.Z).toBeCloseTo(-10 + 0.02 + 1, 2);
});
