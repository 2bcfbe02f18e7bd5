// Oils the ways each time the axes have gone a set distance, in the background. It needs an output named oil_pump.
import type { Host, Machine } from "toolpost";

const EVERY_MM = 50_000;
const PUMP_S = 3;
const CHECK_S = 5;

function travelledMm(m: Machine): number {
  const { X = 0, Y = 0, Z = 0 } = m.status().odometer;
  return X + Y + Z;
}

export default function (host: Host, m: Machine): void {
  let counted = travelledMm(m);

  function check(m: Machine): void {
    const total = travelledMm(m);
    // The odometer starts again with the runtime, so the distance since the last oiling is stored.
    const dryMm = (m.storage.get<number>("dry_mm") ?? 0) + total - counted;
    if (total === counted || m.status().activity === "alarm") return;
    counted = total;
    m.storage.set("dry_mm", dryMm < EVERY_MM ? dryMm : 0);
    if (dryMm < EVERY_MM) return;
    m.output("oil_pump", true);
    host.after(PUMP_S, (m) => m.output("oil_pump", false));
  }

  host.every(CHECK_S, check);
  // A reload takes the timers away, and might do so while the pump runs.
  host.after(0, (m) => m.status().outputs.oil_pump && m.output("oil_pump", false));
}
