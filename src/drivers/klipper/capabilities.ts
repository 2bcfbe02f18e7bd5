import type { Capabilities } from "../../kernel/for-drivers.ts";
import type { KlipperSettings } from "./settings.ts";

export const klipperCapabilities = ({ driver, inputs }: KlipperSettings): Capabilities => ({
  driver: "klipper",
  probe: Object.values(inputs).some(({ pin }) => pin !== undefined),
  probeInputs: Object.keys(inputs).filter((name) => inputs[name].pin !== undefined),
  haltsAtTrip: true,
  orient: false,
  homing: true,
  syncOutputs: true,
  spindleSync: false,
  tick: true,
  queueS: driver.queue_s,
});
