/** Commanded positions come this far apart. */
export const SAMPLE_S = 0.001;

export interface StepMotor {
  /** For messages: "X", "Y2". */
  name: string;
  /** The column of a sample that it follows. Slaved motors share one. */
  channel: number;
  stepsPerUnit: number;
  /** Steps per second. A faster command is a fault: keep the planner below `fastestSpeed`. */
  maxStepRate: number;
  /** The least time between the last step one way and the first step back. */
  directionSetupS: number;
  /** Lost motion in units, and the time over which it is taken up after a reversal. */
  backlash?: { distance: number; takeUpS: number };
}

export interface StepStreamOptions {
  clockHz: number;
  /** How many numbers one sample holds. */
  channels: number;
  motors: readonly StepMotor[];
}

/**
 * Takes each motor's steps in order; `motor` is an index into `motors`. Clocks are whole ticks that never wrap.
 * A motor's first run, and its first after a halt, comes after both a `rebase` and a `direction`.
 */
export interface StepSink {
  /** The next run counts from this clock, not from the last step. Also sent after a pause too long for an interval. */
  rebase(motor: number, clock: number): void;
  direction(motor: number, forward: boolean): void;
  /**
   * `count` steps (1 to 65535): the first `interval` ticks (below 2^30) after the last step, and each later gap `add`
   * ticks (16 bits, signed) longer than the one before.
   */
  run(motor: number, interval: number, count: number, add: number): void;
}

/** The ticks from the step before a run to the run's `count`th step. */
export const runTicks = (interval: number, count: number, add: number): number =>
  interval * count + (add * count * (count - 1)) / 2;
