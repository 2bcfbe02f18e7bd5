import { AXES, type Axis, ORIGIN, type Position } from "../../axes.ts";
import type { Move, ProbeOutcome } from "../../commands.ts";
import type { Observer } from "../../controller.ts";
import type { Switch } from "../../io/switch.ts";
import { Fault, type Problem } from "../../problem.ts";
import type { MachineSettings } from "../../settings.ts";
import type { Capabilities, Status } from "../../status.ts";
import type { Board } from "../board.ts";
import type { Driver, DriverListener, ProbeRequest, Ticker } from "../driver.ts";
import { problem } from "../problems.ts";
import { Homing } from "./homing.ts";
import { Motion } from "./motion.ts";
import { type Routine, Routines } from "./routines.ts";
import { BATCH, toMs, toSeconds } from "./timeline.ts";

export interface StepDriverOptions {
  settings: MachineSettings;
  board: Board;
  capabilities: Capabilities;
  position?: Position;
  observer?: Observer;
}

/** The driver for boards that take timed steps: toolpost's own planner and step stream. */
export class StepDriver implements Driver {
  readonly capabilities: Capabilities;
  private readonly board: Board;
  private readonly path: Motion;
  private readonly routines: Routines;
  private listener!: DriverListener;
  private routine: { steps: Routine<unknown>; ready: () => boolean; done: (result: never) => void } | null = null;
  /** After a halt or an alarm of the board's own, until `reset`. */
  private down = false;

  constructor({ settings, board, capabilities, position = ORIGIN, observer = {} }: StepDriverOptions) {
    this.capabilities = capabilities;
    this.board = board;
    this.path = new Motion(settings, board, position, observer);
    this.routines = new Routines(this.path, board, (problem) => this.listener.warning(problem));
  }

  attach(listener: DriverListener): void {
    this.listener = listener;
    this.board.attach({
      input: (name, on) => {
        this.routines.levels[name] = on;
        listener.input(name, on);
      },
      analog: listener.analog,
      warning: listener.warning,
      alarm: (problem, positionLost) => {
        this.collapse();
        listener.alarm(problem, positionLost);
      },
      tripped: (watch) => this.routines.tripped(watch),
    });
    this.path.signals.send({ type: "chargePump", on: true }, this.horizonMs());
    this.drives(true);
  }

  now(): number {
    return this.board.now();
  }

  position(): Position {
    return this.path.timeline.position;
  }

  offset(): Position {
    return this.path.timeline.offset;
  }

  get speedMmMin(): number {
    return Math.abs(this.path.timeline.speedMmS) * 60;
  }

  get spindleRpm(): number | null {
    return this.board.spindleRpm;
  }

  get motion(): Driver["motion"] {
    const { path } = this;
    if (this.down) return "idle";
    if (path.timeline.executedMs < Math.max(path.busyUntilMs, path.signals.lastMs)) return "busy";
    if (path.stalled) return "held";
    return path.unfinished || this.routine ? "busy" : "idle";
  }

  get hungry(): boolean {
    return this.path.hungry;
  }

  /** Whether anything moves, now or within the queue. */
  get moving(): boolean {
    return this.path.active || !this.path.timeline.empty;
  }

  /** When the path or a jog last moved. */
  get movedAtS(): number {
    return toSeconds(this.path.movedAtMs);
  }

  move(move: Move, riders: readonly Switch[]): void {
    this.path.add(move, riders, true);
  }

  flush(): void {
    this.path.flush();
  }

  set(change: Switch): void {
    this.path.signals.set(change, this.horizonMs(), this.path.planner.position[0]);
  }

  setOverrides({ feed, rapid, spindle }: Status["overrides"]): void {
    const { planner, signals } = this.path;
    planner.feedOverride = feed;
    planner.rapidOverride = rapid;
    signals.setOverride(spindle, this.horizonMs());
  }

  hold(): void {
    this.path.hold(true);
  }

  resume(): void {
    this.path.hold(false);
  }

  stop(): void {
    if (this.down) return;
    this.path.abort();
    this.path.hold(false);
    this.start(this.routines.recover());
  }

  halt(): void {
    this.board.halt();
    this.collapse();
    this.path.signals.send({ type: "chargePump", on: false }, this.horizonMs());
  }

  reset(done: (problem: Problem | null) => void): void {
    if (!this.down) {
      done(null);
      return;
    }
    this.board.reset((problem) => {
      if (problem) {
        done(problem);
        return;
      }
      const { signals } = this.path;
      this.down = false;
      signals.resend(this.horizonMs());
      signals.send({ type: "chargePump", on: true }, this.horizonMs());
      this.start(this.routines.recover(), () => done(null));
    });
  }

