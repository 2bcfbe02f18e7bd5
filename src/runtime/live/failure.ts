// What goes wrong between the processes, and how the reason crosses from one to another.

import { ProfileFault } from "../../profile/fault.ts";
import { Fault, type Problem, problemOf } from "../../values/problem.ts";
import type { Failed } from "./messages.ts";

export function toFailed(error: unknown): Failed {
  const usage = error instanceof ProfileFault;
  return { type: "failed", problem: problemOf(error), others: usage ? error.others : [], usage };
}

export function fromFailed({ problem, others, usage }: Failed): Fault {
  if (!usage) return new Fault(problem.code, problem.message, problem);
  return Object.assign(new ProfileFault(problem.code, problem.message, problem), { others });
}

/** A problem that lies in no file. */
export function trouble(code: string, message: string, remedy?: string): Problem {
  return { file: null, line: null, code, message, remedy };
}

export const BUSY = trouble("busy", "the machine is busy", "Wait until it has finished, or stop it.");

export const JOB_DIED = trouble("job-died", "the job process ended unexpectedly, so the machine was stopped");
