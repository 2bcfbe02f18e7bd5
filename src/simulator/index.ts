export { createVirtualMachine, type VirtualMachine, type VirtualMachineOptions } from "./virtual-machine.ts";
export { Changer } from "./world/changer.ts";
export { Events, type WorldEvent } from "./world/events.ts";
export type { Collision, World } from "./world/world.ts";
