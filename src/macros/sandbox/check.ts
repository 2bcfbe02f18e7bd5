import * as z from "zod";
import { examine } from "../../profile/schema-problems.ts";
import { Fault } from "../../values/problem.ts";

/** Checks a value that came from a guest. `what` starts the message, such as `m.rapid`. */
export function check<T>(schema: z.ZodType<T>, value: unknown, what: string, path: string[] = []): T {
  const quick = schema.safeParse(value);
  if (quick.success) return quick.data;
  const result = examine(schema, value, path);
  if ("value" in result) return result.value;
  const [{ message, remedy }] = result.findings;
  const nan = message.endsWith("NaN") ? "Arithmetic on a word that the line does not have gives NaN." : undefined;
  throw new Fault("argument", `${what}: ${message.replace("a table", "an object")}`, { remedy: remedy ?? nan });
}

/** Anything, as text. */
export const text = z
  .unknown()
  .transform((value) => (typeof value === "object" ? JSON.stringify(value) : String(value)).slice(0, 10_000));

export const flag = z.preprocess((value) => (value === 0 || value === 1 ? value === 1 : value), z.boolean());

const MAX_JSON_DEPTH = 64;

function isJson(value: unknown, depth = 0): boolean {
  if (typeof value !== "object" || value === null) return typeof value === "number" ? Number.isFinite(value) : true;
  return depth < MAX_JSON_DEPTH && Object.values(value).every((inner) => isJson(inner, depth + 1));
}

export const json = z.custom<z.core.util.JSONType>(
  (value) => isJson(value),
  `NaN, Infinity and more than ${MAX_JSON_DEPTH} levels cannot be kept`,
);

export type Checked<Shape extends Record<string, z.ZodType>> = z.output<z.ZodObject<Shape>>;

/** What checks a call's arguments, and gives them by name. `parameters` are in the order of the arguments. */
export function argumentsOf<Shape extends Record<string, z.ZodType>>(parameters: Shape) {
  const names = Object.keys(parameters);
  let schema: z.ZodObject<Shape> | undefined;
  return (args: unknown[], what: string): Checked<Shape> => {
    const named: Record<string, unknown> = {};
    for (let i = 0; i < names.length; i++) named[names[i]] = args[i];
    schema ??= z.object(parameters);
    return check(schema, named, what);
  };
}
