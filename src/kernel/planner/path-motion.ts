import type { Position } from "../../values/axes.ts";
import type { Move } from "../../values/moves.ts";
import { type AxisLimits, rampSeconds } from "./limits.ts";
import type { Leg } from "./path/leg.ts";
import { Route } from "./path/route.ts";
import type { Overrides } from "./timing/overrides.ts";
import { Pacer } from "./timing/pacer.ts";

/** How many stopping distances it looks ahead. A curve leaves less for braking, and a ramp up needs room too. */
const LOOK_AHEAD = 4;
const LEAST_SIGHT_MM = 0.1;
/** In samples: how often the look-ahead is matched to the speed. */
const SIGHT_EVERY = 8;
/** Past this it runs slower rather than look further. */
const MOST_PIECES = 4000;

/** The moves that run by the clock: their route, how far ahead it is shaped, and the pacer that follows it. */
export class PathMotion {
  readonly route: Route;
  readonly pacer: Pacer;
  /** A move with a feed per revolution has come since it was last empty. */
  followsSpindle = false;
  private readonly slots: readonly number[];
  private readonly overrides: Overrides;
  /** The look-ahead that the move under way and the last one added call for. */
  private sightNow = 0;
  private sightLast = 0;
  private steps = 0;

  constructor(limits: AxisLimits, overrides: Overrides, position: Position) {
    this.slots = limits.slots;
    this.overrides = overrides;
    this.route = new Route(limits, position);
    this.pacer = new Pacer(this.route.track, overrides);
  }

  get empty(): boolean {
    return this.route.legs.size === 0;
  }

  /** At rest at the end of its last move. */
  get arrived(): boolean {
    const { legs } = this.route;
    return this.pacer.atRest && legs.size === 1 && this.pacer.s >= legs.at(legs.first).end;
  }

  clear(position: Position): void {
    this.route.clear(position);
    this.pacer.clear();
    this.sightNow = 0;
    this.steps = 0;
    this.followsSpindle = false;
  }

  add(move: Move, ordinal: number): void {
    this.route.add(move, ordinal, this.overrides.factor(move));
    const { last } = this.route;
    if (last) this.sightLast = this.sightFor(last);
    if (move.type !== "rapid" && move.feedAtRpm) this.followsSpindle = true;
  }

  /** Shapes as much track as the speed calls for, and says whether there were moves enough. */
  lookAhead(): boolean {
    return this.route.shapeUpTo(this.pacer.s + Math.max(this.sightNow, this.sightLast, LEAST_SIGHT_MM), MOST_PIECES);
  }

  /** Moves on by one sample, and gives the leg that it is then on. */
  step(position: Float64Array): Leg {
    const { legs } = this.route;
    this.pacer.step(this.slots, position);
    const { s } = this.pacer;
    let leg = legs.at(legs.first);
    while (s > leg.end && legs.size > 1) leg = legs.at(++legs.first);
    if (this.steps++ % SIGHT_EVERY === 0) this.sightNow = this.sightFor(leg);
    return leg;
  }

  private sightFor(leg: Leg): number {
    const speed = Math.max(Math.min(leg.topSpeed, leg.speed * this.overrides.factor(leg.move)), this.pacer.speed);
    return (LOOK_AHEAD * speed * rampSeconds(speed, leg.accel, leg.jerk)) / 2;
  }
}
