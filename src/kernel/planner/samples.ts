import { AXES } from "../../values/axes.ts";

/** The time from one sample to the next. */
export const SAMPLE_S = 0.001;

/** The numbers in one sample's position. */
export const STRIDE = AXES.length;

/** Room for a batch of samples. The caller owns it; the planner only writes into it. */
export class Samples {
  /** Axis `a` of sample `i` is at `i * STRIDE + a`. */
  readonly positions: Float64Array;
  /** The move under way, as `add` numbered it. Moves shorter than a sample's travel are skipped over. */
  readonly ordinals: Float64Array;
  /** Along the path, in the units of the move's feed. */
  readonly speedsMmS: Float64Array;
  /** The move's feed with its overrides, or the axes' top speed for a rapid. */
  readonly requestedMmS: Float64Array;
  readonly capacity: number;

  constructor(capacity: number) {
    this.capacity = capacity;
    this.positions = new Float64Array(capacity * STRIDE);
    this.ordinals = new Float64Array(capacity);
    this.speedsMmS = new Float64Array(capacity);
    this.requestedMmS = new Float64Array(capacity);
  }
}
