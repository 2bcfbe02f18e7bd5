import { runTicks } from "../kernel/for-drivers.ts";
import { Fifo } from "../values/fifo.ts";

interface StepRun {
  direction: number;
  nextTicks: number;
  interval: number;
  count: number;
  add: number;
}

/** Counts the steps of one motor as their time comes. */
export class SimMotor {
  steps = 0;
  /** What the motor drives, in steps: it trails the motor by the backlash when going forward. */
  carriage = 0;
  halted = false;
  private readonly backlashSteps: number;
  private readonly runs = new Fifo<StepRun>();

  constructor(backlashSteps: number) {
    this.backlashSteps = backlashSteps;
  }

  get nextTicks(): number {
    return this.runs.at(0)?.nextTicks ?? Infinity;
  }

  queue(forward: boolean, nextTicks: number, interval: number, count: number, add: number): void {
    if (!this.halted) this.runs.push({ direction: forward ? 1 : -1, nextTicks, interval, count, add });
  }

  halt(): void {
    this.halted = true;
    this.runs.clear();
  }

  /** Makes every step that is due by then. */
  runTo(ticks: number): void {
    for (let run = this.runs.at(0); run && run.nextTicks <= ticks; run = this.runs.at(0)) {
      const whole = run.nextTicks + runTicks(run.interval, run.count - 1, run.add) <= ticks;
      let made = whole ? run.count : 0;
      for (; !whole && run.nextTicks <= ticks; made++) {
        run.nextTicks += run.interval;
        run.interval += run.add;
      }
      run.count -= made;
      if (whole) this.runs.shift();
      this.steps += run.direction * made;
      this.carriage = Math.min(this.steps, Math.max(this.steps - this.backlashSteps, this.carriage));
    }
  }
}
