import type { Devices } from "../kernel/for-drivers.ts";
import type { ModbusMessage } from "../values/modbus.ts";
import { problemOf } from "../values/problem.ts";
import type { WorldSettings } from "./world-schema.ts";

/** Throws a `Fault` for a request that the real machine would refuse. */
export type ModbusCheck = (device: string, message: ModbusMessage) => void;

/** Stands in for Modbus devices: a register holds what the world gave it or was last written to it, or else 0. */
export function virtualRegisters(world: WorldSettings, check?: ModbusCheck): Devices {
  const written = new Map<string, number>();
  const serve = (device: string, message: ModbusMessage): number[] => {
    check?.(device, message);
    const { table, address, count, write } = message;
    const key = (i: number) => `${device} ${table} ${address + i}`;
    for (const [i, value] of write?.entries() ?? []) written.set(key(i), value & 0xffff);
    const read = (i: number) => written.get(key(i)) ?? world.modbus[device]?.[table][address + i] ?? 0;
    return Array.from({ length: write?.length ?? count }, (_, i) => read(i));
  };
  return {
    kinds: {
      modbus({ device, message }, reply) {
        try {
          reply({ answer: serve(device, message as ModbusMessage) });
        } catch (error) {
          reply({ problem: problemOf(error) });
        }
      },
    },
  };
}
