// Every driver, under its `type` in `[driver]`. Each is a `DriverEntry`.
export * as grbl from "./grbl/index.ts";
export * as klipper from "./klipper/index.ts";
export * as sim from "./sim/index.ts";
