import { type Problem, problem } from "../../values/problem.ts";
import type { FeedHold } from "./feed-hold.ts";
import type { Hardware } from "./hardware.ts";
import type { Interlocks } from "./interlocks.ts";
import type { Jogger } from "./jogger.ts";
import type { Progress } from "./progress.ts";
import type { Prompts } from "./prompts.ts";
import type { Sequencer, Wait } from "./sequencer.ts";

/** The parts of a controller. */
export interface Parts {
  hardware: Hardware;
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
    const { hardware, jogger } = this.parts;
    const busy = this.stopping ? "stopping" : jogger.active ? "jogging" : this.going ? "running" : null;
    const refusal = this.alarm ?? (busy ? problem("busy", `the machine is still ${busy}`) : null);
    if (refusal) return refusal;
    this.open = true;
    this.stopped = null;
    this.ending = null;
    hardware.line = hardware.block = 0;
    return null;
  }

  end(failure: Problem | null, done: (stop: Problem | null) => void): void {
    const { hardware, sequencer } = this.parts;
    this.ending = done;
    if (!this.going) {
      if (!this.stopping) this.close();
      return;
    }
    const last = (start: () => void) => sequencer.push({ type: "step", line: 0, block: 0, silent: true, start });
    last(() => {
      sequencer.dropRiders(failure === null);
      if (failure) hardware.makeSafe(false);
      hardware.driver.settle?.();
    });
    last(() => this.close());
  }

  /** With `halt`, the motors do not brake. */
  stop(cause: Problem, halt = false): void {
    const { hardware, sequencer, progress, jogger, prompts, hold } = this.parts;
    const ended = this.going ? hardware.placed(cause) : null;
    this.stopped = ended ?? this.stopped;
    this.stage = "braking";
    this.resetting = null;
    this.dropped = sequencer.clear() ?? this.dropped;
    progress.muted = true;
    prompts.open = null;
    hold.clear();
    jogger.forget();
    if (halt) hardware.driver.halt();
    else hardware.driver.stop();
    hardware.makeSafe(!halt);
    if (ended) hardware.emit({ type: "stopped", problem: ended });
  }

  /** The first cause of an alarm is the one that is shown. */
  raise(cause: Problem, { positionLost = false, halt = false }): void {
    const { hardware, interlocks } = this.parts;
    const first = this.alarm === null;
    this.alarm ??= hardware.placed(cause);
    if (positionLost) interlocks.unhome();
    if (first || halt || this.resetting) this.stop(cause, halt);
  }

  reset(): Problem | null {
    const { hardware, interlocks } = this.parts;
    const refusal = interlocks.standingAlarm;
    if (refusal || this.resetting) return refusal;
    const attempt: { failed: Problem | null } = { failed: null };
    this.resetting = attempt;
    hardware.driver.reset((problem) => {
      if (this.resetting !== attempt) return;
      this.resetting = null;
      attempt.failed = problem;
      this.alarm = problem ?? interlocks.standingAlarm;
      if (!this.alarm) hardware.devices.reset?.();
    });
    return attempt.failed;
  }

  poll(): void {
    const { hardware, progress } = this.parts;
    if (this.stage === null || hardware.driver.motion !== "idle") return;
    if (this.stage === "braking") {
      this.stage = "switching";
      progress.cutShort();
      this.dropped?.dropped?.();
      this.dropped = null;
      hardware.makeSafe(false);
      if (hardware.driver.motion !== "idle") return;
    }
    this.stage = null;
    progress.muted = false;
    if (this.ending) this.close();
  }

  private close(): void {
    const { ending, open } = this;
    const { interlocks, sequencer, hold, hardware, progress } = this.parts;
    this.open = false;
    this.ending = null;
    interlocks.clearGuards();
    sequencer.clear();
    progress.cutShort();
    if (hold.stage !== "off") hardware.driver.resume();
    hold.clear();
    ending?.(open ? this.stopped : null);
  }
}
