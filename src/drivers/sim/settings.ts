import * as z from "zod";

/** `[driver]` with `type = "sim"`. */
export const simDriver = z.strictObject({ type: z.literal("sim") });
