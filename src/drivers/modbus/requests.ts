// Which of a plugin's own reads and writes are refused, on a live machine and in a rehearsal alike.
import { notConnected } from "../../kernel/for-drivers.ts";
import type { ModbusMessage } from "../../values/modbus.ts";
import { didYouMean } from "../../values/nearest.ts";
import { Fault } from "../../values/problem.ts";
import { type DeviceSettings, isBits, type ModbusProfile, mapOf } from "./settings.ts";

/** The most that fit in one frame. */
const MOST = { read: { bits: 2000, registers: 125 }, write: { bits: 1968, registers: 123 } };

const refusal = (message: string, remedy?: string) => new Fault("modbus-request", message, { remedy });
const isWithin = (value: number, least: number, most: number) =>
  Number.isInteger(value) && value >= least && value <= most;

/** The places that toolpost writes itself. A write past it would leave its picture of the machine wrong. */
function* ownPlaces({ outputs, analog_outputs, vfd }: DeviceSettings) {
  for (const [name, place] of Object.entries(outputs)) yield { ...place, owner: `output "${name}"` };
  for (const [name, { address }] of Object.entries(analog_outputs))
    yield { table: "holding", address, owner: `analog output "${name}"` };
  const map = vfd && mapOf(vfd);
  if (!map) return;
  for (const place of [...map.forward, ...(map.reverse ?? []), ...map.stop, { ...map.speed, table: "holding" }])
    yield { ...place, owner: "the spindle" };
}

/** Throws a `Fault` for a request that may not be sent. */
export function checkRequest({ modbus }: ModbusProfile, device: string, message: ModbusMessage): void {
  const { table, address, count, write } = message;
  const names = Object.keys(modbus);
  if (names.length === 0) throw Fault.of(notConnected({ kind: "modbus", device }));
  if (!names.includes(device)) throw refusal(`the profile has no Modbus device "${device}"`, didYouMean(device, names));
  const settings = modbus[device];
  const length = write?.length ?? count;
  const most = MOST[write ? "write" : "read"][isBits(table) ? "bits" : "registers"];
  if (settings.vfd?.preset === "huanyang") throw refusal(`"${device}" is a Huanyang drive, which has no registers`);
  if (!isWithin(length, 1, most)) throw refusal(`one request takes 1 to ${most} values, not ${length}`);
  if (!isWithin(address, 0, 0x10000 - length)) throw refusal(`address ${address} is not within 0 to 65535`);
  if (!write) return;
  const bad = write.find((value) => (isBits(table) ? !isWithin(value, 0, 1) : !isWithin(value, -0x8000, 0xffff)));
  if (bad !== undefined) throw refusal(`${bad} does not fit in a ${isBits(table) ? "coil" : "register"}`);
  for (const own of ownPlaces(settings)) {
    if (own.table === table && own.address >= address && own.address < address + length)
      throw refusal(`${table} ${own.address} of "${device}" belongs to ${own.owner}`, "Switch that instead.");
  }
  if (table !== "coil" && table !== "holding") throw refusal(`the ${table} table can only be read`);
}
