import type { MachineSettings, Sensors } from "../../kernel/for-drivers.ts";
import type { ModbusProfile } from "./settings.ts";

export { modbusFindings as findings } from "./findings.ts";
export { checkRequest } from "./requests.ts";
export { modbusTable as settings } from "./settings.ts";

type Profile = MachineSettings & ModbusProfile;

export const isFitted = ({ modbus }: Profile): boolean => Object.keys(modbus).length > 0;
export const open = async (profile: Profile, host: Sensors) => (await import("./devices.ts")).openModbus(profile, host);
export const check = async (profile: Profile) => (await import("./devices.ts")).checkModbus(profile);
