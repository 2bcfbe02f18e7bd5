import { defineConfig } from "vitest/config";

// These tests install the package afresh, so they need the npm registry and are kept out of `npm test`.
export default defineConfig({
  test: { include: ["test/package/*.check.ts"], maxWorkers: 2, testTimeout: 600_000, hookTimeout: 120_000 },
});
