import * as z from "zod";

/** `[driver]` with `type = "grbl"`. */
export const grblDriver = z.strictObject({ type: z.literal("grbl"), port: z.string() });