  probe(request: ProbeRequest, done: (outcome: ProbeOutcome) => void): void {
    this.start(this.routines.probe(request), done);
  }

  home(axes: readonly Axis[], done: (problem: Problem | null) => void): void {
    this.start(caught(new Homing(this.routines).home(axes)), done);
  }

  jog(axis: Axis, to: number, feed: number): void {
    this.path.aim(AXES.indexOf(axis), to, feed / 60);
  }

  stopJog(axis: Axis): void {
    this.path.free.aim(AXES.indexOf(axis), 0, 0);
  }

  rename(axis: Axis, position: number): void {
    this.path.rename(AXES.indexOf(axis), position);
  }

  drives(on: boolean): void {
    this.path.signals.send({ type: "drives", on }, this.horizonMs());
  }

  setTicker(ticker: Ticker | null): void {
    this.path.setTicker(ticker);
  }

  settle(): void {
    this.start(this.routines.verify(), (problem) => problem && this.listener.alarm(problem, true));
  }

  poll(): void {
    const { path, board } = this;
    const nowS = board.now();
    const late = path.underWay && toSeconds(path.horizonMs) < nowS + board.leastLeadS - 1e-9;
    path.timeline.execute(toMs(nowS), this.listener);
    board.poll();
    if (late && !this.down) this.underrun(nowS);
    this.proceed();
    const untilMs = toMs(nowS) + path.queueMs;
    // From a standstill, time that has gone by unused is skipped, not caught up on.
    if (!path.underWay) path.horizonMs = Math.max(path.horizonMs, untilMs - Math.floor(path.queueMs / 2));
    while (path.horizonMs < untilMs) this.make(untilMs);
    this.commit();
  }

  /**
   * For a virtual clock, which waits for the driver instead of the other way round: makes motion for up to `limitMs`, and
   * says how far the clock may go before the controller must have its turn.
   */
  lead(limitMs: number): number {
    const { path } = this;
    const nowMs = toMs(this.board.now());
    const marks = [path.busyUntilMs, path.signals.lastMs, path.timeline.empty ? 0 : path.timeline.lastMs];
    const untilMs = Math.min(limitMs, ...(path.active ? [nowMs + BATCH] : marks.filter((ms) => ms > nowMs)));
    if (this.routine?.ready()) return nowMs;
    if (untilMs <= nowMs || !(path.active || path.ticker)) return untilMs;
    const switchedMs = path.signals.lastMs;
    do this.make(untilMs + path.queueMs);
    while (path.horizonMs < untilMs + path.queueMs && path.steady && path.signals.lastMs === switchedMs);
    this.commit();
    return Math.max(nowMs, Math.min(untilMs, path.horizonMs - path.queueMs));
  }

  private commit(): void {
    this.path.motors.stream.flush();
    this.board.commit(toSeconds(this.path.horizonMs));
  }

  /** The earliest time for which anything can still be scheduled. */
  private horizonMs(): number {
    const { path } = this;
    const nowS = this.board.now();
    const late = toSeconds(path.horizonMs) < nowS + this.board.leastLeadS - 1e-9;
    if (late && !path.underWay) path.horizonMs = toMs(nowS) + path.queueMs;
    return path.horizonMs;
  }

  private make(untilMs: number): void {
    try {
      this.path.make(untilMs);
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      this.halt();
      this.listener.alarm(error.problem, true);
    }
  }

  private underrun(nowS: number): void {
    const lateMs = Math.ceil((nowS + this.board.leastLeadS) * 1000 - this.path.horizonMs);
    const remedy = "Take load off this computer, or give the driver a deeper queue. Then reset and home.";
    this.halt();
    this.listener.alarm(
      problem("underrun", `the board ran out of steps: the host was ${lateMs} ms late`, remedy),
      true,
    );
  }

  /** The board has stopped where it was. Its counts are read once it has been reset. */
  private collapse(): void {
    const { path } = this;
    path.timeline.execute(toMs(this.board.now()), this.listener);
    this.routine?.steps.return(undefined);
    this.routine = null;
    this.down = true;
    path.hold(false);
    path.collapse();
  }

  private start<T>(steps: Routine<T>, done: (result: T) => void = () => {}): void {
    this.routine?.steps.return(undefined);
    this.routine = { steps, ready: () => true, done };
    this.path.folding = true;
  }

  private proceed(): void {
    for (let routine = this.routine; routine?.ready(); routine = this.routine) {
      const next = routine.steps.next();
      if (next.done) {
        this.routine = null;
        this.path.folding = false;
        routine.done(next.value as never);
      } else routine.ready = next.value;
    }
  }
}

function* caught(routine: Routine): Routine<Problem | null> {
  try {
    yield* routine;
    return null;
  } catch (error) {
    if (error instanceof Fault) return error.problem;
    throw error;
  }
}
