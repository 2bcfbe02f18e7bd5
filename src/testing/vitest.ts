import type { Runner } from "./context.ts";

const TIMEOUT_MS = 120_000;

interface Vitest {
  test(name: string, body: () => unknown, timeoutMs: number): void;
  expect: { getState(): { testPath?: string } };
  onTestFinished(clean: () => void): void;
}

/** The runner, if this is a vitest worker. toolpost does not depend on vitest, so it may not be found. */
export async function vitestRunner(): Promise<Runner | null> {
  if (!("__vitest_worker__" in globalThis)) return null;
  const name = "vitest";
  const vitest: Vitest | null = await import(name).catch(() => null);
  return (
    vitest && {
      add: (title, body) => vitest.test(title, body, TIMEOUT_MS),
      file: () => vitest.expect.getState().testPath,
      defer(clean) {
        try {
          vitest.onTestFinished(clean);
        } catch {
          // A machine that is made outside a test lasts as long as its file.
        }
      },
    }
  );
}
