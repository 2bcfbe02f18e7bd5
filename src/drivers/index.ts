// Puts a controller on the profile's driver. Each driver is only loaded when it is used.
import { setTimeout } from "node:timers/promises";
import { problem } from "../kernel/control/problems.ts";
import type { Controller, Observer, StateSink } from "../kernel/controller.ts";
import { Fault } from "../kernel/problem.ts";
import type { ControlState } from "../kernel/state.ts";
import type { Capabilities } from "../kernel/status.ts";
import type { TickLoader } from "../kernel/tick.ts";
import type { ProfileSettings } from "../profile/schema/index.ts";
import type { WorldSettings } from "./sim/world-schema.ts";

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

export function capabilitiesOf({ driver, spindle }: ProfileSettings): Capabilities {
  const all = { probe: true, homing: true, syncOutputs: true, tick: true };
  if (driver.type === "sim") return { driver: "sim", ...all, spindleSync: true, queueS: driver.queue_s };
  return { driver: driver.type, ...all, spindleSync: spindle.encoder, queueS: 0.1 };
}

/** On the real clock. Throws a `Fault` if a board or device cannot be opened. */
export async function openController(options: LiveOptions): Promise<OpenController> {
  const { settings } = options;
  if (settings.driver.type !== "sim") throw new Fault("unsupported", `the ${settings.driver.type} driver is not there`);
  const { liveSimulation } = await import("./sim/live.ts");
  const { controller } = liveSimulation({ ...options, mode: "rehearse", capabilities: capabilitiesOf(settings) });
  return { controller, close: () => bringToRest(controller) };
}

async function bringToRest(controller: Controller): Promise<void> {
  const { driver } = controller.capabilities;
  const giveUpMs = performance.now() + 10_000;
  let stopped = false;
  controller.control({ type: "stop", problem: problem("stopped", `the ${driver} driver was closed`) });
  controller.end(null, () => {
    stopped = true;
  });
  while (!stopped && performance.now() < giveUpMs) {
    await setTimeout(1);
    controller.poll();
  }
}
