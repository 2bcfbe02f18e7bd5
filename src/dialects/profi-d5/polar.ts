// G16: X is a radius and Y an angle, about the place where it was given.
import { type CodeContext, defineCode, Fault, type Position, radians, slot } from "../kit.ts";

type Polar = { x: number; y: number; radius: number; angleDeg: number };

const POLAR = slot<Polar>("job", "polar");

export const POLAR_CODES = [
  defineCode("G15", { group: "transform", excludes: "polar", run: ({ own }) => own.set(POLAR, undefined) }),
  defineCode("G16", {
    group: "transform",
    excludes: "polar",
    run: ({ own, motion }) => own.set(POLAR, { x: motion.point[0], y: motion.point[1], radius: 0, angleDeg: 0 }),
  }),
];

/** Undefined outside polar mode, and for a line that leaves X and Y alone. */
export function polarTarget(context: CodeContext): Position | undefined {
  const { words, modes, motion, own } = context;
  const polar = own.get(POLAR);
  if (!polar || !(words.has("XY") || modes.motion === "G2" || modes.motion === "G3")) return undefined;
  if (modes.motion !== "G0" && modes.motion !== "G1") {
    throw new Fault("polar", `only G0 and G1 may move X and Y in polar mode, not ${modes.motion}`, {
      remedy: "End it with G15 first.",
    });
  }
  const next = (last: number, word: number | undefined, unit: number): number =>
    word === undefined ? last : word * unit + (modes.distance === "incremental" ? last : 0);
  const [radius, angleDeg] = [next(polar.radius, words.X, motion.unit), next(polar.angleDeg, words.Y, 1)];
  own.set(POLAR, { ...polar, radius, angleDeg });
  const angle = radians(angleDeg);
  return motion
    .axisTarget()
    .with(0, polar.x + radius * Math.cos(angle))
    .with(1, polar.y + radius * Math.sin(angle));
}
