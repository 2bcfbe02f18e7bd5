import type { Problem } from "../problem.ts";

/** A problem of the machine's own: it has no file, since the machine knows only the job's line numbers. */
export function problem(code: string, message: string, remedy?: string): Problem {
  return { file: null, line: null, code, message, ...(remedy === undefined ? {} : { remedy }) };
}

export function unsupported(driver: string, what: string): Problem {
  return problem("unsupported", `the ${driver} driver cannot ${what}`, "Use a driver that can, or change the job.");
}
