/*
 * Sets up TMC2209 motor drivers, and keeps an eye on them. They have a UART that the board drives bit by bit, so the
 * host supplies the start and stop bits too. A write is not answered, but each good one adds one to a counter that can
 * be read. A driver that loses its motor supply forgets its microsteps, after which every move would be the wrong
 * length: so a driver that says it was reset is a fault, like one that is too hot or shorted.
 */
import { Fault } from "../../values/problem.ts";
import type { Context } from "./configuration.ts";
import type { Mcu } from "./protocol/mcu.ts";
import type { KlipperSettings, TmcSettings } from "./settings.ts";
import { parsePin } from "./wiring.ts";

const [GCONF, GSTAT, IFCNT, SLAVECONF, IHOLD_IRUN, TPOWERDOWN, CHOPCONF, DRV_STATUS] = [
  0x00, 0x01, 0x02, 0x03, 0x10, 0x11, 0x6c, 0x6f,
];
const WRITE = 0x80;
const HOST_SYNC = 0xf5;
const REPLY_BYTES = 10;
const TRIES = 5;
const BAUD = 40_000;
const AVR_BAUD = 9000;

const GSTAT_FAULTS = [
  [0b001, "was reset, and lost its settings", "Check the motor supply."],
  [0b100, "has too low a supply", "Check the motor supply."],
] as const;
const STATUS_FAULTS = [
  [0b000010, "switched off because it is too hot", "Cool it, or lower run_current_a."],
  [0b111100, "found a short circuit", "Switch off, and check the motor's wiring."],
] as const;
const STATUS_WARM = 0b1;

/** CRC-8 with the polynomial 7, taking each byte's lowest bit first. */
function crc8(bytes: number[]): number {
  let crc = 0;
  for (const byte of bytes) {
    for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (((crc >> 7) ^ (byte >> bit)) & 1 ? 7 : 0)) & 0xff;
  }
  return crc;
}

/** A datagram as levels of the line, eight a byte: each of its bytes and then its CRC, between a start and a stop bit. */
export function datagram(bytes: number[]): Buffer {
  const levels = [...bytes, crc8(bytes)].flatMap((byte) =>
    Array.from({ length: 10 }, (_, i) => ((byte | 256) << 1) >> i),
  );
  const packed = Buffer.alloc(Math.ceil(levels.length / 8));
  for (const [i, level] of levels.entries()) packed[i >> 3] |= (level & 1) << (i & 7);
  return packed;
}

const bytesOf = (value: number): number[] => [24, 16, 8, 0].map((shift) => (value >>> shift) & 0xff);

/** The value in a driver's reply, or null if the reply is damaged or missing. */
function valueIn(reply: Uint8Array, register: number): number | null {
  const byteAt = (bit: number) => ((reply[bit >> 3] | (reply[(bit >> 3) + 1] << 8)) >> (bit & 7)) & 0xff;
  const value = [3, 4, 5, 6].reduce((sum, index) => sum * 256 + byteAt(10 * index + 1), 0);
  return datagram([0x05, 0xff, register, ...bytesOf(value)]).equals(reply) ? value : null;
}

/** The registers that stand for these settings, in the order in which to write them. */
function registersOf(tmc: TmcSettings): [register: number, value: number][] {
  const thirtySeconds = (amps: number, volts: number) => (32 * amps * Math.SQRT2 * (tmc.sense_ohms + 0.02)) / volts;
  const sensitive = thirtySeconds(tmc.run_current_a, 0.18) <= 32;
  const scale = (amps: number) =>
    Math.min(31, Math.max(0, Math.round(thirtySeconds(amps, sensitive ? 0.18 : 0.32)) - 1));
  const holdAmps = Math.min(tmc.hold_current_a ?? Infinity, tmc.run_current_a);
  const [uartOnly, microstepsByRegister, filter, spreadCycle] = [1 << 6, 1 << 7, 1 << 8, 1 << 2];
  const [offTime, hysteresis, blankTime, interpolate] = [3, 5 << 4, 2 << 15, 1 << 28];
  const resolution = (8 - Math.log2(tmc.microsteps)) << 24;
  return [
    [SLAVECONF, 2 << 8],
    [GCONF, uartOnly | microstepsByRegister | filter | (tmc.stealthchop ? 0 : spreadCycle)],
    [CHOPCONF, offTime | hysteresis | blankTime | (Number(sensitive) << 17) | resolution | interpolate],
    [IHOLD_IRUN, scale(holdAmps) | (scale(tmc.run_current_a) << 8) | (8 << 16)],
    [TPOWERDOWN, 20],
    [GSTAT, 0b111],
  ];
}

