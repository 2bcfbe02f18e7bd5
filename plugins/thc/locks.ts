// The two ways in which the voltage rises while the torch is no higher. To believe it would be to dive into the sheet.
import type { TorchTick } from "./shared";

/** A slow torch burns a wide kerf, and its arc grows. That is so in corners, small holes and a hold. */
export class CornerLock {
  locked = true;
  private slow = true;
  private freeS = 0;

  watch({ speedMmS, requestedMmS, shared, settings, t }: TorchTick): void {
    const { lock_below, free_above } = settings.control;
    const share = requestedMmS > 0 ? (speedMmS / requestedMmS) * shared.speedShare : 0;
    // The tick sees the speed before the torch has it, and so before the voltage shows it.
    if (this.slow) this.freeS = t + shared.latencyS;
    this.slow = this.slow ? share <= free_above : share < lock_below;
    this.locked = this.slow || t < this.freeS;
  }
}

/** Over a kerf or a hole the arc reaches for metal, and the voltage leaps faster than any warp could make it. */
export class VoidLock {
  locked = false;
  private readonly windowS: number;
  private leap: { fromV: number; peakV: number } | null = null;
  private freeS = 0;

  constructor(windowS: number) {
    this.windowS = windowS;
  }

  /** `earlierV` is the reading of one window ago. */
  watch({ settings, t }: TorchTick, volts: number, earlierV: number): void {
    const sudden = Math.abs(volts - earlierV) > settings.control.void_v_s * this.windowS;
    if (sudden && volts > earlierV) this.leap ??= { fromV: earlierV, peakV: volts };
    if (this.leap) {
      // In a wide void the voltage is steady but still wrong, so the lock lasts until it has come half the way back.
      this.leap.peakV = Math.max(this.leap.peakV, volts);
      if (volts < (this.leap.fromV + this.leap.peakV) / 2) this.leap = null;
    }
    if (sudden || this.leap) this.freeS = t + this.windowS;
    this.locked = t < this.freeS;
  }
}
