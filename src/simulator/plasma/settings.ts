import * as z from "zod";

const positive = z.number().positive();
const nonnegative = z.number().nonnegative();

/** `[plasma]` of `world.toml`. docs/thc.md describes each key. */
export const plasmaSchema = z.strictObject({
  torch_output: z.string().default("torch"),
  arc_ok_input: z.string().default("arc_ok"),
  voltage: z.string().default("arc_voltage"),
  float_input: z.string().optional(),
  float_travel_mm: nonnegative.default(1.5),
  ohmic_input: z.string().optional(),
  transfer_s: nonnegative.default(0.1),
  reach_mm: positive.default(8),
  base_v: positive.default(100),
  volts_per_mm: positive.default(10),
  noise_v: nonnegative.default(0),
  pierce_v: nonnegative.default(20),
  slow_v: nonnegative.default(10),
  slow_below_mm_min: positive.default(2000),
  void_v: nonnegative.default(30),
  void_s: nonnegative.default(0.5),
  kerf_mm: positive.default(1.5),
  misfires: z.int().nonnegative().default(0),
  goes_out_at_mm: z.array(nonnegative).default([]),
});

export type PlasmaSettings = z.output<typeof plasmaSchema>;
