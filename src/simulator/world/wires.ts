import { reached } from "../../values/time.ts";
import type { PartMaker } from "./part.ts";

/** Inputs that follow outputs. A pulse shorter than the delay never arrives, as a cylinder would not finish its stroke. */
export const wires: PartMaker = (world) => {
  if (world.settings.wire.length === 0) return null;
  const states = world.settings.wire.map((wire) => ({ ...wire, seen: world.outputs[wire.output], dueS: Infinity }));
  for (const { input, seen, invert } of states) world.inputs.set(input, seen !== invert);
  return {
    get dueS() {
      return states.reduce((least, { dueS }) => Math.min(least, dueS), Infinity);
    },
    update() {
      for (const wire of states) {
        const arrive = () => {
          if (!reached(world.nowS, wire.dueS)) return;
          wire.dueS = Infinity;
          world.inputs.set(wire.input, wire.seen !== wire.invert);
        };
        arrive();
        if (wire.seen === world.outputs[wire.output]) continue;
        wire.seen = !wire.seen;
        wire.dueS = world.nowS + wire.delay_s;
        arrive();
      }
    },
  };
};
