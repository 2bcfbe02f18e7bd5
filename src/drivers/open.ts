import { setTimeout } from "node:timers/promises";
import {
  type Capabilities,
  type Controller,
  type ControlState,
  type Driver,
  MachineController,
  type Observer,
  type StateSink,
  StepDriver,
  type TickLoader,
  warmUp,
} from "../kernel/for-drivers.ts";
import type { ProfileSettings } from "../profile/schema/index.ts";
import type { WorldSettings } from "../simulator/world-schema.ts";
import { problem } from "../values/problem.ts";
import { openDevices } from "./devices.ts";

/** A driver that has not come to rest by then is closed regardless. */
const CLOSING_MS = 10_000;

export interface LiveOptions {
  settings: ProfileSettings;
  world: WorldSettings;
  state: ControlState;
  observer?: Observer;
  store?: StateSink;
  loadTick?: TickLoader;
}

export interface OpenController {
  /** Its `poll` is the caller's to call, every millisecond or two. */
  controller: Controller;
  /** Stops, waits for the safe states, and lets go of every port. It polls for itself. */
  close(): Promise<void>;
}

export async function open(options: LiveOptions, capabilities: Capabilities): Promise<OpenController> {
  const { machine, controller, close } = await openMachine(options, capabilities);
  const devices = await openDevices(options.settings, machine.deviceHost()).catch(async (error) => {
    await close();
    throw error;
  });
  machine.attachDevices(devices);
  return {
    controller,
    async close() {
      await bringToRest(controller, machine);
      await Promise.all([devices.close(), close()]);
    },
  };
}

async function openMachine(
  options: LiveOptions,
  capabilities: Capabilities,
): Promise<OpenController & { machine: MachineController }> {
  const { settings, observer } = options;
  const { driver } = settings;
  const on = (driver: Driver, link: { close(): Promise<void> }) => {
    const machine = new MachineController({ ...options, driver, capabilities, homed: false });
    return { machine, controller: machine, close: () => link.close() };
  };
  if (driver.type === "klipper") {
    const { openKlipperBoard } = await import("./klipper/index.ts");
    warmUp();
    const board = await openKlipperBoard({ ...settings, driver });
    return on(new StepDriver({ settings, board, capabilities, observer }), board);
  }
  if (driver.type === "grbl") {
    const { openGrblDriver } = await import("./grbl/index.ts");
    const grbl = await openGrblDriver({ ...settings, driver });
    return on(grbl, grbl);
  }
  const { liveSimulation } = await import("../simulator/live.ts");
  return { ...liveSimulation({ ...options, mode: "rehearse", capabilities }), close: async () => {} };
}

async function bringToRest(controller: Controller, machine: MachineController): Promise<void> {
  const giveUpMs = performance.now() + CLOSING_MS;
  controller.control({ type: "stop", problem: problem("stopped", "toolpost was shut down") });
  while (machine.run.stopping && performance.now() < giveUpMs) {
    await setTimeout(1);
    controller.poll();
  }
}
