import * as z from "zod";
import { toolSchema } from "../../values/schemas.ts";
import { MOST_TOOL_NUMBER } from "../../values/tool.ts";

const { length_mm, diameter_mm } = toolSchema.shape;
const row = toolSchema.extend({ length_mm: length_mm.default(0), diameter_mm: diameter_mm.default(0) });

const isToolNumber = (key: string): boolean => /^[1-9]\d*$/.test(key) && Number(key) <= MOST_TOOL_NUMBER;
const key = z.string().refine(isToolNumber, "a tool's key is its number, from 1 up, as in [tools.2]");

/** `tools.toml`. */
export const toolsSchema = z.strictObject({
  format: z.literal(1).optional(),
  tools: z.record(key, row).default({}),
});
