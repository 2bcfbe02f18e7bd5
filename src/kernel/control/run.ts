import type { Problem } from "../problem.ts";
import type { FeedHold } from "./feed-hold.ts";
import type { Interlocks } from "./interlocks.ts";
import type { Jogger } from "./jogger.ts";
import { problem } from "./problems.ts";
import type { Progress } from "./progress.ts";
import type { Prompts } from "./prompts.ts";
import type { Rig } from "./rig.ts";
import type { Sequencer, Wait } from "./sequencer.ts";

/** The parts of a controller. */
export interface Parts {
  rig: Rig;
  interlocks: Interlocks;
  progress: Progress;
  sequencer: Sequencer;
  jogger: Jogger;
  prompts: Prompts;
  hold: FeedHold;
}

export const STOPPED = problem("stopped", "the machine was stopped");

/** The life of a run: its beginning and its end, stops and alarms. */
export class Run {
  /** Between `begin` and the answer to `end`. */
  open = false;
  /** What stopped this run, or the last. */
  stopped: Problem | null = null;
  alarm: Problem | null = null;
  /** A stop is under way: first the axes come to rest, then the last safe states are switched. */
  private stage: "braking" | "switching" | null = null;
  private readonly parts: Parts;
  private dropped: Wait | null = null;
  private ending: ((stop: Problem | null) => void) | null = null;
  /** The reset under way. A stop or a new alarm voids it. */
  private resetting: object | null = null;

  constructor(parts: Parts) {
    this.parts = parts;
  }

  get going(): boolean {
    return this.open && this.stopped === null;
  }

  get stopping(): boolean {
    return this.stage !== null;
  }

  get maySwitchOn(): boolean {
    return !this.alarm && !this.stopping && !this.parts.hold.final && (!this.open || this.going);
  }

  begin(): Problem | null {
    const { rig, jogger } = this.parts;
    const busy = this.stopping ? "stopping" : jogger.active ? "jogging" : this.going ? "running" : null;
    const refusal = this.alarm ?? (busy ? problem("busy", `the machine is still ${busy}`) : null);
    if (refusal) return refusal;
    this.open = true;
    this.stopped = null;
    this.ending = null;
    rig.line = rig.block = 0;
    return null;
  }

  end(failure: Problem | null, done: (stop: Problem | null) => void): void {
    const { rig, sequencer } = this.parts;
    this.ending = done;
    if (!this.going) {
      if (!this.stopping) this.close();
      return;
    }
    const last = (start: () => void) => sequencer.push({ type: "step", line: 0, block: 0, silent: true, start });
    last(() => {
      sequencer.dropRiders(failure === null);
      if (failure) rig.makeSafe(false);
      rig.driver.settle?.();
    });
    last(() => this.close());
  }

  /** With `halt`, the motors do not brake. */
  stop(cause: Problem, halt = false): void {
    const { rig, sequencer, progress, jogger, prompts, hold } = this.parts;
    const ended = this.going ? rig.placed(cause) : null;
    this.stopped = ended ?? this.stopped;
    this.stage = "braking";
    this.resetting = null;
    this.dropped = sequencer.clear() ?? this.dropped;
    progress.muted = true;
    prompts.open = null;
    hold.clear();
    jogger.forget();
    if (halt) rig.driver.halt();
    else rig.driver.stop();
    rig.makeSafe(!halt);
    if (ended) rig.emit({ type: "stopped", problem: ended });
  }

  /** The first cause of an alarm is the one that is shown. */
  raise(cause: Problem, { positionLost = false, halt = false }): void {
    const { rig, interlocks } = this.parts;
    const first = this.alarm === null;
    this.alarm ??= rig.placed(cause);
    if (positionLost) interlocks.unhome();
    if (first || halt || this.resetting) this.stop(cause, halt);
  }

  reset(): Problem | null {
    const { rig, interlocks } = this.parts;
    const refusal = interlocks.standingAlarm;
    if (refusal || this.resetting) return refusal;
    const attempt: { failed: Problem | null } = { failed: null };
    this.resetting = attempt;
    rig.driver.reset((problem) => {
      if (this.resetting !== attempt) return;
      this.resetting = null;
      attempt.failed = problem;
      this.alarm = problem ?? interlocks.standingAlarm;
      if (!this.alarm) rig.devices.reset?.();
    });
    return attempt.failed;
  }

  poll(): void {
    const { rig, progress } = this.parts;
    if (this.stage === null || rig.driver.motion !== "idle") return;
    if (this.stage === "braking") {
      this.stage = "switching";
      progress.cutShort();
      this.dropped?.dropped?.();
      this.dropped = null;
      rig.makeSafe(false);
      if (rig.driver.motion !== "idle") return;
    }
    this.stage = null;
    progress.muted = false;
    if (this.ending) this.close();
  }

  private close(): void {
    const { ending, open } = this;
    const { interlocks, sequencer, hold, rig, progress } = this.parts;
    this.open = false;
    this.ending = null;
    interlocks.clearGuards();
    sequencer.clear();
    progress.cutShort();
    if (hold.stage !== "off") rig.driver.resume();
    hold.clear();
    ending?.(open ? this.stopped : null);
  }
}
