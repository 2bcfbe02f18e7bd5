// Inputs that the board measures and reports at a fixed rate. A lost report is simply replaced by the next.
import type { Sensors } from "../../kernel/for-drivers.ts";
import type { Context } from "./configuration.ts";
import type { Message, Parameters } from "./protocol/dictionary.ts";
import type { Mcu } from "./protocol/mcu.ts";
import type { KlipperSettings } from "./settings.ts";
import { parsePin } from "./wiring.ts";

const SAMPLES_PER_READING = 4;
const TACH_REPORT_S = 0.05;
const TACH_MANY_EDGES = 40;
/** A spindle that gives no pulse for this long stands still. */
const TACH_STILL_S = 1;
/** The tachometer's pin is sampled this often in the time of one pulse at top speed. */
const TACH_SAMPLES_PER_PULSE = 10;

export class Meters {
  spindleRpm: number | null = null;
  private readonly starts: [command: string, parameters: Parameters][] = [];
  private readonly mcu: Mcu;

  constructor(settings: KlipperSettings, context: Context, sensors: Sensors) {
    this.mcu = context.mcu;
    for (const name of Object.keys(settings.analog_inputs)) this.addAnalog(settings, name, context, sensors);
    this.addTachometer(settings, context);
  }

  start(leadS: number): void {
    const clock = this.mcu.clock.ticks() + this.mcu.clock.ticksIn(leadS);
    for (const [command, parameters] of this.starts) this.mcu.send(command, { ...parameters, clock });
  }

  private addAnalog(settings: KlipperSettings, name: string, { mcu, configuration }: Context, sensors: Sensors): void {
    const { pin, min, max } = settings.analog_inputs[name];
    if (pin === undefined) return;
    const parsed = parsePin(pin);
    const oid = configuration.add("config_analog_in", { pin: configuration.pin(parsed) });
    const full = mcu.dictionary.number("ADC_MAX") * SAMPLES_PER_READING;
    const periodS = settings.driver.analog_period_ms / 1000;
    const timing = { sample_ticks: mcu.clock.ticksIn(periodS / 8), rest_ticks: mcu.clock.ticksIn(periodS) };
    const anyValue = { min_value: 0, max_value: 0xffff, range_check_count: 0 };
    const report = { sample_count: SAMPLES_PER_READING, bytes_per_report: 2 };
    this.starts.push(["query_analog_in", { oid, ...timing, ...anyValue, ...report }]);
    const reported = ({ values, bytes }: Message) => {
      // Older firmware sends the sum as a number, newer as two bytes.
      const share = (values.value ?? bytes[0] + 256 * bytes[1]) / full;
      sensors.analog(name, min + (max - min) * (parsed.inverted ? 1 - share : share));
    };
    mcu.on("analog_in_state", reported, oid);
  }

  private addTachometer({ driver, spindle }: KlipperSettings, { mcu, configuration }: Context): void {
    const { tach_pin, tach_pulses_per_turn } = driver.spindle;
    if (tach_pin === undefined) return;
    const pin = parsePin(tach_pin);
    const oid = configuration.add("config_counter", { pin: configuration.pin(pin), pull_up: pin.pull });
    const poll_ticks = mcu.clock.ticksIn(60 / (spindle.max_rpm * tach_pulses_per_turn * TACH_SAMPLES_PER_PULSE));
    this.starts.push(["query_counter", { oid, poll_ticks, sample_ticks: mcu.clock.ticksIn(TACH_REPORT_S) }]);
    this.spindleRpm = 0;
    let last: Message["values"] | null = null;
    const reported = ({ values }: Message) => {
      last ??= values;
      const edges = (values.count - last.count) >>> 0;
      const spanS = (((edges > 1 ? values.count_clock : values.next_clock) - last.count_clock) >>> 0) / mcu.clock.hz;
      // The board counts both edges, and a pulse need not be as long as its gap: an odd count is fair only if large.
      const fair = edges > 0 && (edges % 2 === 0 || edges > TACH_MANY_EDGES);
      if (!fair && spanS < TACH_STILL_S) return;
      this.spindleRpm = edges > 1 ? (60 * (edges / 2)) / tach_pulses_per_turn / spanS : 0;
      last = values;
    };
    mcu.on("counter_state", reported, oid);
  }
}
