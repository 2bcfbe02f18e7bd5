import { CommanderError } from "commander";
import { ProfileFault } from "../profile/fault.ts";
import { type Problem, problem, problemOf } from "../values/problem.ts";
import { createProgram } from "./program.ts";
import { printJson, printProblem, refusal } from "./report.ts";

function usageProblem({ message }: CommanderError, command: string | undefined): Problem {
  const [cause, hint] = message.replace(/^error: /, "").split("\n");
  const help = `See "toolpost ${command ? `${command} ` : ""}--help".`;
  const remedy = hint ? `${hint.replace(/^\(|\)$/g, "")} ${help}` : help;
  return problem("usage", cause.replace(/\.$/, ""), remedy);
}

/** Runs a command line, and gives its exit status. */
export async function main(args: string[]): Promise<number> {
  // A reader that has seen enough, such as `head`, is no reason to end a job with a stack trace.
  for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});
  let status = 0;
  const program = createProgram((result) => {
    status = result ?? 0;
  });
  try {
    await program.parseAsync(args, { from: "user" });
    return status;
  } catch (error) {
    if (error instanceof CommanderError && error.exitCode === 0) return 0;
    if (error instanceof CommanderError && error.code === "commander.help") return 2;
    const command = program.commands.find((known) => known.name() === args[0])?.name();
    const problem = error instanceof CommanderError ? usageProblem(error, command) : problemOf(error);
    const problems = [problem, ...(error instanceof ProfileFault ? error.others : [])];
    if (args.includes("--json")) printJson(refusal(problems));
    else for (const each of problems) printProblem(each, "error");
    return error instanceof ProfileFault || error instanceof CommanderError ? 2 : 1;
  }
}
