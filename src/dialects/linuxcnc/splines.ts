import { type CodeContext, defineCode, Fault, inPlane, optional, type Pair, refuseMachineFrame, slot } from "../kit.ts";

function checkSpline(context: CodeContext, code: string): void {
  const { modes, words, compensation } = context;
  refuseMachineFrame(context);
  compensation.refuse("a spline");
  context.motion.refuseParallelPlane("a spline");
  if (modes.plane !== "XY" || words.has("ZABCUVW"))
    throw new Fault("spline", `${code} needs G17, and moves only X and Y`);
}

/** A point of a Bézier curve, by repeated interpolation. */
function bezier(points: Pair[], t: number): Pair {
  if (points.length === 1) return points[0];
  const between = points
    .slice(1)
    .map(([x, y], i): Pair => [points[i][0] * (1 - t) + x * t, points[i][1] * (1 - t) + y * t]);
  return bezier(between, t);
}

function follow({ motion }: CodeContext, at: (share: number) => Pair, pieces?: number): void {
  const rest = motion.point.slice(2);
  motion.curve((share) => [...at(share), ...rest], { pieces });
}

/** A Bézier curve from the programmed point, by way of the points that steer it, to the last point. */
function followBezier(context: CodeContext, ...points: Pair[]): void {
  const all = [inPlane(context.motion.point, "XY"), ...points];
  follow(context, (t) => bezier(all, t));
}

/** The P and Q of the last G5, which the next one may go on from. */
const SPLINE_END = slot<number[]>("job", "splineEnd");

function cubic(context: CodeContext): void {
  const { words, motion, own } = context;
  checkSpline(context, "G5");
  const [[x, y], [endX, endY], { unit }] = [motion.point, motion.target(), motion];
  const last = words.motionBefore === "G5" ? own.get(SPLINE_END) : undefined;
  const [i, j] = last && !words.has("IJ") ? [-last[0], -last[1]] : [words.need("I") * unit, words.need("J") * unit];
  const [p, q] = [words.need("P") * unit, words.need("Q") * unit];
  followBezier(context, [x + i, y + j], [endX + p, endY + q], [endX, endY]);
  own.set(SPLINE_END, [p, q]);
}

function quadratic(context: CodeContext): void {
  const { words, motion } = context;
  checkSpline(context, "G5.1");
  const [[x, y], [endX, endY], { I = 0, J = 0 }] = [motion.point, motion.target(), words];
  if (I === 0 && J === 0) throw new Fault("missing-word", "G5.1 needs its control point, I and J");
  followBezier(context, [x + I * motion.unit, y + J * motion.unit], [endX, endY]);
}

interface Nurbs {
  order: number;
  /** X, Y and weight. */
  points: number[][];
}

const OPEN_NURBS = slot<Nurbs>("call", "nurbs");

/** De Boor's algorithm, on uniform knots clamped at both ends. */
function nurbsPoint({ order, points }: Nurbs, share: number): Pair {
  const spans = points.length - order + 1;
  const knot = (index: number) => Math.min(spans, Math.max(0, index - order + 1));
  const u = share * spans;
  const first = Math.min(spans - 1, Math.floor(u));
  const row = points.slice(first, first + order).map(([x, y, weight]) => [x * weight, y * weight, weight]);
  for (let level = 1; level < order; level++) {
    for (let i = order - 1; i >= level; i--) {
      const [from, to] = [knot(first + i), knot(first + i + order - level)];
      const t = (u - from) / (to - from);
      row[i] = row[i].map((value, k) => row[i - 1][k] * (1 - t) + value * t);
    }
  }
  const [x, y, weight] = row[order - 1];
  return [x / weight, y / weight];
}

function addControlPoint(context: CodeContext): void {
  const { words, motion, own } = context;
  checkSpline(context, "G5.2");
  const open = words.motionBefore === "G5.2" ? own.get(OPEN_NURBS) : undefined;
  const nurbs = open ?? { order: 3, points: [[motion.point[0], motion.point[1], 1]] };
  const { P: weight = 1 } = words;
  if (!(weight > 0)) throw new Fault("bad-value", "the weight P of a control point must be above zero");
  nurbs.order = Math.max(3, words.whole("L", 1, 20, nurbs.order));
  if (words.has("XY")) motion.expect(nurbs.points.push([...motion.target().slice(0, 2), weight]));
  else if (!open) nurbs.points[0][2] = weight;
  own.set(OPEN_NURBS, nurbs);
}

function endNurbs(context: CodeContext): void {
  const { own } = context;
  const nurbs = context.words.motionBefore === "G5.2" ? own.get(OPEN_NURBS) : undefined;
  if (!nurbs) throw new Fault("spline", "G5.3 has no G5.2 before it");
  const { order, points } = nurbs;
  if (points.length < order)
    throw new Fault("spline", `a NURBS curve of order ${order} needs at least ${order} control points`);
  follow(context, (share) => nurbsPoint(nurbs, share), 2 * points.length);
  own.set(OPEN_NURBS, undefined);
}

/** Refuses to go on to something else while a curve's control points are still being gathered. */
export function refuseOpenNurbs({ modes }: CodeContext): void {
  if (modes.motion === "G5.2") throw new Fault("spline", "the curve that G5.2 began has not been closed with G5.3");
}

export const SPLINE_CODES = [
  defineCode("G5", { group: "motion", takes: { ...optional("IJ"), P: "required", Q: "required" }, run: cubic }),
  defineCode("G5.1", { group: "motion", takes: optional("IJ"), run: quadratic }),
  defineCode("G5.2", { group: "motion", takes: optional("PL"), run: addControlPoint }),
  defineCode("G5.3", { group: "motion", run: endNurbs }),
];
