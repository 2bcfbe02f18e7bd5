// A plugin's own reads and writes.
import type { ModbusMessage } from "../../values/modbus.ts";
import { didYouMean } from "../../values/nearest.ts";
import { Fault } from "../../values/problem.ts";
import { type Client, isBits } from "./client.ts";
import { type DeviceSettings, mapOf } from "./settings.ts";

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

function check(device: string, { table, address, count, write }: ModbusMessage, settings: DeviceSettings): void {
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
}

export async function serve(
  name: string,
  message: ModbusMessage,
  devices: ReadonlyMap<string, { client: Client; settings: DeviceSettings }>,
): Promise<number[]> {
  const { table, address, count, write } = message;
  const device = devices.get(name);
  if (!device) throw refusal(`the profile has no Modbus device "${name}"`, didYouMean(name, devices.keys()));
  check(name, message, device.settings);
  if (!write) return device.client.read(table, address, count);
  if (table !== "coil" && table !== "holding") throw refusal(`the ${table} table can only be read`);
  const words = write.map((value) => value & 0xffff);
  await device.client.write(table, address, words);
  return words;
}
