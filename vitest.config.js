import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: "test/support/build.js",
    execArgv: ["--no-node-snapshot"],
    // Many tests wait on a live machine, so no core is kept free.
    maxWorkers: Math.min(8, availableParallelism()),
    testTimeout: 90_000,
    hookTimeout: 90_000,
  },
});
