import {
  type Code,
  type CodeContext,
  type CycleSpec,
  classicCycles,
  defineCode,
  defineCycle,
  Fault,
  isRotary,
  optional,
  PLANE_AXES,
} from "../kit.ts";
import type { Settings } from "./settings.ts";
import { turnOfLine, withAngles } from "./tip.ts";

function checkLine(name: string, context: CodeContext, chosen: Settings): void {
  const { words, motion } = context;
  if (!words.has("XYZ")) throw new Fault("missing-word", `${name} needs X, Y or Z`);
  words.whole("L", 1, undefined, 1);
  const turn = name === "G87" ? null : turnOfLine(context, chosen, true);
  const to = turn ? withAngles(context, motion.point, turn.to) : motion.target();
  if (to.some((value, axis) => isRotary(axis) && Math.abs(value - motion.point[axis]) > 1e-4)) {
    throw new Fault("bad-value", `a rotary axis cannot move during ${name}`, { remedy: "Turn it first, with G0." });
  }
}

/** Only R carries over from one kind of cycle to another. */
function forgetOtherCycle(name: string, { words, modes, setModes }: CodeContext): void {
  if (!modes.cycle || words.motionBefore === name) return;
  const kept = Object.entries(modes.cycle).filter(([key]) => ["axis", "start", "R"].includes(key));
  setModes({ cycle: Object.fromEntries(kept) });
}

/** A drill that is not along the cycle's axis would be dragged sideways. */
function warnIfTilted(name: string, context: CodeContext): void {
  const { ahead, modes, warn } = context;
  if (
    ahead.kinematics ||
    modes.plane !== "XY" ||
    Math.abs(ahead.coordinates.matrix?.[5 * PLANE_AXES.XY[2]] ?? 1) > 1 - 1e-6
  )
    return;
  warn("tilted-cycle", `${name} runs in a tilted plane that the tool is not square to`, "Square it with G53.1 first.");
}

function cycle(name: string, spec: CycleSpec, chosen: Settings): Code {
  function prepare(context: CodeContext): void {
    checkLine(name, context, chosen);
    forgetOtherCycle(name, context);
    warnIfTilted(name, context);
  }
  const code = defineCycle(name, { ...spec, crossesLevel: true, prepare });
  return defineCode(name, { ...code, takes: { ...optional("IJK"), ...code.takes } });
}

export const cycleCodes = (chosen: Settings): Code[] =>
  Object.entries(classicCycles(chosen.peck_clearance_mm)).map(([name, spec]) => cycle(name, spec, chosen));
