import { type Code, type CodeContext, defineCode, Fault, optional } from "../../kit.ts";

export type Functions = Record<number, (context: CodeContext) => void>;

/** An M code whose P chooses what it does with Q and R. */
export const functionCode = (name: string, functions: Functions): Code =>
  defineCode(name, {
    group: "user",
    excludes: "special",
    takes: { P: "required", ...optional("QR") },
    run(context) {
      const number = context.words.whole("P");
      if (number in functions) return functions[number](context);
      throw new Fault("bad-value", `there is no ${name} P${number}`, {
        remedy: `Its functions are P${Object.keys(functions).join(", P")}.`,
      });
    },
  });
