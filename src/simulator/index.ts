// The virtual machine and its world. The profile, which needs no machine, imports only world-schema.ts.
export { liveSimulation } from "./live.ts";
export { createVirtualMachine, type VirtualMachine, type VirtualMachineOptions } from "./virtual-machine.ts";
export { Changer } from "./world/changer.ts";
export { Events } from "./world/events.ts";
export { type WorldSettings, worldEvent } from "./world-schema.ts";