export class Tmc2209 {
  readonly motor: string;
  private readonly settings: TmcSettings;
  private readonly oid: number;
  private readonly mcu: Mcu;

  constructor(motor: string, settings: TmcSettings, oid: number, mcu: Mcu) {
    this.motor = motor;
    this.settings = settings;
    this.oid = oid;
    this.mcu = mcu;
  }

  async setUp(): Promise<void> {
    for (const [register, value] of registersOf(this.settings)) await this.write(register, value);
  }

  /** Throws a `Fault` if the driver has stopped working. Returns one, as a warning, if it is about to. */
  async check(): Promise<Fault | null> {
    const status = await this.read(DRV_STATUS);
    const flags = await this.read(GSTAT);
    const fault = STATUS_FAULTS.find(([mask]) => status & mask) ?? GSTAT_FAULTS.find(([mask]) => flags & mask);
    if (fault) throw this.fault(fault[1], fault[2]);
    return status & STATUS_WARM ? this.fault("is getting too hot", "Cool it, or lower run_current_a.") : null;
  }

  private async read(register: number): Promise<number> {
    for (let tries = 0; tries < TRIES; tries++) {
      const value = valueIn(await this.exchange([register], REPLY_BYTES), register);
      if (value !== null) return value;
    }
    throw this.fault("does not answer", "Check that the motor supply is on, and its uart_pin and address.");
  }

  private async write(register: number, value: number): Promise<void> {
    const before = await this.read(IFCNT);
    for (let tries = 0; tries < TRIES; tries++) {
      await this.exchange([register | WRITE, ...bytesOf(value)], 0);
      if ((await this.read(IFCNT)) !== before) return;
    }
    throw this.fault("does not take its settings", "Check its UART wiring.");
  }

  private async exchange(bytes: number[], read: number): Promise<Uint8Array> {
    const write = datagram([HOST_SYNC, this.settings.address, ...bytes]);
    return (await this.mcu.query("tmcuart_send", { oid: this.oid, write, read }, "tmcuart_response")).bytes;
  }

  private fault(what: string, remedy: string): Fault {
    return new Fault("motor-driver", `the TMC2209 of motor ${this.motor} ${what}`, { remedy });
  }
}

/** Up to four drivers share one UART. */
export function tmcDrivers({ driver }: KlipperSettings, { mcu, configuration }: Context): Tmc2209[] {
  const uarts = new Map<number, number>();
  const baud = /^at(mega|90usb)/.test(String(mcu.dictionary.constants.MCU)) ? AVR_BAUD : BAUD;
  return Object.entries(driver.motors).flatMap(([motor, { tmc2209 }]) => {
    if (!tmc2209) return [];
    const rx = parsePin(tmc2209.uart_pin);
    const pins = { rx_pin: configuration.pin(rx), tx_pin: configuration.pin(parsePin(tmc2209.tx_pin ?? rx.name)) };
    const line = { ...pins, pull_up: rx.pull > 0, bit_time: mcu.clock.ticksIn(1 / baud) };
    const oid = uarts.get(pins.rx_pin) ?? configuration.add("config_tmcuart", line);
    uarts.set(pins.rx_pin, oid);
    return [new Tmc2209(motor, tmc2209, oid, mcu)];
  });
}
