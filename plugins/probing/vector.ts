export const AXES = ["X", "Y", "Z"] as const;
export type LinearAxis = (typeof AXES)[number];
export type Side = "X" | "Y";
export type Vector = Record<LinearAxis, number>;

export const ZERO: Vector = { X: 0, Y: 0, Z: 0 };
export const DOWN: Vector = { X: 0, Y: 0, Z: -1 };

export const along = (axis: LinearAxis, length = 1): Vector => ({ ...ZERO, [axis]: length });
export const across = (side: Side): Side => (side === "X" ? "Y" : "X");

/** `from`, moved by `times` the `step`. */
export const plus = (from: Vector, step: Vector, times = 1): Vector => ({
  X: from.X + step.X * times,
  Y: from.Y + step.Y * times,
  Z: from.Z + step.Z * times,
});

export const minus = (a: Vector, b: Vector): Vector => plus(a, b, -1);
export const dot = (a: Vector, b: Vector): number => a.X * b.X + a.Y * b.Y + a.Z * b.Z;
export const lengthOf = (vector: Vector): number => Math.sqrt(dot(vector, vector));
export const unit = (vector: Vector): Vector => plus(ZERO, vector, 1 / lengthOf(vector));
