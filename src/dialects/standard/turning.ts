// Roughing and finishing a turned profile, from the programmed point, which is at a corner of the stock.
//
// Roughing works in its own frame: `s` runs the way the tool cuts, and `h` is the height above the profile's side.
// The profile is then a function h(s), and each layer is the stretches of s over which that lies below the layer:
//
//      start  ______________________________
//             --------->   ------------>   |        A stretch that begins in the air is entered at a rapid.
//             ------->/--\ --------->/-----'        One behind a hump is a pocket: the tool feeds down into it
//             -------/    \_________/               along the profile, from the layer above, which is clear.
import type { CodeContext } from "../../kernel/for-dialects.ts";
import { inPlane, type Pair, withPair } from "../../values/geometry/arc.ts";
import { chordsOf, offsetContour } from "../../values/geometry/contour.ts";
import type { Piece } from "../../values/geometry/offset.ts";
import { Fault } from "../../values/problem.ts";

/** In mm, with X as a radius. A profile's points are Z and X. */
export interface Roughing {
  /** `Z` turns and `X` faces. */
  along: "Z" | "X";
  allowance: number;
  depth: number;
  retract: number;
  /** `open` leaves the pockets, and `pockets` cuts only those. */
  parts: "all" | "open" | "pockets";
}

const TOLERANCE = 0.001;
const EPSILON = 1e-6;

/** From Z and X to s and h, and back. `left` is 1 if greater h is to the left of the way the tool cuts. */
interface View {
  into(point: Pair): Pair;
  back(point: Pair): Pair;
  left: number;
}

function viewOf(profile: Piece[], start: Pair, along: "Z" | "X"): View | undefined {
  const [s, h] = along === "Z" ? [0, 1] : [1, 0];
  const points = chordsOf(profile, TOLERANCE);
  const forward = Math.sign(points[points.length - 1][s] - points[0][s]);
  const furthest = points.reduce((a, b) => (Math.abs(b[h] - start[h]) > Math.abs(a[h] - start[h]) ? b : a));
  const up = Math.sign(start[h] - furthest[h]);
  if (!forward || !up || points.some((point, i) => i > 0 && forward * (point[s] - points[i - 1][s]) < -TOLERANCE))
    return undefined;
  return {
    into: (point) => [forward * point[s], up * point[h]],
    back: ([a, b]) => (along === "Z" ? [forward * a, up * b] : [up * b, forward * a]),
    left: forward * up * (along === "Z" ? 1 : -1),
  };
}

/** The stock's corner in s and h. A start that is past the profile's first point is drawn back level with it. */
function cornerOf(view: View, start: Pair, profile: Piece[]): Pair {
  const [s, h] = view.into(start);
  return [Math.min(s, view.into(profile[0].from)[0]), h];
}

function moveTo({ motion }: CodeContext, kind: "rapid" | "feed", point: Pair): void {
  motion[kind](withPair(motion.point, "ZX", point));
}

function followContour(context: CodeContext, contour: Piece[]): void {
  const { motion } = context;
  for (const { to, arc } of contour) {
    if (arc) motion.arc({ to: withPair(motion.point, "ZX", to), plane: "ZX", ...arc });
    else moveTo(context, "feed", to);
  }
}

/** The runs of a line of points that lie below `level`, each with its ends on that level where it crosses it. */
function runsBelow(points: Pair[], level: number): Pair[][] {
  const runs: Pair[][] = [];
  points.forEach(([s, h], i) => {
    const [lastS, lastH] = points[i - 1] ?? [s, Infinity];
    const [below, wasBelow] = [h < level - EPSILON, lastH < level - EPSILON];
    const crossing: Pair[] =
      i > 0 && below !== wasBelow ? [[lastS + ((s - lastS) * (level - lastH)) / (h - lastH), level]] : [];
    if (below && !wasBelow) runs.push([]);
    if (below || wasBelow) runs[runs.length - 1].push(...crossing, ...(below ? [[s, h] as const] : []));
  });
  return runs;
}

class Layers {
  private readonly context: CodeContext;
  private readonly view: View;
  private readonly spec: Roughing;
  /** The stock's corner, and the s at which the profile begins: before that there is only air. */
  private readonly corner: Pair;
  private readonly airEnd: number;

  constructor(context: CodeContext, view: View, spec: Roughing, corner: Pair, airEnd: number) {
    this.context = context;
    this.view = view;
    this.spec = spec;
    this.corner = corner;
    this.airEnd = airEnd;
  }

  go(kind: "rapid" | "feed", ...points: Pair[]): void {
    for (const point of points) moveTo(this.context, kind, this.view.back(point));
  }

  get at(): Pair {
    return this.view.into(inPlane(this.context.motion.point, "ZX"));
  }

  /** Comes to a point of the profile from above, by way of a height that is clear. */
  descend(to: Pair, clear: number): void {
    const height = Math.max(clear, this.at[1]);
    this.go("rapid", [this.at[0], height], [to[0], height]);
    this.go("feed", to);
  }

