import type { Sensors } from "../kernel/for-drivers.ts";
import type { InputLines } from "./world/input-lines.ts";

/** Tells a driver's listener of the world's inputs: all at first, then those that have changed. */
export class InputReporter {
  private readonly lines: InputLines;
  private readonly sensors: Sensors;
  private readonly told: Record<string, boolean> = {};
  private version = -1;

  constructor(lines: InputLines, sensors: Sensors) {
    this.lines = lines;
    this.sensors = sensors;
  }

  report(): void {
    const { lines, told, sensors } = this;
    if (lines.version === this.version) return;
    this.version = lines.version;
    for (const name in lines.analog) sensors.analog(name, lines.analog[name]);
    for (const name in lines.levels) {
      if (told[name] === lines.levels[name]) continue;
      told[name] = lines.levels[name];
      sensors.input(name, told[name]);
    }
  }
}
