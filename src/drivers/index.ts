// What each driver can do, and a controller on the profile's own. Drivers are only loaded when they are opened.
import type { Capabilities } from "../kernel/for-drivers.ts";
import type { ProfileSettings } from "../profile/schema/index.ts";
import { grblCapabilities } from "./grbl/capabilities.ts";
import { klipperCapabilities } from "./klipper/capabilities.ts";
import { vfdOf } from "./modbus/settings.ts";
import type { LiveOptions, OpenController } from "./open.ts";

export type { LiveOptions, OpenController };

export function capabilitiesOf(settings: ProfileSettings): Capabilities {
  const { driver } = settings;
  if (driver.type === "klipper") return klipperCapabilities({ ...settings, driver });
  if (driver.type === "grbl") {
    const surfaceSpeed = Boolean(vfdOf(settings));
    return { ...grblCapabilities({ ...settings, driver }), homesItself: true, orient: false, surfaceSpeed };
  }
  const all = { probe: true, homing: true, syncOutputs: true, tick: true };
  return { driver: "sim", ...all, spindleSync: settings.spindle.encoder !== false, queueS: driver.queue_s };
}

/** On the real clock. Throws a `Fault` if a board or device cannot be opened. */
export async function openController(options: LiveOptions): Promise<OpenController> {
  const { open } = await import("./open.ts");
  return open(options, capabilitiesOf(options.settings));
}
