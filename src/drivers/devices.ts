// The devices beside the driver. Nothing is loaded for one that the profile does not have.
import type { DeviceHost, OpenDevices } from "../kernel/for-drivers.ts";
import type { ProfileSettings } from "../profile/schema/index.ts";
import { attempt, type Verdict } from "./verdict.ts";

const hasModbus = ({ modbus }: ProfileSettings) => Object.keys(modbus).length > 0;

/** `host` may be called before this resolves. */
export async function openDevices(settings: ProfileSettings, host: DeviceHost): Promise<OpenDevices> {
  const modbus = hasModbus(settings) ? await (await import("./modbus/index.ts")).openModbus(settings, host) : null;
  const pendant =
    settings.pendant && (await import("./pendant/index.ts")).openPendant(settings, settings.pendant, host);
  return {
    ...modbus,
    async close() {
      await Promise.all([modbus?.close(), pendant?.close()]);
    },
  };
}

/** Checks a profile against its Grbl board, Modbus devices and pendant. Nothing moves or is switched on. Never throws. */
export async function checkDevices(settings: ProfileSettings): Promise<Verdict[]> {
  const { driver, pendant } = settings;
  const checks: (() => Promise<Verdict[]>)[] = [];
  if (driver.type === "grbl")
    checks.push(async () => (await import("./grbl/index.ts")).checkGrbl({ ...settings, driver }));
  if (hasModbus(settings)) checks.push(async () => (await import("./modbus/index.ts")).checkModbus(settings));
  if (pendant) checks.push(async () => (await import("./pendant/index.ts")).checkPendant());
  return (await Promise.all(checks.map(attempt))).flat();
}
