import type { Piece } from "./piece.ts";

/** What a fit must meet at one end, per axis. A smooth end has its slope and bend given too. */
export class End {
  smooth = false;
  readonly point: Float64Array;
  readonly slope: Float64Array;
  readonly bend: Float64Array;

  constructor(axes: number) {
    this.point = new Float64Array(axes);
    this.slope = new Float64Array(axes);
    this.bend = new Float64Array(axes);
  }

  /** Meets `piece` smoothly at `s`. */
  meet(piece: Piece, s: number): void {
    this.smooth = true;
    for (let axis = 0; axis < this.point.length; axis++) {
      this.point[axis] = piece.position(axis, s);
      this.slope[axis] = piece.slope(axis, s);
      this.bend[axis] = piece.bend(axis, s);
    }
  }
}
