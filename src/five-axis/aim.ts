// From a direction of the tool to the angles of the rotary axes.
//
// Of two axes, the one nearer the tool tilts it away from the other, which then swings it round. Every direction is
// reached in two ways, one on each side: tilt forwards, or tilt backwards and swing half a turn. At the pole, where the
// tool lies along the swinging axis, any swing will do. A cut stays on its side, and changes it only through the pole;
// it passes the pole without swinging, and leaves it by swinging first.

import type { MachineSettings } from "../kernel/for-dialects.ts";
import { AXES, type Position } from "../values/axes.ts";
import { cross, degrees, dot, radians, unit, type Vector } from "../values/geometry/affine.ts";
import { Fault } from "../values/problem.ts";
import { between, type Linkage, norm, type Rotary, scaled, sum, turned } from "./linkage.ts";

/** How the rotary axes go to a new direction. Only their angles count in these positions. */
export interface Turn {
  /** Where they go first, with the tool still at the pole. */
  swing: Position | null;
  to: Position;
}

const UP: Vector = [0, 0, 1];
/** Directions this close, in radians, are one. */
const POLE = radians(0.002);

const across = (v: Vector, axis: Vector) => sum(v, axis, -dot(v, axis));
const angleOf = (a: Vector, b: Vector) => Math.atan2(norm(cross(a, b)), dot(a, b));
const liesAlong = (v: Vector, axis: Vector) => norm(cross(v, axis)) < POLE;
const nearest = (angle: number, to: number) => Number((angle - 360 * Math.round((angle - to) / 360)).toFixed(11)) + 0;

/** The reading of an axis that takes `from` to `to`, nearest to the one in `near`. */
function angleTo({ index, direction, zeroDeg }: Rotary, from: Vector, to: Vector, near: Position): number {
  if (liesAlong(to, direction)) return near[index];
  const [a, b] = [across(from, direction), across(to, direction)];
  return nearest(zeroDeg + degrees(Math.atan2(dot(cross(a, b), direction), dot(a, b))), near[index]);
}

/** The angles on one side that come nearest to `aim`. */
function solve({ rotaries }: Linkage, aim: Vector, side: number, near: Position): Position {
  const [swing, tilt] = rotaries;
  if (!swing) return near;
  if (!tilt) return near.with(swing.index, angleTo(swing, UP, aim, near));
  // The tilted tool lies on a cone about each axis, and so where the two cones cross.
  const [n, m] = [swing.direction, tilt.direction];
  const goal = liesAlong(aim, n) ? scaled(n, Math.sign(dot(aim, n))) : aim;
  const [slant, p, q] = [dot(n, m), dot(goal, n), dot(UP, m)];
  const foot = scaled(sum(scaled(n, p - slant * q), m, q - slant * p), 1 / (1 - slant * slant));
  const tilted = sum(foot, unit(cross(n, m)), side * Math.sqrt(Math.max(0, 1 - dot(foot, foot))));
  return near.with(tilt.index, angleTo(tilt, UP, tilted, near)).with(swing.index, angleTo(swing, tilted, goal, near));
}

function sideOf({ rotaries: [swing, tilt] }: Linkage, angles: Position): number {
  if (!tilt) return 1;
  const tilted = turned(UP, tilt.direction, angles[tilt.index] - tilt.zeroDeg);
  return dot(tilted, cross(swing.direction, tilt.direction)) < 0 ? -1 : 1;
}

/** Whether the shortest way between two directions goes through a pole of this axis. */
function passesPole(from: Vector, to: Vector, axis: Vector): boolean {
  const normal = cross(from, to);
  const opposite = dot(across(from, axis), across(to, axis)) < 0;
  return opposite && norm(normal) > 0 && Math.abs(dot(normal, axis)) < POLE * norm(normal);
}

