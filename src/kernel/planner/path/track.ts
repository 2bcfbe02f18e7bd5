// The fitted path, as the timing sees it: a queue of measured pieces.
//
// A sharp corner is quickest taken as two motions that overlap: the one into it comes to rest at the very corner, but
// the one out of it starts a little earlier, and the machine follows their sum.
//
//        tail   corner                The tail and the head divide each axis's limits between them, so the sum keeps
//     ----====+                       to the limits whatever either does. Their jerk limits also say how far either can
//            \‖ head                  be from the corner at any moment, and the overlap is made short enough that one
//             |                       of them is always near enough for the sum to stay within the tolerance.
import type { AxisLimits } from "../limits.ts";
import { Ring } from "../ring.ts";
import type { Exit } from "./leg.ts";
import { Piece } from "./piece.ts";

/** A stretch shorter than this is not worth a piece of its own. */
const SLIVER = 1e-6;

export class Track {
  readonly pieces: Ring<Piece>;
  /** Where the last piece ends. */
  end = 0;
  private readonly limits: AxisLimits;
  /** The newest piece waits here until its exit, and at a corner the piece after it, is known. */
  private readonly waiting: Piece;
  private isWaiting = false;
  private cornerTolerance = 0;
  private readonly tailShares: Float64Array;
  private readonly headShares: Float64Array;

  constructor(limits: AxisLimits) {
    this.limits = limits;
    this.pieces = new Ring(() => new Piece(limits.count));
    this.waiting = new Piece(limits.count);
    this.tailShares = new Float64Array(limits.count);
    this.headShares = new Float64Array(limits.count);
  }

  clear(): void {
    this.pieces.clear();
    this.end = 0;
    this.isWaiting = false;
  }

  /** Adds the part of `curve` between two distances. */
  append(curve: Piece, start: number, end: number): void {
    const { waiting } = this;
    let rest = start;
    if (this.isWaiting && waiting.exit === "corner") rest = this.turnCorner(curve, start, end);
    else if (this.isWaiting) this.publish(waiting, waiting.start, waiting.end).measure(this.limits);
    waiting.cut(curve, rest, end);
    this.isWaiting = true;
  }

  /** Ends the last piece at rest. */
  finish(exit: Exit, tolerance: number): void {
    this.waiting.exit = exit;
    this.cornerTolerance = tolerance;
    if (exit === "stop") this.publishStop();
  }

  /** The index of the piece that covers the stretch just after `s` (direction 1) or just before it (−1). */
  find(s: number, direction: number): number {
    const { pieces } = this;
    let low = pieces.first;
    let high = pieces.end - 1;
    while (low < high) {
      const middle = low + ((high - low) >> 1);
      const { end } = pieces.at(middle);
      if (direction > 0 ? end <= s : end < s) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private publish(curve: Piece, start: number, end: number): Piece {
    const piece = this.pieces.push();
    piece.cut(curve, start, end);
    this.end = end;
    return piece;
  }

  private publishStop(): void {
    const piece = this.publish(this.waiting, this.waiting.start, this.waiting.end);
    piece.exit = "stop";
    piece.measure(this.limits);
    this.isWaiting = false;
  }

  /** Publishes the waiting piece with its tail, and the head of `next`. Gives where the rest of `next` starts. */
  private turnCorner(next: Piece, corner: number, end: number): number {
    const { waiting, limits } = this;
    const room = this.cornerTolerance - Math.max(waiting.error, next.error);
    const length = Math.min((8 * room) / this.spread(waiting, next, corner, 0), (end - corner) / 2);
    if (!(length > SLIVER)) {
      this.publishStop();
      return corner;
    }
    const tailStart = corner - length > waiting.start + SLIVER ? corner - length : waiting.start;
    if (tailStart > waiting.start) this.publish(waiting, waiting.start, tailStart).measure(limits);
    const tail = this.publish(waiting, tailStart, corner);
    const head = this.publish(next, corner, corner + length);
    this.divideLimits(tail, head, length);
    const near = room / this.spread(tail, head, corner, length);
    const withinTolerance = Math.cbrt((6 * near) / tail.topJerk) + Math.cbrt((6 * near) / head.topJerk);
    tail.exit = "corner";
    tail.overlapS = Math.min(withinTolerance, Math.cbrt((6 * length) / head.topJerk));
    return head.end;
  }

  /** How much the two pieces' tangents can differ within `length` of the corner. */
  private spread(tail: Piece, head: Piece, corner: number, length: number): number {
    let square = 0;
    for (let axis = 0; axis < this.limits.count; axis++) {
      const drift = length * (tail.greatestBend(axis) + head.greatestBend(axis));
      square += (Math.abs(head.slope(axis, corner) - tail.slope(axis, corner)) + drift) ** 2;
    }
    return Math.sqrt(square);
  }

  private divideLimits(tail: Piece, head: Piece, length: number): void {
    for (let axis = 0; axis < this.limits.count; axis++) {
      const tailNeed = need(tail, axis, length);
      const headNeed = need(head, axis, length);
      this.tailShares[axis] = tailNeed / (tailNeed + headNeed);
      this.headShares[axis] = headNeed / (tailNeed + headNeed);
    }
    tail.measure(this.limits, this.tailShares);
    head.measure(this.limits, this.headShares);
  }
}

/** Roughly how much jerk an axis sees, for each unit of path jerk, while a piece starts from rest over `length`. */
function need(piece: Piece, axis: number, length: number): number {
  const twist = Math.abs(6 * piece.cubic[4 * axis + 3]);
  return piece.greatestSlope(axis) + length * (9 * piece.greatestBend(axis) + 4.5 * length * twist) + 1e-6;
}
