// Cycles along the drill vector. A line's clauses give the bottom of the hole, and R is a level along that vector.
import {
  type Code,
  type CodeContext,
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
  slot,
  wrap,
} from "../kit.ts";
import { courseOf } from "./course.ts";
import { DRILL_VECTOR, inSpace } from "./vectors.ts";

/** Out of the hole. Until G107, it is the axis across the plane. */
function directionOf(context: CodeContext): Position {
  const name = context.own.get(DRILL_VECTOR);
  if (name === undefined) return ORIGIN.with(PLANE_AXES[context.modes.plane][2], 1);
  const vector = inSpace(context, name);
  return ORIGIN.map((_, axis) => vector[axis] ?? 0);
}

/** A cycle's words outlast other moves, until G80; its levels hold only `along` the direction that they were given in. */
const SAVED = slot<{ along: string; words: Record<string, number> }>("job", "drilling");

interface Levels {
  levelOf(point: Position): number;
  atLevel(point: Position, level: number): Position;
}

function levelsAlong(out: Position): Levels {
  const levelOf = (point: Position): number => point.reduce((sum, value, axis) => sum + value * out[axis], 0);
  return {
    levelOf,
    atLevel: (point, level) => point.map((value, axis) => value + (level - levelOf(point)) * out[axis]),
  };
}

/** The bottom of the line's hole. Under G91 its depth counts from R; a line that gives none keeps the `last`. */
function holeOf(context: CodeContext, { levelOf, atLevel }: Levels, r: number, last?: number) {
  const { modes, motion } = context;
  const steps = modes.distance === "incremental";
  const at = courseOf(context, atLevel(motion.point, steps ? r : (last ?? levelOf(motion.point)))).at(1);
  const keepsDepth = steps && last !== undefined && Math.abs(levelOf(at) - r) < 1e-9;
  return { at, bottom: keepsDepth ? last : levelOf(at) };
}

function runCycle(name: string, spec: CycleSpec, context: CodeContext): void {
  const { words, modes, motion, setModes, machine } = context;
  const direction = directionOf(context);
  const [out, along] = [levelsAlong(direction), direction.join()];
  const saved = context.own.get(SAVED);
  const earlier = saved?.along === along ? { ...saved.words, ...modes.cycle } : {};
  const { levelOf, atLevel } = out;
  if (words.L !== undefined) context.warn("unused-word", `L is no count of repeats in this dialect; ${name} ran once`);
  const kept: Record<string, number> = { start: levelOf(motion.point), ...earlier };
  const steps = modes.distance === "incremental";
  if (words.R !== undefined) kept.r = words.R * motion.unit + (steps ? kept.start : 0);
  for (const letter of ["P", "Q"] as const) if (words[letter] !== undefined) kept[letter] = words[letter];
  const { start, ...given } = kept;
  const { r = start } = given;
  const { at, bottom } = holeOf(context, out, r, kept.bottom);
  if (!(bottom < r)) throw new Fault("bad-value", `${name} needs a depth below its release plane`);
  setModes({ cycle: { start } });
  context.own.set(SAVED, { along, words: { ...given, bottom } });
  const need = (letter: Letter): number => {
    if (letter in kept) return kept[letter];
    throw new Fault("missing-word", `${name} needs a value for ${letter}`);
  };
  const hole: Hole = {
    ...{ axis: 2, at, start, r, bottom, clear: Math.max(start, r), need },
    word: (letter) => kept[letter],
    rapid: (level) => motion.rapid(atLevel(at, level), { exact: "path" }),
    feed: (level) => motion.feed(atLevel(at, level), { exact: "path" }),
    dwell: () => machine.emit({ type: "dwell", seconds: kept.P ?? 0 }),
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

export const G80 = wrap("G80", { run: ({ own }) => own.set(SAVED, undefined) });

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
      takes: optional("RPQL"),
      run: (context) => runCycle(name, spec, context),
    }),
  );
}
