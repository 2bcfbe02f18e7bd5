// What macros and dialects ask of a Modbus device, and its drivers answer.

export const MODBUS_TABLES = ["coil", "discrete", "holding", "input"] as const;
export type ModbusTable = (typeof MODBUS_TABLES)[number];

/** Reads registers or, with `write`, sets them. The answer is the list of their values. */
export type ModbusMessage = { table: ModbusTable; address: number; count: number; write?: number[] };

export const modbusRequest = (device: string, message: ModbusMessage) =>
  ({ type: "device", kind: "modbus", device, message }) as const;
