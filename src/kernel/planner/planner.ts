// Turns moves into positions, one every millisecond, in two stages that know little of each other:
//
//     moves -> path/: a curvature-continuous track within the tolerance -> timing/: how fast to go along it -> samples
//
// Holds and overrides only re-time the track, so they never change where the tool goes. Both stages work on demand, a
// few stopping distances ahead of the last sample, which bounds the memory and the work of any one call.
import type { Position } from "../axes.ts";
import type { Move } from "../commands.ts";
import { AxisLimits, type PlannerSettings, rampSeconds } from "./limits.ts";
import type { Leg } from "./path/leg.ts";
import { Route } from "./path/route.ts";
import { SAMPLE_S, type Samples, STRIDE } from "./samples.ts";
import { Overrides } from "./timing/overrides.ts";
import { Pacer } from "./timing/pacer.ts";

/** How many stopping distances it looks ahead. A curve leaves less for braking, and a ramp up needs room too. */
const LOOK_AHEAD = 4;
/** Past these it runs slower rather than look further. */
const MOST_MOVES = 40_000;
const MOST_PIECES = 4000;
/** A smaller change of spindle speed is not worth a new plan. */
const SPINDLE_DEADBAND = 0.001;

export class Planner {
  /** The last sample given. */
  readonly position: Float64Array;
  private readonly limits: AxisLimits;
  private readonly route: Route;
  private readonly overrides = new Overrides();
  private readonly pacer: Pacer;
  private added = 0;
  /** A move with a feed per revolution has come since it was last idle. */
  private followsSpindle = false;
  /** The look-ahead that the move under way and the last one added call for. */
  private sightNow = 0;
  private sightLast = 1;

  constructor(settings: PlannerSettings, position: Position) {
    this.position = Float64Array.from(position);
    this.limits = new AxisLimits(settings);
    this.route = new Route(this.limits, position);
    this.pacer = new Pacer(this.route.track, this.overrides);
  }

  /** The operator's overrides; 1 is 100 %. Like the two below, they act from the next sample. */
  set feedOverride(factor: number) {
    this.change("feed", factor);
  }

  set rapidOverride(factor: number) {
    this.change("rapid", factor);
  }

  /** Multiplies every feed, whatever its `overrides`: for plugins. */
  set feedScale(factor: number) {
    this.change("feedScale", factor);
  }

  /** The real spindle speed, which moves with `feedAtRpm` follow; `null` takes it to be as programmed. */
  set spindleRpm(rpm: number | null) {
    const followed = this.overrides.spindleRpm;
    if (rpm !== null && followed !== null && Math.abs(rpm - followed) <= SPINDLE_DEADBAND * Math.abs(rpm)) return;
    if (this.followsSpindle) this.change("spindleRpm", rpm);
    else this.overrides.spindleRpm = rpm;
  }

  /** Whether more moves would let it go faster. Add until this is false, then sample. */
  get wantsMoves(): boolean {
    return this.overrides.mode !== "abort" && !this.lookAhead() && this.route.legs.size < MOST_MOVES;
  }

  /** Standing still. In a hold, a stop between two `unholdable` moves does not count. */
  get atRest(): boolean {
    return this.pacer.atRest && !(this.overrides.mode === "hold" && this.pacer.maySetOff);
  }

  /** At rest with nothing left to do. */
  get idle(): boolean {
    return this.route.legs.size === 0;
  }

  /** Queues a move and gives its ordinal: 0, 1, 2 and so on, for the planner's life. Not while an abort is braking. */
  add(move: Move): number {
    const { route } = this;
    route.add(move, this.added, this.overrides.factor(move));
    if (move.type !== "rapid" && move.feedAtRpm) this.followsSpindle = true;
    const { last } = route;
    if (last) this.sightLast = this.sightFor(last);
    else this.position.set(move.to);
    return this.added++;
  }

  /** Says that the machine is to come to rest at the end of what is queued. Until then the last moves may wait. */
  flush(): void {
    this.route.flush();
  }

  /** Brakes on the path, once past any `unholdable` moves. */
  hold(): void {
    if (this.overrides.mode === "run") this.change("mode", "hold");
  }

  resume(): void {
    if (this.overrides.mode === "hold") this.change("mode", "run");
  }

  /** Brakes on the path and drops the rest; sample until `idle`. It ends a hold. */
  abort(): void {
    this.change("mode", "abort");
    if (this.pacer.atRest) this.setPosition([...this.position]);
  }

  /** Drops everything and stands at `position` at once. */
  setPosition(position: Position): void {
    this.position.set(position);
    this.route.clear(position);
    this.pacer.clear();
    this.sightNow = 0;
    this.followsSpindle = false;
    if (this.overrides.mode === "abort") this.overrides.mode = "run";
  }

  /**
   * Writes up to `count` samples from index `at` on, and says how many. It stops early when it becomes idle, and when it
   * comes to want moves; otherwise it writes at least one, even standing still.
   */
  sample(out: Samples, at: number, count: number): number {
    const wanted = this.wantsMoves;
    let written = 0;
    while (written < count && !this.idle) {
      this.step(out, at + written++);
      if (this.wantsMoves && !wanted) break;
    }
    return written;
  }

  private change<Key extends keyof Overrides>(key: Key, value: Overrides[Key]): void {
    if (this.overrides[key] === value) return;
    this.overrides[key] = value;
    this.pacer.outdated = true;
  }

  private lookAhead(): boolean {
    return this.route.shapeUpTo(this.pacer.s + Math.max(this.sightNow, this.sightLast), MOST_PIECES);
  }

  private sightFor(leg: Leg): number {
    const speed = Math.max(Math.min(leg.topSpeed, leg.speed * this.overrides.factor(leg.move)), this.pacer.speed, 0.01);
    return (LOOK_AHEAD * speed * rampSeconds(speed, leg.accel, leg.jerk)) / 2 + speed * 0.02;
  }

  private step(out: Samples, index: number): void {
    const { position, pacer, route } = this;
    const { legs } = route;
    let leg = legs.at(legs.first);
    const group = leg.feedGroup;
    const [x, y, z] = [position[group], position[group + 1], position[group + 2]];
    pacer.step(this.limits.slots, position);
    const { s } = pacer;
    while (s > leg.end && legs.size > 1) leg = legs.at(++legs.first);
    this.sightNow = this.sightFor(leg);
    out.ordinals[index] = leg.ordinal;
    const travel = (position[group] - x) ** 2 + (position[group + 1] - y) ** 2 + (position[group + 2] - z) ** 2;
    out.speedsMmS[index] = pacer.atRest ? 0 : Math.sqrt(travel) / SAMPLE_S;
    out.requestedMmS[index] = leg.speed * leg.feedShare * this.overrides.factor(leg.move);
    if (pacer.atRest && this.overrides.mode === "abort") this.setPosition([...position]);
    else if (pacer.atRest && s >= leg.end && legs.size === 1) this.setPosition(route.target);
    for (let slot = 0; slot < STRIDE; slot++) out.positions[index * STRIDE + slot] = position[slot];
  }
}
