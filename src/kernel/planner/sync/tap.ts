import { SAMPLE_S } from "../samples.ts";

/** Where a rigid tap is. Only one that dwells has the two stages in the middle, in which the spindle is off. */
export type TapStage = "in" | "stopping" | "dwelling" | "out";

/** A spindle stands once it has kept within this many turns of one angle for this many samples. */
const STILL_TURNS = 0.002;
const STILL_SAMPLES = 10;

/** Takes a rigid tap through its stages. */
export class Tap {
  stage: TapStage = "in";
  private readonly dwellSamples: number;
  private stillAt = Infinity;
  private samples = 0;

  constructor(dwellS = 0) {
    this.dwellSamples = dwellS / SAMPLE_S;
  }

  /** Moves on by one sample, at which the spindle is at `turns`. */
  step(turns: number, atDepth: boolean): void {
    this.samples++;
    if (this.stage === "in" && atDepth) this.enter(this.dwellSamples > 0 ? "stopping" : "out");
    else if (this.stage === "stopping") this.awaitStandstill(turns);
    else if (this.stage === "dwelling" && this.samples >= this.dwellSamples - 1e-6) this.enter("out");
  }

  private awaitStandstill(turns: number): void {
    if (Math.abs(turns - this.stillAt) > STILL_TURNS) [this.stillAt, this.samples] = [turns, 0];
    else if (this.samples >= STILL_SAMPLES) this.enter("dwelling");
  }

  private enter(stage: TapStage): void {
    this.stage = stage;
    this.samples = 0;
  }
}
