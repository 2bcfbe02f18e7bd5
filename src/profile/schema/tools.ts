import * as z from "zod";
import type { Tool } from "../../kernel/index.ts";
import { AXES } from "../../values/axes.ts";

const point = z.partialRecord(z.enum(AXES), z.number());

const toolSchema = z.strictObject({
  length_mm: z.number().default(0),
  diameter_mm: z.number().default(0),
  name: z.string().optional(),
  pocket: z.int().nonnegative().optional(),
  offset: point.optional(),
  wear: point.optional(),
  orientation: z.int().min(0).max(9).optional(),
  front_angle: z.number().optional(),
  back_angle: z.number().optional(),
  life_s: z.number().nonnegative().optional(),
  used_s: z.number().nonnegative().optional(),
  sister: z.int().positive().optional(),
  data: z.record(z.string(), z.union([z.number(), z.string(), z.boolean()])).optional(),
}) satisfies z.ZodType<Tool>;

const toolNumber = z.string().regex(/^[1-9]\d{0,8}$/, "a tool's key is its number, from 1 up, as in [tools.2]");

/** `tools.toml`. */
export const toolsSchema = z.strictObject({
  format: z.literal(1).optional(),
  tools: z.record(toolNumber, toolSchema).default({}),
});
