import type { OpenDriver } from "../../kernel/for-drivers.ts";
import type { Verdict } from "../verdict.ts";
import { connect } from "./board.ts";
import { GrblDriver } from "./driver.ts";
import { boardMismatches } from "./fit.ts";
import type { GrblProfile } from "./settings.ts";

/** Throws a `Fault` if no board answers, or if it cannot be this profile's. */
export const openGrblDriver = (settings: GrblProfile): Promise<OpenDriver> => GrblDriver.open(settings);

/** Resets the board and reads its settings. Nothing moves, and a locked board stays locked. */
export async function checkGrbl(settings: GrblProfile): Promise<Verdict[]> {
  const { link, board } = await connect(settings.driver);
  const pins = link.report?.pins;
  await link.close();
  const found = `${board.family} ${board.version} with axes ${board.axes}; inputs on: ${pins || "none"}`;
  return [{ level: "ok", message: found }, ...boardMismatches(settings, board)];
}
