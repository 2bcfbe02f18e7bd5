import * as z from "zod";
import { AXES } from "../../kernel/axes.ts";

const positive = z.number().positive();
const number = z.int().nonnegative().optional();

const axis = z.strictObject({
  min: z.number(),
  max: z.number(),
  steps_per_unit: positive,
  max_speed: positive,
  max_accel: positive,
  max_jerk: positive,
  roll_over: z.boolean().default(false),
});

const safeState = z.enum(["off", "on", "keep"]);
const output = z.strictObject({ number, on_stop: safeState.default("off"), on_hold: safeState.default("keep") });
const input = z.strictObject({ number });
const analog = z.record(z.string(), z.strictObject({ number })).default({});

/** The tables of `profile.toml` that make up `MachineSettings`. */
export const machineTables = {
  axes: z.partialRecord(z.enum(AXES), axis),
  motion: z
    .strictObject({ tolerance_mm: positive.default(0.01), default_feed_mm_min: positive.default(500) })
    .prefault({}),
  outputs: z
    .record(z.string(), output)
    .default({})
    .transform((outputs): typeof outputs => ({ flood: output.parse({}), mist: output.parse({}), ...outputs })),
  inputs: z
    .record(z.string(), input)
    .default({})
    .transform((inputs): typeof inputs => ({ probe: input.parse({}), ...inputs })),
  analog_outputs: analog,
  analog_inputs: analog,
  spindle: z.strictObject({ max_rpm: positive.default(60_000) }).prefault({}),
};
