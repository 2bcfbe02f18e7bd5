import * as z from "zod";

/** `[driver]` with `type = "klipper"`. */
export const klipperDriver = z.strictObject({ type: z.literal("klipper"), port: z.string() });
