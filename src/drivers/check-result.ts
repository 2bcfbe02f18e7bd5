import { problemOf } from "../values/problem.ts";

/** One line of a check of the hardware against the profile. */
export interface CheckResult {
  level: "ok" | "warning" | "error";
  message: string;
  remedy?: string;
}

export const passed = (message: string): CheckResult => ({ level: "ok", message });
export const warning = (message: string, remedy?: string): CheckResult => ({ level: "warning", message, remedy });
export const failed = (message: string, remedy?: string): CheckResult => ({ level: "error", message, remedy });

/** Runs a check; whatever it throws becomes its result. */
export async function attempt(check: () => Promise<CheckResult[]>): Promise<CheckResult[]> {
  try {
    return await check();
  } catch (error) {
    const { message, remedy } = problemOf(error);
    return [failed(message, remedy)];
  }
}
