import type { AxisLimits } from "../limits.ts";
import type { Leg } from "../path/leg.ts";

/** The share of the limits that changes of direction take. The rest is for following the spindle's changes of speed. */
const SHARE = 0.75;

/**
 * Where the tool belongs for each angle of the spindle, in turns from the start of the first move.
 *
 * That is a polyline, which kinks at its start, at each joint and at its end. Each kink is rounded by two moving averages
 * that are centred on it, so away from the kinks nothing lags: the tool sets off a little before the starting angle, and
 * is exactly in step once it is up to speed. Since the shape depends on the angle alone, every pass has the same.
 */
export class Groove {
  /** How far either side of a kink its rounding reaches. */
  readonly reach: number;
  /** The angle at which each move starts, and at which the last ends. */
  readonly angles = [0];
  /** Per kink and axis: where it is, and the travel per turn from there on. */
  private readonly corners: number[][] = [];
  private readonly leads: number[][] = [];
  /** The change of lead at each. */
  private readonly kinks: number[][];
  /** How many kinks lay wholly behind the last angle asked for. */
  private passed = 0;
  private readonly halfWide: number;
  private readonly halfNarrow: number;

  /** `turnsPerS` is the speed to round the kinks for. An `endless` groove runs on past its last move. */
  constructor(
    legs: readonly Leg[],
    pitches: readonly number[],
    limits: AxisLimits,
    turnsPerS: number,
    endless: boolean,
  ) {
    const { slots } = limits;
    const { corners, leads, angles } = this;
    const still = slots.map(() => 0);
    legs.forEach(({ from, move, length, feedShare }, i) => {
      const turns = (length * feedShare) / pitches[i];
      corners.push(slots.map((slot) => from[slot]));
      leads.push(slots.map((slot) => (move.to[slot] - from[slot]) / turns));
      angles.push(angles[i] + turns);
    });
    if (!endless) {
      corners.push(slots.map((slot) => legs[legs.length - 1].move.to[slot]));
      leads.push(still);
    }
    this.kinks = leads.map((lead, i) => lead.map((value, axis) => value - (leads[i - 1] ?? still)[axis]));
    let [wide, narrow] = this.widthsFor(0, limits, turnsPerS);
    for (let allowedFor = 0; wide + narrow > allowedFor; ) {
      allowedFor = 1.01 * (wide + narrow);
      [wide, narrow] = this.widthsFor(allowedFor, limits, turnsPerS);
    }
    this.halfWide = wide / 2;
    this.halfNarrow = narrow / 2;
    this.reach = (wide + narrow) / 2;
  }

  get end(): number {
    return this.angles[this.angles.length - 1];
  }

  position(angle: number): number[] {
    const { corners, leads, kinks, angles, reach, halfWide: a, halfNarrow: b } = this;
    while (this.passed > 0 && angle < angles[this.passed - 1] + reach) this.passed--;
    while (this.passed < kinks.length && angle >= angles[this.passed] + reach) this.passed++;
    const last = this.passed - 1;
    const position =
      last < 0 ? [...corners[0]] : corners[last].map((at, axis) => at + leads[last][axis] * (angle - angles[last]));
    for (let kink = this.passed; kink < kinks.length && angle > angles[kink] - reach; kink++) {
      const x = angle - angles[kink];
      const rounded = (cube(x + a + b) - cube(x + a - b) - cube(x - a + b)) / (24 * a * b);
      for (let axis = 0; axis < position.length; axis++) position[axis] += kinks[kink][axis] * rounded;
    }
    return position;
  }

  /** The widths of the two averages, in turns, if the kinks within `span` of each other add up. */
  private widthsFor(span: number, limits: AxisLimits, turnsPerS: number): [number, number] {
    const { kinks, angles } = this;
    let [byAccelS, byJerkS2] = [0, 0];
    for (let axis = 0; axis < limits.count; axis++) {
      for (let first = 0, last = 0, sum = 0; last < kinks.length; last++) {
        sum += Math.abs(kinks[last][axis]);
        while (angles[last] - angles[first] > span) sum -= Math.abs(kinks[first++][axis]);
        byAccelS = Math.max(byAccelS, (sum * turnsPerS) / (SHARE * limits.accel[axis]));
        byJerkS2 = Math.max(byJerkS2, (sum * turnsPerS) / (SHARE * limits.jerk[axis]));
      }
    }
    const wideS = Math.max(byAccelS, Math.sqrt(byJerkS2));
    return [wideS * turnsPerS, (byJerkS2 / wideS) * turnsPerS];
  }
}

const cube = (x: number): number => (x > 0 ? x * x * x : 0);
