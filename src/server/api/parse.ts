import type * as z from "zod";
import { Fault } from "../../values/problem.ts";

/** Checks what a client sent, and names the first field that is wrong. */
export function parse<Schema extends z.ZodType>(schema: Schema, input: unknown): z.output<Schema> {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  const cause = message.charAt(0).toLowerCase() + message.slice(1);
  throw new Fault("bad-request", path.length ? `${path.join(".")}: ${cause}` : cause, { remedy: "See docs/api.md." });
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new Fault("bad-request", "the request is not JSON", { remedy: "See docs/api.md." });
  }
}
