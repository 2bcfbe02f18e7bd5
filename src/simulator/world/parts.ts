import { AnalogInputs } from "./analog.ts";
import { Changer } from "./changer.ts";
import { Events } from "./events.ts";
import type { PartMaker } from "./part.ts";
import { Plasma } from "./plasma.ts";
import { Solids } from "./solids.ts";
import { switches } from "./switches.ts";
import { wires } from "./wires.ts";

/** In the order in which they are updated. Events come last, so that what they set stands. */
export const PARTS: readonly PartMaker[] = [
  wires,
  (world) => new AnalogInputs(world),
  switches,
  (world) => (world.settings.changer ? new Changer(world, world.settings.changer) : null),
  (world) => (world.settings.solid.length > 0 ? new Solids(world) : null),
  (world) => (world.settings.plasma ? new Plasma(world, world.settings.plasma) : null),
  (world) => new Events(world),
];
