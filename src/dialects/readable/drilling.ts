// Cycles along the drill vector. A line's clauses give the bottom of the hole, and R is a level along that vector.
import {
  type Code,
  type Context,
  CYCLES,
  type CycleSpec,
  defineCode,
  Fault,
  type Hole,
  type Letter,
  ORIGIN,
  optional,
  PLANE_AXES,
  type Position,
  peckCycle,
} from "../kit.ts";
import { courseOf } from "./course.ts";
import { inSpace } from "./vectors.ts";

/** Out of the hole. Until G107, it is the axis across the plane. */
function directionOf(context: Context): Position {
  const { plane, own } = context.modes;
  if (typeof own.drillVector !== "string") return ORIGIN.with(PLANE_AXES[plane][2], 1);
  const vector = inSpace(context, own.drillVector);
  return ORIGIN.map((_, axis) => vector[axis] ?? 0);
}

function runCycle(name: string, spec: CycleSpec, context: Context): void {
  const { words, modes, motion, setModes, emit } = context;
  const out = directionOf(context);
  const levelOf = (point: Position): number => point.reduce((sum, value, axis) => sum + value * out[axis], 0);
  const atLevel = (point: Position, level: number): Position =>
    point.map((value, axis) => value + (level - levelOf(point)) * out[axis]);
  const kept: Record<string, number> = { start: levelOf(motion.point), ...modes.cycle };
  const steps = modes.distance === "incremental";
  const hasDepth = Math.abs(levelOf(courseOf(context).at(1)) - levelOf(motion.point)) > 1e-9;
  const at = courseOf(
    context,
    "bottom" in kept && !(steps && hasDepth) ? atLevel(motion.point, kept.bottom) : motion.point,
  ).at(1);
  if (words.R !== undefined) kept.r = words.R * motion.unit + (steps ? kept.start : 0);
  for (const letter of ["P", "Q"] as const) if (words[letter] !== undefined) kept[letter] = words[letter];
  const { start, r = start } = kept;
  const bottom = levelOf(at);
  if (!(bottom < r)) throw new Fault("bad-value", `${name} needs a depth below its release plane`);
  setModes({ cycle: { ...kept, bottom } });
  const need = (letter: Letter): number => {
    if (letter in kept) return kept[letter];
    throw new Fault("missing-word", `${name} needs a value for ${letter}`);
  };
  const hole: Hole = {
    ...{ axis: 2, at, start, r, bottom, clear: Math.max(start, r), need },
    word: (letter) => kept[letter],
    rapid: (level) => motion.rapid(atLevel(at, level), { exact: "path" }),
    feed: (level) => motion.feed(atLevel(at, level), { exact: "path" }),
    dwell: () => emit({ type: "dwell", seconds: kept.P ?? 0 }),
  };
  const across = Math.max(levelOf(motion.point), r);
  motion.rapid(atLevel(motion.point, across), { exact: "path" });
  hole.rapid(across);
  hole.rapid(r);
  spec.drill(hole, context);
}

/** Unlike the usual G86, it does not mind a spindle that is off. */
const G86: CycleSpec = {
  drill(hole, { spindle }) {
    const { state } = spindle;
    hole.feed(hole.bottom);
    hole.dwell();
    spindle.turn("off");
    hole.rapid(hole.clear);
    spindle.turn(state);
  },
};

export function drillingCodes(clearanceMm: number): Code[] {
  const { G81, G82, G85, G89 } = CYCLES;
  const cycles = {
    G73: peckCycle("breaking", clearanceMm),
    G81,
    G82,
    G83: peckCycle("clearing", clearanceMm),
    G85,
    G86,
    G89,
  };
  return Object.entries(cycles).map(([name, spec]) =>
    defineCode(name, {
      group: "motion",
      kind: "cycle",
      takes: optional("RPQ"),
      run: (context) => runCycle(name, spec, context),
    }),
  );
}
