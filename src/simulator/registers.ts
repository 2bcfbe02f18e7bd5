import type { Devices } from "../kernel/for-drivers.ts";
import type { ModbusMessage } from "../values/modbus.ts";
import type { WorldSettings } from "./world-schema.ts";

/** Stands in for Modbus devices: a register holds what the world gave it or was last written to it, or else 0. */
export function virtualRegisters(world: WorldSettings): Devices {
  const written = new Map<string, number>();
  return {
    kinds: {
      modbus({ device, message }, reply) {
        const { table, address, count, write } = message as ModbusMessage;
        const key = (i: number) => `${device} ${table} ${address + i}`;
        for (const [i, value] of write?.entries() ?? []) written.set(key(i), value);
        const read = (i: number) => written.get(key(i)) ?? world.modbus[device]?.[table][address + i] ?? 0;
        reply({ answer: write ?? Array.from({ length: count }, (_, i) => read(i)) });
      },
    },
  };
}
