import { analogInputs } from "./analog.ts";
import { changer } from "./changer.ts";
import { Events } from "./events.ts";
import type { PartMaker } from "./part.ts";
import { plasma } from "./plasma.ts";
import { solids } from "./solids.ts";
import { switches } from "./switches.ts";
import { wires } from "./wires.ts";

/** In the order in which they are updated. Events come last, so that what they set stands. */
export const PARTS: readonly PartMaker[] = [
  wires,
  analogInputs,
  switches,
  changer,
  solids,
  plasma,
  (world) => new Events(world),
];
