import { Stop } from "../../../values/problem.ts";

/** Runs `tidy` after `body`, however that ends. If both fail the first error is told, unless the second is a stop. */
export function thenAlways<T>(body: () => T, tidy: () => void): T {
  let result: T;
  try {
    result = body();
  } catch (error) {
    try {
      tidy();
    } catch (second) {
      if (second instanceof Stop) throw second;
    }
    throw error;
  }
  tidy();
  return result;
}
