/*
 * Each digital input is two objects on the board. As a button, in groups of eight, it is sampled every millisecond and
 * its changes are repeated until the host acknowledges them. As an endstop it can be read at once, and can stop motors.
 */
import type { Sensors } from "../../kernel/for-drivers.ts";
import type { Context } from "./configuration.ts";
import type { Message } from "./protocol/dictionary.ts";
import { ignoreFault, type Mcu } from "./protocol/mcu.ts";
import type { KlipperSettings } from "./settings.ts";
import { parsePin } from "./wiring.ts";

const GROUP_SIZE = 8;
/** The board forgets changes while it has this many that are not acknowledged. */
const MAX_REPORTS = 8;
const SAMPLE_S = 0.001;
const REPEAT_AFTER_SAMPLES = 15;

export interface Input {
  name: string;
  /** Its endstop. */
  oid: number;
  pin: number;
  pull: number;
  inverted: boolean;
}

interface Group {
  oid: number;
  inputs: Input[];
  /** How many changes the host has had, modulo 256. */
  seen: number;
}

export class Inputs {
  readonly byName = new Map<string, Input>();
  private readonly groups: Group[] = [];
  private readonly mcu: Mcu;
  private readonly sensors: Sensors;

  constructor(settings: KlipperSettings, { mcu, configuration }: Context, sensors: Sensors) {
    this.mcu = mcu;
    this.sensors = sensors;
    for (const [name, input] of Object.entries(settings.inputs)) {
      if (input.pin === undefined) continue;
      const parsed = parsePin(input.pin);
      const pin = configuration.pin(parsed);
      const oid = configuration.add("config_endstop", { pin, pull_up: parsed.pull });
      this.byName.set(name, { ...parsed, name, oid, pin });
    }
    for (const rest = [...this.byName.values()]; rest.length > 0; ) {
      const inputs = rest.splice(0, GROUP_SIZE);
      const group = { oid: configuration.add("config_buttons", { button_count: inputs.length }), inputs, seen: 0 };
      mcu.on("buttons_state", (message) => this.changed(group, message), group.oid);
      this.groups.push(group);
    }
  }

  /** Reports every level, then has the board report changes from `leadS` ahead on. */
  async start(leadS: number): Promise<void> {
    const { mcu } = this;
    for (const group of this.groups) {
      const { oid, inputs } = group;
      for (const [pos, { pin, pull }] of inputs.entries()) mcu.send("buttons_add", { oid, pos, pin, pull_up: pull });
      const levels = await this.read(group);
      group.seen = 0;
      mcu.send("buttons_query", {
        oid,
        clock: mcu.clock.ticks() + mcu.clock.ticksIn(leadS),
        rest_ticks: mcu.clock.ticksIn(SAMPLE_S),
        retransmit_count: REPEAT_AFTER_SAMPLES,
        invert: levels,
      });
    }
  }

  /** Reports a group's levels as they are now, and returns them, one bit a pin. */
  private async read({ inputs }: Group): Promise<number> {
    const bits = inputs.map(async ({ name, oid, inverted }, bit) => {
      const { values } = await this.mcu.query("endstop_query_state", { oid }, "endstop_state");
      this.sensors.input(name, Boolean(values.pin_value) !== inverted);
      return values.pin_value ? 1 << bit : 0;
    });
    return (await Promise.all(bits)).reduce((all, bit) => all | bit, 0);
  }

  private changed(group: Group, { values, bytes }: Message): void {
    const fresh = bytes.subarray((group.seen - values.ack_count) & 0xff);
    if (fresh.length === 0) return;
    group.seen = (group.seen + fresh.length) & 0xff;
    this.mcu.send("buttons_ack", { oid: group.oid, count: fresh.length });
    if (bytes.length === MAX_REPORTS) this.read(group).catch(ignoreFault);
    for (const levels of fresh) {
      for (const [bit, { name, inverted }] of group.inputs.entries()) {
        this.sensors.input(name, Boolean(levels & (1 << bit)) !== inverted);
      }
    }
  }
}