  /** Cuts layer after layer of `region`, which is clear down to the layer above `top`. */
  cut(region: Pair[], top: number): void {
    const { depth, retract, parts } = this.spec;
    const pending = [{ region, level: top, clear: top + retract }];
    for (let job = pending.pop(); job; job = pending.pop()) {
      const [run, ...later] = runsBelow(job.region, job.level);
      if (!run) continue;
      const [first, last] = [run[0], run[run.length - 1]];
      if (later.length > 0) pending.push({ ...job, region: job.region.filter(([s]) => s >= last[0]) });
      const open = first[0] <= this.airEnd + EPSILON;
      const cuts = parts === "all" || open === (parts === "open");
      if (cuts) this.pass(job.region, first, last[0], open, job.clear);
      if (cuts || open)
        pending.push({ region: run, level: job.level - depth, clear: cuts ? job.level + retract : job.clear });
    }
  }

  private pass(region: Pair[], first: Pair, end: number, open: boolean, clear: number): void {
    const { retract } = this.spec;
    const [start, level] = first;
    if (open) this.go("rapid", first);
    else {
      const before = region.filter(([s, h]) => s <= start && h > level);
      const crest = before.findLastIndex((point, i) => i === 0 || before[i - 1][1] < point[1] - EPSILON);
      const [from = first, ...slope] = before.slice(crest);
      this.descend(from, from[1] > clear ? this.corner[1] + retract : clear);
      this.go("feed", ...slope, first);
    }
    this.go("feed", [end, level]);
    const back = Math.min(retract, (end - start) / 2);
    this.go("rapid", [end - back, level + back], [start + back, level + back]);
    if (open) this.go("rapid", first);
  }
}

/** Takes off all but the allowance in layers, then follows what is left, and ends at the stock's edge. */
export function roughProfile(context: CodeContext, profile: Piece[], spec: Roughing): void {
  const start = inPlane(context.motion.point, "ZX");
  const view = viewOf(profile, start, spec.along);
  if (!view) throw new Fault("contour", `the profile must run one way along ${spec.along}, without turning back`);
  if (!(spec.depth > 0) || spec.retract < 0)
    throw new Fault("bad-value", "the depth of cut must be above zero, and the retract not below");
  const contour = offsetContour(profile, view.left * spec.allowance);
  const [corner, points] = [cornerOf(view, start, profile), chordsOf(contour, TOLERANCE).map(view.into)];
  const [first, last] = [points[0], points[points.length - 1]];

  context.motion.expect((5 * (corner[1] - Math.min(...points.map(([, h]) => h)))) / spec.depth);
  const edge: Pair = [last[0], Math.max(corner[1], last[1])];
  const layers = new Layers(context, view, spec, corner, first[0]);
  layers.go("rapid", corner);
  layers.cut([[Math.min(corner[0], first[0]), corner[1]], ...points, edge], corner[1]);
  const top = Math.max(corner[1], ...points.map(([, h]) => h)) + spec.retract;
  if (layers.at[0] > first[0] + EPSILON) layers.go("rapid", [layers.at[0], top], [corner[0], top], corner);
  layers.go("rapid", first);
  if (spec.parts === "open") layers.go("feed", ...withoutPockets(points));
  else followContour(context, contour);
  layers.go("feed", [last[0], Math.max(edge[1], layers.at[1])]);
}

/** The line that never goes down again. */
function withoutPockets(points: Pair[]): Pair[] {
  let height = -Infinity;
  return points.flatMap(([s, h], i): Pair[] => {
    if (h < height) return i === points.length - 1 ? [[s, height]] : [];
    const [lastS, lastH] = points[i - 1] ?? [s, h];
    const rejoins: Pair[] = lastH < height ? [[lastS + ((s - lastS) * (height - lastH)) / (h - lastH), height]] : [];
    height = h;
    return [...rejoins, [s, h]];
  });
}

/** Follows the profile once for each allowance, coming back to the programmed point between passes. */
export function finishProfile(context: CodeContext, profile: Piece[], allowances: readonly number[]): void {
  const start = inPlane(context.motion.point, "ZX");
  const view = viewOf(profile, start, "Z") ?? viewOf(profile, start, "X");
  if (!view) throw new Fault("contour", "the profile must run one way along Z or along X, without turning back");
  const corner = cornerOf(view, start, profile);
  allowances.forEach((allowance, pass) => {
    const contour = offsetContour(profile, view.left * allowance);
    if (pass > 0) {
      // Straight back might cross the part.
      const top = Math.max(corner[1], ...chordsOf(contour, TOLERANCE).map((point) => view.into(point)[1]));
      moveTo(context, "rapid", view.back([view.into(inPlane(context.motion.point, "ZX"))[0], top]));
      moveTo(context, "rapid", view.back([corner[0], top]));
    }
    moveTo(context, "rapid", view.back(corner));
    moveTo(context, "rapid", contour[0].from);
    followContour(context, contour);
  });
}
