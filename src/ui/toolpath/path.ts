import { type Box, type Camera, vector } from "./camera.ts";

export const RAPID = 0;

/** The tool's tip in machine coordinates; a point's kind and line are those of the move that ends there. */
export interface Path {
  points: Float32Array;
  kinds: Uint8Array;
  lines?: Uint32Array;
}

export const COLOR_NAMES = ["cut", "rapid", "done", "grid", "limit", "tool"] as const;
export type Colors = Record<(typeof COLOR_NAMES)[number], string>;

/** Draws a whole path, with the moves before point `done` in their own colour. */
export interface Painter {
  readonly canvas: HTMLCanvasElement;
  paint(path: Path | null, camera: Camera, done: number, colors: Colors): void;
  dispose(): void;
}

export function decodePath(buffer: ArrayBuffer): Path {
  const [count] = new Uint32Array(buffer, 0, 1);
  return {
    points: new Float32Array(buffer, 4, 3 * count),
    lines: new Uint32Array(buffer, 4 + 12 * count, count),
    kinds: new Uint8Array(buffer, 4 + 16 * count, count),
  };
}

/** Of the cuts, since rapids to a tool change would leave the part a speck; of everything if there are none. */
export function boundsOf({ points, kinds }: Path): Box | null {
  const cuts = kinds.some((kind, point) => point > 0 && kind !== RAPID);
  const [min, max] = [Array(3).fill(Number.POSITIVE_INFINITY), Array(3).fill(Number.NEGATIVE_INFINITY)];
  for (let point = 0; point < kinds.length; point++) {
    if (cuts && (point === 0 || kinds[point] === RAPID) && (kinds[point + 1] ?? RAPID) === RAPID) continue;
    for (let axis = 0; axis < 3; axis++) {
      min[axis] = Math.min(min[axis], points[3 * point + axis]);
      max[axis] = Math.max(max[axis], points[3 * point + axis]);
    }
  }
  return kinds.length > 1 ? { min: vector((axis) => min[axis]), max: vector((axis) => max[axis]) } : null;
}
