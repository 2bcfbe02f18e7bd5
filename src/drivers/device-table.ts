// Every device that works beside the driver, under the name of its table in `profile.toml`. Each is a `DeviceEntry`.
export * as modbus from "./modbus/index.ts";
export * as pendant from "./pendant/index.ts";
