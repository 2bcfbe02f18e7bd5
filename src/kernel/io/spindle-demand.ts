import type { SpindleState } from "../commands.ts";
import type { TapStage } from "../planner/sync/tap.ts";
import type { PulleySettings, SpindleSettings } from "../settings.ts";
import { SPINDLE_OFF, type SpindleSwitch } from "./switch.ts";

const OPPOSITE = { off: "off", cw: "ccw", ccw: "cw" } as const;

export const opposite = (state: SpindleState): SpindleState => OPPOSITE[state];

export const whileTapping = (state: SpindleState, stage: TapStage): SpindleState =>
  stage === "in" ? state : stage === "out" ? opposite(state) : "off";

/** Clockwise is positive. */
export const signed = (state: SpindleState, rpm: number): number => (state === "ccw" ? -rpm : state === "cw" ? rpm : 0);

/** The speed that the spindle should have: as programmed, after constant surface speed, the override and the pulley. */
export class SpindleDemand {
  programmed = SPINDLE_OFF;
  override = 1;
  pulley: PulleySettings;
  private readonly settings: SpindleSettings;

  constructor(settings: SpindleSettings) {
    const { min_rpm, max_rpm, pulleys } = settings;
    this.settings = settings;
    this.pulley = pulleys[0] ?? { min_rpm, max_rpm, ratio: 1, reversed: false };
  }

  take(change: SpindleSwitch): void {
    this.programmed = change;
    if (change.pulley !== undefined) this.pulley = this.settings.pulleys[change.pulley - 1] ?? this.pulley;
  }

  /** With the tool at machine X `x`. Never negative. */
  rpm(x: number): number {
    const { state, rpm, surface } = this.programmed;
    if (state === "off") return 0;
    const wanted = surface ? surface.speedMmMin / (2 * Math.PI * Math.abs(x - surface.centerX)) || 0 : rpm;
    if (wanted === 0) return 0;
    const most = Math.min(this.pulley.max_rpm, this.settings.max_rpm, surface?.maxRpm ?? Infinity);
    return Math.min(most, Math.max(this.pulley.min_rpm, Math.min(wanted, surface ? most : wanted) * this.override));
  }

  /** The way that the motor must turn. */
  get motorState(): SpindleState {
    return this.pulley.reversed ? opposite(this.programmed.state) : this.programmed.state;
  }
}

/** How long the spindle takes from one signed speed to another. */
export function rampS({ spin_up_s, spin_down_s, max_rpm }: SpindleSettings, from: number, to: number): number {
  const lowest = from * to < 0 ? 0 : Math.min(Math.abs(from), Math.abs(to));
  return ((Math.abs(from) - lowest) * spin_down_s + (Math.abs(to) - lowest) * spin_up_s) / max_rpm;
}

/** The signed speed `elapsedS` into such a ramp. */
export function rampedRpm(settings: SpindleSettings, from: number, to: number, elapsedS: number): number {
  if (from * to < 0) {
    const stopS = rampS(settings, from, 0);
    return elapsedS < stopS ? rampedRpm(settings, from, 0, elapsedS) : rampedRpm(settings, 0, to, elapsedS - stopS);
  }
  const totalS = rampS(settings, from, to);
  return elapsedS >= totalS - 1e-9 ? to : from + ((to - from) * elapsedS) / totalS;
}
