// The control loop. A longer arc has a higher voltage, so the torch is moved at a speed in proportion to the voltage's
// error. But each reading is late: the moves of the last `latencyS` are still in the driver's queue, and a loop that
// forgot them would ask for them again, and hunt. So the volts that they are worth are counted as if they had arrived.
//
//     decided          in the queue           made, and seen in the voltage
//     offsetTarget ------ latencyS ------->   offsets.oldest
import { History } from "./history";
import { CornerLock, VoidLock } from "./locks";
import { LOCK, type TorchTick, targetVolts } from "./shared";

const TICK_S = 0.001;
/** The voltage is judged by this many readings. */
const WINDOW = 10;

export class HeightControl {
  private readonly tick: TorchTick;
  /** When the pierce no longer shows in the voltage. */
  private readonly settledS: number;
  private readonly volts: History;
  private readonly offsets: History;
  private readonly corner = new CornerLock();
  private readonly void = new VoidLock(WINDOW * TICK_S);
  private readonly samples: number[] = [];

  constructor(tick: TorchTick, settledS: number) {
    this.tick = tick;
    this.settledS = settledS;
    this.volts = new History(WINDOW, tick.analogInputs[tick.settings.voltage]);
    this.offsets = new History(Math.round(tick.shared.latencyS / TICK_S) + WINDOW / 2, tick.offset.Z);
  }

  step(): void {
    const { tick } = this;
    const reading = tick.analogInputs[tick.settings.voltage];
    this.void.watch(tick, reading, this.volts.oldest);
    this.corner.watch(tick);
    this.volts.add(reading);
    this.offsets.add(tick.offset.Z);

    const lock = this.lock(reading);
    tick.shared.lock = lock;
    if (lock !== LOCK.none) return;
    const target = targetVolts(tick.shared);
    if (target) this.correct(this.volts.mean - target);
    else if (!this.corner.locked) this.sample(reading);
  }

  private lock(reading: number): number {
    const { shared, settings, t } = this.tick;
    if (!shared.enabled || !shared.operatorEnabled || shared.ignoreArc) return LOCK.off;
    if (shared.delay && t < this.settledS) return LOCK.delay;
    if (reading < settings.control.least_v) return LOCK.noVoltage;
    if (shared.antiDive && this.corner.locked) return LOCK.corner;
    return this.void.locked ? LOCK.void : LOCK.none;
  }

  /** The torch is at cut height, so the voltage that it has now is the one to hold. */
  private sample(reading: number): void {
    const { samples, tick } = this;
    if (samples.push(reading) >= tick.settings.control.samples)
      tick.shared.sampledVolts = samples.reduce((sum, each) => sum + each) / samples.length;
  }

  private correct(errorV: number): void {
    const { settings, shared, offsetTarget } = this.tick;
    const { dead_band_v, volts_per_mm, gain } = settings.control;
    if (Math.abs(errorV) <= dead_band_v) return;
    const queuedV = (offsetTarget.Z - this.offsets.oldest) * volts_per_mm;
    const stepMm = -gain * (errorV + queuedV) * TICK_S;
    if (stepMm > 0 || !shared.antiDown) offsetTarget.Z += stepMm;
  }
}
