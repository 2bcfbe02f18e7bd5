import { Fault } from "../problem.ts";
import type { Interpreter } from "./api.ts";
import type { InterpreterOptions } from "./options.ts";

export type { Dialect } from "./dialect.ts";
export type { InterpreterOptions } from "./options.ts";

export function createInterpreter(_options: InterpreterOptions): Interpreter {
  throw new Fault("no-interpreter", "this build has no interpreter");
}
