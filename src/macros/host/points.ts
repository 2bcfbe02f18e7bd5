// Between the kernel's positions and moves, and those of the public API.
import * as z from "zod";
import { AXES, PLANE_AXES, type Point, type Position, toPosition } from "../../kernel/axes.ts";
import type { Move } from "../../kernel/commands.ts";
import { Fault } from "../../kernel/problem.ts";
import { point } from "./calls/define.ts";
import { publicPosition } from "./public.ts";
import type { Site } from "./site.ts";

const DEGREES = 180 / Math.PI;
const ARC_TOLERANCE_MM = 0.05;
const MAX_PIECES = 100_000;

export const named = (site: Site, position: Position): Point => publicPosition(site.interpreter.settings, position);

/** `given` over `rest`. An axis that the machine lacks is refused. */
export function unnamed(site: Site, given: Point, rest: Position): Position {
  const lacking = AXES.find((axis) => given[axis] !== undefined && !site.interpreter.settings.axes[axis]);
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
    plane: z.enum(["XY", "ZX", "YZ"]),
    center: point,
    sweepDeg: z.number(),
  }),
]);

type PublicMove = z.output<typeof moveSchema>;

export function publicMove(site: Site, move: Move, start: Position): PublicMove {
  const [from, to] = [named(site, start), named(site, move.to)];
  if (move.type === "rapid") return { type: "rapid", from, to };
  if (move.type === "feed") return { type: "feed", from, to, feed: move.feed };
  const [first, second] = PLANE_AXES[move.plane];
  const center = { [AXES[first]]: move.center[0], [AXES[second]]: move.center[1] };
  return { type: "arc", from, to, feed: move.feed, plane: move.plane, center, sweepDeg: move.sweep * DEGREES };
}

/** An arc in polar form about its centre. Throws if its sweep does not lead to its end. */
function polar(arc: PublicMove & { type: "arc" }, from: Position, to: Position) {
  const [u, v] = PLANE_AXES[arc.plane];
  const [cu, cv] = [arc.center[AXES[u]], arc.center[AXES[v]]];
  if (cu === undefined || cv === undefined) {
    throw new Fault("argument", `the centre of an arc in ${arc.plane} needs ${AXES[u]} and ${AXES[v]}`);
  }
  const [startRadius, endRadius] = [from, to].map((end) => Math.hypot(end[u] - cu, end[v] - cv));
  const startAngle = Math.atan2(from[v] - cv, from[u] - cu);
  const sweep = arc.sweepDeg / DEGREES;
  const [cos, sin] = [Math.cos(startAngle + sweep), Math.sin(startAngle + sweep)];
  const missMm = Math.hypot(cu + endRadius * cos - to[u], cv + endRadius * sin - to[v]);
  return { u, v, cu, cv, startRadius, endRadius, startAngle, sweep, missMm };
}

/** A move that a tap gave in place of `original`, as the kernel's. */
export function kernelMove(site: Site, given: PublicMove, from: Position, original: Move): Move {
  const { line, block, blend, overrides, unholdable } = original;
  const base = { line, block, blend, overrides, ...(unholdable && { unholdable }), to: unnamed(site, given.to, from) };
  if (given.type === "rapid") return { ...base, type: "rapid" };
  const feedAtRpm = original.type === "rapid" ? undefined : original.feedAtRpm;
  const cut = { ...base, feed: given.feed, ...(feedAtRpm && { feedAtRpm }) };
  if (given.type === "feed") {
    return { ...cut, type: "feed", ...(original.type === "feed" && original.sync && { sync: original.sync }) };
  }
  const { cu, cv, startRadius, endRadius, sweep, missMm } = polar(given, from, base.to);
  const spiralMm = Math.max(ARC_TOLERANCE_MM, startRadius / 1000);
  if (sweep === 0 || missMm > ARC_TOLERANCE_MM || Math.abs(endRadius - startRadius) > spiralMm) {
    const remedy = "An arc starts where the move before it ends. To bend one out of shape, use m.split first.";
    throw new Fault("arc", "the arc's centre and sweep do not lead from its start to its end", { remedy });
  }
  return { ...cut, type: "arc", plane: given.plane, center: [cu, cv], sweep };
}

export function split(site: Site, move: PublicMove, maxLengthMm: number): PublicMove[] {
  const from = toPosition(move.from ?? move.to);
  const to = toPosition(move.to, from);
  const arc = move.type === "arc" ? polar(move, from, to) : null;
  let count = Math.hypot(to[0] - from[0], to[1] - from[1], to[2] - from[2]) / maxLengthMm;
  if (arc) {
    const radius = Math.max(arc.startRadius, arc.endRadius);
    const normal = 3 - arc.u - arc.v;
    const chordAngle = 2 * Math.acos(Math.max(0, 1 - site.interpreter.settings.motion.tolerance_mm / radius));
    count = Math.max(
      Math.hypot(radius * arc.sweep, to[normal] - from[normal]) / maxLengthMm,
      Math.abs(arc.sweep) / chordAngle,
    );
  }
  count = Math.max(1, Math.ceil(count - 1e-9));
  if (count > MAX_PIECES) throw new Fault("too-large", `m.split would make over ${MAX_PIECES} pieces`);
  const at = (piece: number): Point => {
    if (piece === 0 || piece === count) return named(site, piece ? to : from);
    const share = piece / count;
    const position = from.map((start, i) => start + (to[i] - start) * share);
    if (arc) {
      const radius = arc.startRadius + (arc.endRadius - arc.startRadius) * share;
      position[arc.u] = arc.cu + radius * Math.cos(arc.startAngle + arc.sweep * share);
      position[arc.v] = arc.cv + radius * Math.sin(arc.startAngle + arc.sweep * share);
    }
    return named(site, position);
  };
  const kind = move.type === "rapid" ? { type: move.type } : { type: "feed" as const, feed: move.feed };
  return Array.from({ length: count }, (_, piece) => ({ ...kind, from: at(piece), to: at(piece + 1) }));
}
