import type { Answers, Command, Request } from "../../commands.ts";
import type { Code } from "../code.ts";

/** Takes the machine's place while a program is replayed. */
export interface Replay {
  send(command: Command): void;
  answer<R extends Request>(request: R): Answers[R["type"]];
  /** Called before each line of the job. */
  reach(): void;
  skipClaim(name: string, builtin: Code | undefined): void;
}
