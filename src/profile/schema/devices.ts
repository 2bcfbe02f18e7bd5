import { grblFindings } from "../../drivers/grbl/capabilities.ts";
import { modbusFindings } from "../../drivers/modbus/findings.ts";
import { modbusTable } from "../../drivers/modbus/settings.ts";
import { pendantTable } from "../../drivers/pendant/settings.ts";
import type { Finding } from "../schema-problems.ts";
import type { ProfileSettings } from "./index.ts";

/** The tables of `profile.toml` for devices beside the driver. */
export const deviceTables = { modbus: modbusTable, pendant: pendantTable.optional() };

/** What does not fit together in those tables, and what the profile asks of a Grbl board that none can do. */
export function deviceFindings(settings: ProfileSettings): Finding[] {
  const { driver } = settings;
  return [...modbusFindings(settings), ...(driver.type === "grbl" ? grblFindings({ ...settings, driver }) : [])];
}
