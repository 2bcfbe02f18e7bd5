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

/** The kit's work that has not ended, as promises that never reject. */
const underWay = new Set<Promise<unknown>>();

/** Notes `work` as under way. What is returned fails as it does, and is the caller's to handle. */
export function tracked<T>(work: Promise<T>): Promise<T> {
  const ended: Promise<unknown> = work.catch(() => {}).then(() => underWay.delete(ended));
  underWay.add(ended);
  return work.then((value) => value);
}

/** Waits for the work that a test forgot to await, so that its failure is that test's and not the next one's. */
export async function stragglers(): Promise<void> {
  do {
    await Promise.all(underWay);
    await new Promise((turned) => setImmediate(turned));
  } while (underWay.size > 0);
}

export function testDir(): string {
  const file = context.runner?.file();
  return file ? dirname(file) : process.cwd();
}

/** A test's expectation was not met. Its message is all that needs showing. */
export class TestFailure extends Error {
  override name = "TestFailure";
}
