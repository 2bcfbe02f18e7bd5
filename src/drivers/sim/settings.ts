import * as z from "zod";

/** `[driver]` with `type = "sim"`. */
export const simDriver = z.strictObject({
  type: z.literal("sim"),
  /** Stands in for a real board's queue: holds, stops and ticks act this much later. */
  queue_s: z.number().min(0).max(1).default(0),
});
