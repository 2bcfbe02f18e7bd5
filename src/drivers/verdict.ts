import { problemOf } from "../values/problem.ts";

/** One line of a check of the hardware against the profile. */
export interface Verdict {
  level: "ok" | "warning" | "error";
  message: string;
  remedy?: string;
}

/** Runs a check; whatever it throws becomes its verdict. */
export async function attempt(check: () => Promise<Verdict[]>): Promise<Verdict[]> {
  try {
    return await check();
  } catch (error) {
    const { message, remedy } = problemOf(error);
    return [{ level: "error", message, remedy }];
  }
}
