import { axesOf, type FittedAxis, type MachineSettings, type Observer } from "../../kernel/index.ts";
import { AXES } from "../../values/axes.ts";

const SAMPLE_S = 0.001;
const MAX_SLICES = 2048;

/** The least and the most of one quantity in each slice of time. */
export class Band {
  readonly low = new Float64Array(MAX_SLICES).fill(Infinity);
  readonly high = new Float64Array(MAX_SLICES);

  add(slice: number, value: number): void {
    if (value < this.low[slice]) this.low[slice] = value;
    if (value > this.high[slice]) this.high[slice] = value;
  }

  joinPairs(): void {
    for (let i = 0; i < MAX_SLICES / 2; i++) {
      this.low[i] = Math.min(this.low[2 * i], this.low[2 * i + 1]);
      this.high[i] = Math.max(this.high[2 * i], this.high[2 * i + 1]);
    }
    this.low.fill(Infinity, MAX_SLICES / 2);
    this.high.fill(0, MAX_SLICES / 2);
  }
}

export interface AxisPeaks {
  axis: FittedAxis;
  /** Speed, acceleration and jerk, without their sign. */
  bands: [Band, Band, Band];
  /** Position, speed and acceleration at the last sample. */
  last: [number, number, number];
}

/** Speed, acceleration and jerk over time, by differences of the samples. Slices widen, so any job fits. */
export class Peaks implements Observer {
  readonly feed = new Band();
  readonly axes: AxisPeaks[];
  private sampleCount = 0;
  private perSlice = 1;

  constructor(settings: MachineSettings) {
    this.axes = axesOf(settings).map((axis) => ({
      axis,
      bands: [new Band(), new Band(), new Band()],
      last: [0, 0, 0],
    }));
  }

  get slices(): number {
    return Math.ceil(this.sampleCount / this.perSlice);
  }

  samples(_startS: number, positions: Float64Array, count: number): void {
    for (let i = 0; i < count; i++, this.sampleCount++) {
      if (this.sampleCount === MAX_SLICES * this.perSlice) this.widen();
      const slice = Math.floor(this.sampleCount / this.perSlice);
      let squares = 0;
      for (const { axis, bands, last } of this.axes) {
        const position = positions[i * AXES.length + axis.index];
        const step = this.sampleCount === 0 ? 0 : position - last[0];
        const speed = (axis.roll_over ? step - 360 * Math.round(step / 360) : step) / SAMPLE_S;
        const accel = (speed - last[1]) / SAMPLE_S;
        bands[0].add(slice, Math.abs(speed));
        bands[1].add(slice, Math.abs(accel));
        bands[2].add(slice, Math.abs(accel - last[2]) / SAMPLE_S);
        last[0] = position;
        last[1] = speed;
        last[2] = accel;
        if (axis.index < 3) squares += speed * speed;
      }
      this.feed.add(slice, 60 * Math.sqrt(squares));
    }
  }

  private widen(): void {
    for (const band of [this.feed, ...this.axes.flatMap(({ bands }) => bands)]) band.joinPairs();
    this.perSlice *= 2;
  }
}
