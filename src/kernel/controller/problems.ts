import { type Problem, problem } from "../../values/problem.ts";

export function unsupported(driver: string, what: string): Problem {
  return problem("unsupported", `the ${driver} driver cannot ${what}`, "Use a driver that can, or change the job.");
}
