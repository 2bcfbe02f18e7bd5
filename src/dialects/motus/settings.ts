import * as z from "zod";
import { pointSchema } from "../kit.ts";

const corner = z.tuple([z.number(), z.number(), z.number()]);
const settingNumber = z.string().regex(/^4(0[6-9]|[12]\d|3[0-6])\d$/, "a setting's key is a number from 4060 to 4369");

export const settings = z.strictObject({
  arc_centers: z.enum(["absolute", "incremental"]).default("absolute"),
  arc_tolerance_mm: z.number().positive().default(0.002),
  arc_tolerance_inch: z.number().positive().default(0.0002),
  peck_clearance_mm: z.number().nonnegative().default(0.254),
  /** Machine positions. */
  g28: pointSchema.default({}),
  g30: pointSchema.default({}),
  /** Whether the tool goes back to where it was, after a jog at a stop. */
  pause_returns: z.boolean().default(false),
  /** What A and C are under G43.4: the axes' angles, or the tool's altitude and azimuth. */
  tip_angles: z.enum(["axes", "tool"]).default("axes"),
  /** In table coordinates. A rapid that starts or ends outside it runs without tip control. */
  envelope: z.tuple([corner, corner]).optional(),
  /** The values of M118's settings at power-up. */
  machine_settings: z.record(settingNumber, z.number()).default({}),
  /** Whether M6 uses the tool setter, through the probing plugin. */
  measure_tools: z.boolean().default(false),
  slot_spacing_mm: z.tuple([z.number(), z.number()]).optional(),
  probe_input: z.string().default("probe"),
  second_probe_input: z.string().default("probe"),
  probe_invalid_input: z.string().optional(),
  probe_back_off_mm: z.number().positive().default(0.5),
  probe_travel_mm_min: z.number().positive().default(1500),
  collet_output: z.string().default("drawbar"),
  air_output: z.string().default("air"),
  cover_output: z.string().default("cover"),
  probe_arm_output: z.string().optional(),
});

export type Settings = z.output<typeof settings>;