/** Both ways to a direction, the one that swings less first. */
export function anglesFor(linkage: Linkage, direction: Vector, near: Position): Position[] {
  const aim = unit(direction);
  const ways = [1, -1].map((side) => solve(linkage, aim, side, near));
  const swing = linkage.rotaries[0]?.index;
  if (angleOf(linkage.toolAxis(ways[0]), aim) > 2 * POLE) {
    const shown = aim.map((value) => Number(value.toFixed(4))).join(", ");
    throw new Fault("out-of-reach", `no position of the rotary axes points the tool along (${shown})`, {
      remedy: "Check the direction, and the axes under [kinematics] in profile.toml.",
    });
  }
  const cost = (way: Position) => Math.abs(way[swing] - near[swing]) - 1e-6 * way[linkage.rotaries.at(-1)?.index ?? 0];
  return swing === undefined ? ways : ways.sort((a, b) => cost(a) - cost(b));
}

/** The same angles, by whole turns, inside the travel; undefined if they cannot be. */
function withinTravel(linkage: Linkage, angles: Position, axes: MachineSettings["axes"]): Position | undefined {
  let result = angles;
  for (const { index } of linkage.rotaries) {
    const { min = 0, max = 0, roll_over } = axes[AXES[index]] ?? {};
    const fits = (angle: number) => roll_over || (angle >= min - 1e-6 && angle <= max + 1e-6);
    const angle = [0, -360, 360].map((turn) => angles[index] + turn).find(fits);
    if (angle === undefined) return undefined;
    result = result.with(index, angle);
  }
  return result;
}

/**
 * How to point the tool along `direction`, in table coordinates. Unless it is `cutting`, the tool may go the long way
 * or change sides to stay within the travel; a cut that would have to is left for the soft limits to refuse.
 */
export function turnTo(
  linkage: Linkage,
  from: Position,
  direction: Vector,
  options: { axes: MachineSettings["axes"]; cutting: boolean },
): Turn {
  const [start, aim] = [linkage.toolAxis(from), unit(direction)];
  const ways = anglesFor(linkage, aim, from);
  const [swing, tilt] = linkage.rotaries;
  if (!tilt) {
    const to = (options.cutting ? undefined : withinTravel(linkage, ways[0], options.axes)) ?? ways[0];
    return { swing: null, to };
  }
  const fromPole = liesAlong(start, swing.direction);
  const meridian = fromPole || liesAlong(aim, swing.direction) || passesPole(start, aim, swing.direction);
  if (!meridian && sideOf(linkage, ways[0]) !== sideOf(linkage, from)) ways.reverse();
  const fitting = fromPole || !options.cutting ? ways.map((way) => withinTravel(linkage, way, options.axes)) : [];
  const to = fitting.find((way) => way) ?? ways[0];
  const swung = fromPole && to[swing.index] !== from[swing.index] ? from.with(swing.index, to[swing.index]) : null;
  return { swing: swung, to };
}

/**
 * The angles on the way that keeps the tool in the plane of its first and last directions. Null where even angles do
 * that already, as through the pole, and where nothing can, as on the long way round.
 */
export function wayInPlane(linkage: Linkage, from: Position, to: Position): ((share: number) => Position) | null {
  const [swing, tilt] = linkage.rotaries;
  const [start, aim, side] = [linkage.toolAxis(from), linkage.toolAxis(to), sideOf(linkage, from)];
  const angle = angleOf(start, aim);
  if (angle > radians(179)) {
    throw new Fault("bad-value", "the tool turns by half a turn, so there is no one plane to keep it in", {
      remedy: "Split the move in two.",
    });
  }
  if (!tilt || angle < POLE || side !== sideOf(linkage, to)) return null;
  const atPole = liesAlong(start, swing.direction) || liesAlong(aim, swing.direction);
  if (atPole || Math.abs(to[swing.index] - from[swing.index]) >= 180) return null;
  const normal = unit(cross(start, aim));
  return (share) => solve(linkage, turned(start, normal, degrees(angle) * share), side, between(from, to, share));
}
