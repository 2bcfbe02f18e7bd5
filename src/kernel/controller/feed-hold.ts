import type { Problem } from "../../values/problem.ts";
import type { Activity } from "../status.ts";
import type { Hardware } from "./hardware.ts";
import type { Interlocks } from "./interlocks.ts";
import type { Progress } from "./progress.ts";
import type { Sequencer } from "./sequencer.ts";

/**
 * A hold brakes first, and applies the `on_hold` states once the machine stands, so that a torch cuts to the last. A
 * resume goes the other way round: outputs, then the spindle's speed, then motion.
 */
export class FeedHold {
  stage: "off" | "braking" | "held" | "restarting" = "off";
  /** Why, unless the operator asked for it. */
  reason: Problem | undefined;
  /** The job cannot go on from this hold, and can only be stopped. */
  final = false;
  private readonly hardware: Hardware;
  private readonly sequencer: Sequencer;
  private readonly interlocks: Interlocks;
  private readonly progress: Progress;

  constructor(hardware: Hardware, sequencer: Sequencer, interlocks: Interlocks, progress: Progress) {
    this.progress = progress;
    this.hardware = hardware;
    this.sequencer = sequencer;
    this.interlocks = interlocks;
  }

  get activity(): Activity | null {
    if (this.stage === "off") return null;
    const kind = this.stage === "braking" ? "holding" : "held";
    return this.reason ? { kind, reason: this.reason } : { kind };
  }

  ask(reason?: Problem): void {
    if (this.final) return;
    this.reason = reason ?? this.reason;
    this.stage = "braking";
    this.hardware.driver.hold();
    this.poll();
  }

  /** Holds with the `on_stop` states. The motion is dropped, so that nothing which rides with it switches on again. */
  fail(reason: Problem): void {
    this.reason = reason;
    this.final = true;
    this.stage = "braking";
    this.sequencer.freeze();
    this.progress.muted = true;
    this.hardware.driver.stop();
    this.hardware.makeSafe(true);
  }

  resume(): Problem | null {
    if (this.stage === "off") return null;
    if (this.final && this.reason) {
      const remedy = "Stop the job, mend the plugin, and run the job from this line.";
      return { ...this.reason, message: `the job cannot go on: ${this.reason.message}`, remedy };
    }
    const { door } = this.interlocks;
    if (door) return door;
    this.stage = "restarting";
    this.hardware.restore();
    this.poll();
    return null;
  }

  clear(): void {
    this.stage = "off";
    this.reason = undefined;
    this.final = false;
  }

  poll(): void {
    const { hardware, sequencer } = this;
    if (this.stage === "braking") {
      if (!sequencer.unholdable) sequencer.freeze();
      if (!sequencer.frozen || hardware.driver.motion === "busy") return;
      this.stage = "held";
      if (this.final) hardware.makeSafe(false);
      else hardware.suspend(this.interlocks.door !== null);
    } else if (this.stage === "restarting" && !hardware.spindle.awaited) {
      this.clear();
      sequencer.thaw();
      hardware.driver.resume();
    }
  }
}
