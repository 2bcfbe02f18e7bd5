// What the kit knows of the test that is running, whether under `toolpost test` or under vitest.
import { dirname } from "node:path";
import type { EngineName } from "../sandbox/engine.ts";

export interface Runner {
  add(name: string, body: () => unknown): void;
  /** The test file that is running. */
  file(): string | undefined;
  /** Runs `clean` when the test ends. */
  defer(clean: () => void): void;
  engine?: EngineName;
}

export const context: { runner: Runner | null } = { runner: null };

export function testDir(): string {
  const file = context.runner?.file();
  return file ? dirname(file) : process.cwd();
}

/** A test's expectation was not met. Its message is all that needs showing. */
export class TestFailure extends Error {
  override name = "TestFailure";
}
