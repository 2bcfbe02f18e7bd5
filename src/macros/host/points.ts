// Between the kernel's positions and moves, and those of the public API.
import * as z from "zod";
import { AXES, PLANE_AXES, type Point, type Position, toPosition } from "../../values/axes.ts";
import { type ArcShape, arcLength, chordCount, distance, inPlane, pointOnArc } from "../../values/geometry/arc.ts";
import type { Move } from "../../values/moves.ts";
import { Fault } from "../../values/problem.ts";
import { planeSchema, pointSchema as point } from "../../values/schemas.ts";
import type { Environment } from "./environment.ts";
import { publicPosition } from "./public.ts";

const DEGREES = 180 / Math.PI;
const ARC_TOLERANCE_MM = 0.05;
const MAX_PIECES = 100_000;

export const named = (env: Environment, position: Position) => publicPosition(env.interpreter.settings, position);

/** `given` over `rest`. An axis that the machine lacks is refused. */
export function unnamed(env: Environment, given: Point, rest: Position): Position {
  const lacking = AXES.find((axis) => given[axis] !== undefined && !env.interpreter.settings.axes[axis]);
  if (lacking) throw new Fault("no-axis", `the machine has no ${lacking} axis`);
  return toPosition(given, rest);
}

const feed = z.number().positive();
const ends = { from: point.optional(), to: point };

/** Not strict, so that `{ ...move, type: "rapid" }` is a move. */
export const moveSchema = z.discriminatedUnion("type", [
  z.object({ ...ends, type: z.literal("rapid") }),
  z.object({ ...ends, type: z.literal("feed"), feed }),
  z.object({
    ...ends,
    type: z.literal("arc"),
    feed,
    plane: planeSchema,
    center: point,
    sweepDeg: z.number(),
  }),
]);

type PublicMove = z.output<typeof moveSchema>;

export function publicMove(env: Environment, move: Move, start: Position): PublicMove {
  const [from, to] = [named(env, start), named(env, move.to)];
  if (move.type === "rapid") return { type: "rapid", from, to };
  if (move.type === "feed") return { type: "feed", from, to, feed: move.feed };
  const [first, second] = PLANE_AXES[move.plane];
  const center = { [AXES[first]]: move.center[0], [AXES[second]]: move.center[1] };
  return { type: "arc", from, to, feed: move.feed, plane: move.plane, center, sweepDeg: move.sweep * DEGREES };
}

function shapeOf({ plane, center, sweepDeg }: PublicMove & { type: "arc" }, to: Position): ArcShape {
  const [first, second] = PLANE_AXES[plane].map((index) => AXES[index]);
  const [u, v] = [center[first], center[second]];
  if (u !== undefined && v !== undefined) return { to, plane, center: [u, v], sweep: sweepDeg / DEGREES };
  throw new Fault("argument", `the centre of an arc in ${plane} needs ${first} and ${second}`);
}

const radiusAt = (end: Position, { plane, center }: ArcShape): number => distance(inPlane(end, plane), center);

function isWhole(from: Position, arc: ArcShape): boolean {
  const radius = radiusAt(from, arc);
  const missMm = distance(inPlane(pointOnArc(from, arc, 1), arc.plane), inPlane(arc.to, arc.plane));
  const spiralMm = Math.abs(radiusAt(arc.to, arc) - radius);
  return arc.sweep !== 0 && missMm <= ARC_TOLERANCE_MM && spiralMm <= Math.max(ARC_TOLERANCE_MM, radius / 1000);
}

/** A move that a tap gave in place of `original`, as the kernel's. */
export function kernelMove(env: Environment, given: PublicMove, from: Position, original: Move): Move {
  const { line, block, blend, overrides, unholdable } = original;
  const base = { line, block, blend, overrides, ...(unholdable && { unholdable }), to: unnamed(env, given.to, from) };
  if (given.type === "rapid") return { ...base, type: "rapid" };
  const feedAtRpm = original.type === "rapid" ? undefined : original.feedAtRpm;
  const cut = { ...base, feed: given.feed, ...(feedAtRpm && { feedAtRpm }) };
  if (given.type === "feed") {
    return { ...cut, type: "feed", ...(original.type === "feed" && original.sync && { sync: original.sync }) };
  }
  const arc = shapeOf(given, base.to);
  if (isWhole(from, arc)) return { ...cut, type: "arc", ...arc };
  const remedy = "An arc starts where the move before it ends. To bend one out of shape, use m.split first.";
  throw new Fault("arc", "the arc's centre and sweep do not lead from its start to its end", { remedy });
}

export function split(env: Environment, move: PublicMove, maxLengthMm: number): PublicMove[] {
  const from = toPosition(move.from ?? move.to);
  const to = toPosition(move.to, from);
  const arc = move.type === "arc" ? shapeOf(move, to) : null;
  const lengthMm = arc ? arcLength(from, arc) : Math.hypot(to[0] - from[0], to[1] - from[1], to[2] - from[2]);
  const chords = arc ? chordCount(radiusAt(from, arc), arc.sweep, env.interpreter.settings.motion.tolerance_mm) : 1;
  const count = Math.max(chords, Math.ceil(lengthMm / maxLengthMm - 1e-9));
  if (count > MAX_PIECES) throw new Fault("too-large", `m.split would make over ${MAX_PIECES} pieces`);
  const between = (share: number): Position =>
    arc ? pointOnArc(from, arc, share) : from.map((start, i) => start + (to[i] - start) * share);
  const at = (piece: number): Point => named(env, piece === 0 ? from : piece === count ? to : between(piece / count));
  const kind = move.type === "rapid" ? { type: move.type } : { type: "feed" as const, feed: move.feed };
  return Array.from({ length: count }, (_, piece) => ({ ...kind, from: at(piece), to: at(piece + 1) }));
}
