import * as z from "zod";

/** `world.toml`. */
export const worldSchema = z.strictObject({ format: z.literal(1).optional() });

export type WorldSettings = z.output<typeof worldSchema>;
