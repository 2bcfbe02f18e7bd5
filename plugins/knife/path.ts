// The direction of a move in XY.
import type { Axis, ProgrammedMove } from "toolpost";

const DEGREES = 180 / Math.PI;
/** Less than this is no travel, and has no direction. */
const NOISE_MM = 1e-4;

type Arc = ProgrammedMove & { type: "arc" };

const radiusOf = ({ from, center }: Arc): number => Math.hypot(from.X - (center.X ?? 0), from.Y - (center.Y ?? 0));
const bearingOf = ({ from, center }: Arc): number => Math.atan2(from.Y - (center.Y ?? 0), from.X - (center.X ?? 0));

export function lengthOf(move: ProgrammedMove): number {
  if (move.type === "arc") return (radiusOf(move) * Math.abs(move.sweepDeg)) / DEGREES;
  return Math.hypot(move.to.X - move.from.X, move.to.Y - move.from.Y);
}

export const travels = (move: ProgrammedMove): boolean => lengthOf(move) > NOISE_MM;

/** Where a move heads as it starts, anticlockwise from +X, and by how much that changes along it. */
export function headingOf(move: ProgrammedMove): { startDeg: number; turnDeg: number } {
  if (move.type === "arc")
    return { startDeg: bearingOf(move) * DEGREES + 90 * Math.sign(move.sweepDeg), turnDeg: move.sweepDeg };
  return { startDeg: Math.atan2(move.to.Y - move.from.Y, move.to.X - move.from.X) * DEGREES, turnDeg: 0 };
}

/** A move in two, parted at a share of its length. */
export function part(move: ProgrammedMove, share: number): ProgrammedMove[] {
  const middle = { ...move.from };
  for (const axis of Object.keys(middle) as Axis[]) middle[axis] += (move.to[axis] - move.from[axis]) * share;
  if (move.type !== "arc")
    return [
      { ...move, to: middle },
      { ...move, from: middle },
    ];
  const angle = bearingOf(move) + (move.sweepDeg * share) / DEGREES;
  middle.X = (move.center.X ?? 0) + radiusOf(move) * Math.cos(angle);
  middle.Y = (move.center.Y ?? 0) + radiusOf(move) * Math.sin(angle);
  return [
    { ...move, to: middle, sweepDeg: move.sweepDeg * share },
    { ...move, from: middle, sweepDeg: move.sweepDeg * (1 - share) },
  ];
}

/** The angle that points as `angle` does, and is nearest to `near`. */
export const nearestTurn = (angle: number, near: number): number => angle + 360 * Math.round((near - angle) / 360);
