import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";

/** Vitest starts with the largest files. The plugins' own tests and the conformance cases are small, but slowest. */
class LongestFirst extends BaseSequencer {
  async sort(files) {
    const isLongest = ({ moduleId }) => Number(/\/(bundled|conformance\/conformance)\.test\.ts$/.test(moduleId));
    return (await super.sort(files)).sort((a, b) => isLongest(b) - isLongest(a));
  }
}

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: "test/support/build.js",
    execArgv: ["--no-node-snapshot"],
    // Many tests wait on a live machine, so no core is kept free.
    maxWorkers: Math.min(8, availableParallelism()),
    sequence: { sequencer: LongestFirst },
    testTimeout: 90_000,
    hookTimeout: 90_000,
  },
});
