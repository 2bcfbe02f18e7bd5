import * as z from "zod";
import { grblDriver } from "../../drivers/grbl/settings.ts";
import { klipperDriver } from "../../drivers/klipper/settings.ts";
import { simDriver } from "../../drivers/sim/settings.ts";
import { deviceTables } from "./devices.ts";
import { extensionTables } from "./extensions.ts";
import { interpreterTables } from "./interpreter.ts";
import { kinematicsTables } from "./kinematics.ts";
import { machineTables } from "./machine.ts";
import { screenTables } from "./screen.ts";

/** `profile.toml`. */
export const profileSchema = z.strictObject({
  format: z.literal(1),
  name: z.string().default("Machine"),
  driver: z.discriminatedUnion("type", [simDriver, klipperDriver, grblDriver]).prefault({ type: "sim" }),
  ...machineTables,
  ...kinematicsTables,
  ...interpreterTables,
  ...extensionTables,
  ...deviceTables,
  ...screenTables,
});

export type ProfileSettings = z.output<typeof profileSchema>;
