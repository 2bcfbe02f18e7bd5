// A move is the sum of its clauses. Each is a displacement that grows from nothing as `t` goes from 0 to 1: evenly,
// along a cubic Bézier curve, or round an arc. Adding them up gives ovals, epicycles and skewed loops.
import {
  AXES,
  type Axis,
  type CodeContext,
  dataCode,
  defineCode,
  Fault,
  minus,
  ORIGIN,
  PLANE_AXES,
  type Position,
  radians,
  slot,
} from "../kit.ts";
import { type Clause, clausesOf, HAS_CURVES } from "./reading.ts";
import { polarOf, readingOf, setPolar, spokeOf, vectorOf } from "./vectors.ts";

export interface Course {
  at(t: number): Position;
  /** Into how many parts it must be cut for each to be a simple curve; 0 if it is straight. */
  pieces: number;
}

const PIECE_DEG = 30;
const times = (vector: readonly number[], factor: number): number[] => vector.map((value) => value * factor);

function alongAxisOrVector(context: CodeContext, { name, values }: Clause, from: Position): Course {
  const { motion, modes } = context;
  if (values.length !== 1 && values.length !== 3)
    throw new Fault("missing-word", `${name} takes one value, or three for a curve`);
  const axis = AXES.indexOf(name as Axis);
  const factors = axis < 0 ? vectorOf(context, name).factors : ORIGIN.with(axis, 1);
  const now = axis < 0 ? readingOf(context, name, from) : from[axis] / motion.factor(axis);
  const [a, b, c] = values.map((value) => (modes.distance === "incremental" ? value : value - now));
  const step = factors.map((factor, axis) => factor * motion.factor(axis));
  if (values.length === 1) return { at: (t) => times(step, a * t), pieces: 0 };
  return { at: (t) => times(step, 3 * (1 - t) * t * ((1 - t) * a + t * b) + t ** 3 * c), pieces: 4 };
}

function aroundPolar(context: CodeContext, { name, values }: Clause, from: Position): Course {
  const { unit } = context.motion;
  const spoke = spokeOf(context, name);
  if (values.length === 4) {
    const [start, end, radius, rise] = values;
    setPolar(context, name, { radius: radius * unit });
    const at = (t: number): number[] => spoke(start + (end - start) * t, radius * unit, rise * unit * t);
    return { at: (t) => minus(at(t), at(0)), pieces: Math.max(1, Math.ceil(Math.abs(end - start) / PIECE_DEG)) };
  }
  if (values.length === 0 || values.length > 4) throw new Fault("missing-word", `${name} takes one to four values`);
  const { center, radius: last = 0 } = polarOf(context, name);
  if (!center) throw new Fault("polar", `${name} has no centre yet`, { remedy: "Set it with G103, set polar center." });
  const radius = values.length > 1 ? values[1] * unit : last;
  setPolar(context, name, { radius });
  const out = spoke(values[0], radius, (values[2] ?? 0) * unit);
  const step = from.map((value, axis) => (axis < 3 ? center[axis] + out[axis] - value : 0));
  return { at: (t) => times(step, t), pieces: 0 };
}

/** The way that the line's clauses describe. */
export function courseOf(context: CodeContext, from = context.motion.point): Course {
  const { own, motion } = context;
  if (!own.get(HAS_CURVES)) {
    const step = minus(poleTarget(context, from) ?? motion.axisTarget(from), from);
    return { at: (t) => from.map((value, axis) => value + step[axis] * t), pieces: 0 };
  }
  if (own.get(POLE))
    throw new Fault("polar", "curves and vectors cannot be used under G16", { remedy: "End it with G15." });
  const parts = clausesOf(context).map((clause) =>
    (/^P./.test(clause.name) ? aroundPolar : alongAxisOrVector)(context, clause, from),
  );
  const pieces = Math.max(...parts.map((part) => part.pieces));
  context.motion.expect(pieces);
  return { at: (t) => parts.reduce((sum, part) => minus(sum, times(part.at(t), -1)), from), pieces };
}

/** G16's origin is fixed to the machine. */
const POLE = slot<{ origin: number[]; radius: number; angleDeg: number }>("job", "pole");

/** Where the line's words lead under G16; undefined outside it. */
export function poleTarget(context: CodeContext, from = context.motion.point): Position | undefined {
  const { words, modes, motion, own } = context;
  const pole = own.get(POLE);
  const [first, second] = PLANE_AXES[modes.plane];
  const [r, a] = [words[AXES[first]], words[AXES[second]]];
  if (!pole || (r === undefined && a === undefined)) return undefined;
  const steps = Number(modes.distance === "incremental");
  const radius = r === undefined ? pole.radius : r * motion.unit + steps * pole.radius;
  const angleDeg = a === undefined ? pole.angleDeg : a + steps * pole.angleDeg;
  own.set(POLE, { ...pole, radius, angleDeg });
  const origin = context.ahead.toProgram(pole.origin);
  const to = motion.axisTarget(from);
  to[first] = origin[first] + radius * Math.cos(radians(angleDeg));
  to[second] = origin[second] + radius * Math.sin(radians(angleDeg));
  return to;
}

export const POLE_CODES = [
  defineCode("G15", { group: "transform", run: ({ own }) => own.set(POLE, undefined) }),
  dataCode("G16", {}, (context) => {
    const origin = [...context.ahead.toMachine(context.motion.target())];
    context.own.set(POLE, { radius: 0, angleDeg: 0, ...context.own.get(POLE), origin });
  }),
];
