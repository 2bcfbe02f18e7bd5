// Tool-centre-point control: a move of the tip becomes straight moves of the joints.
//
// The tip's tolerance is shared out. A fifth pays for the straight pieces, which are divided until the tip keeps that
// near its path, and its angles as near in degrees. Half goes to the planner for blending; but the planner counts a
// degree as a millimetre, and a degree moves the tip by its distance from the axis times π/180, so that half is first
// divided by the leverage at each piece. What is left covers curves that reach here as chords already.
//
// Speeds need no such care. Each piece gets the feed that takes it as long as the tip should take, and the planner
// slows whatever the joints cannot do, as it must where a rotary axis races past a singularity.

import { grouped, LIMITS, type TipKinematics } from "../kernel/for-dialects.ts";
import { AXES, PLANE_AXES, type Position } from "../values/axes.ts";
import { degrees } from "../values/geometry/affine.ts";
import { arcLength, pointOnArc } from "../values/geometry/arc.ts";
import { type Arc, feedLength, type Move } from "../values/moves.ts";
import { Fault } from "../values/problem.ts";
import { wayInPlane } from "./aim.ts";
import { between, type Linkage, norm, sum, xyz } from "./linkage.ts";

export interface TipRules {
  /** For moves that bring no tolerance of their own. */
  toleranceMm: number;
  /** Whether a move that only turns the tool runs at full speed, and not at its feed in degrees. */
  turnsAtRapid?(): boolean;
  /** Whether the tool turns in a plane, and not by even angles. */
  keepsPlane?(): boolean;
}

const CHORD_SHARE = 0.2;
const BLEND_SHARE = 0.5;
const FINEST_MM = 2e-5;
/** No piece is judged over a wider angle than this, so that a whole turn cannot pass for no move. */
const WIDEST_DEG = 30;
const STILL_MM = 1e-7;

const turnBetween = (a: Position, b: Position) => Math.hypot(a[3] - b[3], a[4] - b[4], a[5] - b[5]);
const apart = (a: Position, b: Position) => norm(sum(xyz(a), xyz(b), -1));

function expectPieces(count: number): void {
  if (count <= LIMITS.commandsPerLine) return;
  const message = `keeping the tip on its path would take more than the limit of ${grouped(LIMITS.commandsPerLine)} moves`;
  throw new Fault("too-many-moves", message, { remedy: "Split the move, or turn the rotary axes less." });
}

export class TipControl implements TipKinematics {
  readonly linkage: Linkage;
  private readonly rules: TipRules;
  /** Rotary axes of which the profile does not say where they are. */
  private readonly strangers: readonly number[];

  constructor(linkage: Linkage, rules: TipRules) {
    this.linkage = linkage;
    this.rules = rules;
    this.strangers = [3, 4, 5].filter((axis) => !linkage.rotaries.some(({ index }) => index === axis));
  }

  tipOf(joints: Position): Position {
    return this.linkage.tipOf(joints);
  }

  jointMoves(move: Move, fromTip: Position, fromJoints: Position): Move[] {
    this.refuseStrangers(fromTip, move.to);
    const turnDeg = turnBetween(fromTip, move.to);
    const tolerance = move.blend > 0 ? move.blend : this.rules.toleranceMm;
    const blendAt = (from: Position, to: Position) =>
      (BLEND_SHARE * tolerance) / Math.max(this.linkage.leverage(from), this.linkage.leverage(to));
    if (turnDeg === 0 && (move.type !== "arc" || this.tableIsHome(fromTip))) {
      const whole = this.shifted(move, fromTip, fromJoints);
      return [move.blend > 0 ? { ...whole, blend: blendAt(fromJoints, whole.to) } : whole];
    }
    const tipAt = this.pathOf(move, fromTip);
    const widest = Math.max(turnDeg, move.type === "arc" ? Math.abs(degrees(move.sweep)) : 0);
    const ends = this.pieces(tipAt, fromJoints, Math.ceil(widest / WIDEST_DEG), CHORD_SHARE * tolerance);
    const minutes = this.minutesFor(move, fromTip);
    const { line, block, overrides, unholdable } = move;
    const common = { line, block, overrides, ...(unholdable && { unholdable }) };
    let [share, from] = [0, fromJoints];
    return ends.map(([end, to]): Move => {
      const blend = end === 1 && move.blend <= 0 ? move.blend : blendAt(from, to);
      const feed = feedLength(from, to) / (minutes * (end - share));
      [share, from] = [end, to];
      if (move.type === "rapid" || !(feed > 0 && feed < Infinity)) return { ...common, type: "rapid", to, blend };
      return { ...common, type: "feed", to, blend, feed, ...(move.feedAtRpm && { feedAtRpm: move.feedAtRpm }) };
    });
  }

  private pathOf(move: Move, from: Position): (share: number) => Position {
    const anglesAt = this.rules.keepsPlane?.() ? wayInPlane(this.linkage, from, move.to) : null;
    return (share) => {
      if (share === 1) return move.to;
      const point = move.type === "arc" ? pointOnArc(from, move, share) : between(from, move.to, share);
      return anglesAt ? point.toSpliced(3, 3, ...anglesAt(share).slice(3, 6)) : point;
    };
  }

  private refuseStrangers(from: Position, to: Position): void {
    const axis = this.strangers.find((index) => Math.abs(from[index]) > 1e-6 || Math.abs(to[index]) > 1e-6);
    if (axis === undefined) return;
    throw new Fault("no-kinematics", `tool-centre-point control does not know where the ${AXES[axis]} axis is`, {
      remedy: "Describe it under [[kinematics.table]] or [[kinematics.head]] in profile.toml.",
    });
  }

  private tableIsHome(angles: Position): boolean {
    return this.linkage.table.every(({ index, zeroDeg }) => (angles[index] - zeroDeg) % 360 === 0);
  }

  /** With no rotary axis turning, a line is still a line; and so is an arc an arc, unless the table is tilted. */
  private shifted(move: Move, fromTip: Position, fromJoints: Position): Move {
    const to = this.linkage.jointsOf(move.to);
    for (const axis of [0, 1, 2]) if (Math.abs(to[axis] - fromJoints[axis]) < 1e-9) to[axis] = fromJoints[axis];
    if (move.type !== "arc") return { ...move, to };
    const [a, b] = PLANE_AXES[move.plane].map((axis) => fromJoints[axis] - fromTip[axis]);
    return { ...move, to, center: [move.center[0] + a, move.center[1] + b] } satisfies Arc;
  }

  /** Zero is as fast as the joints can. */
  private minutesFor(move: Move, from: Position): number {
    if (move.type === "rapid") return 0;
    if (move.type === "feed" && move.sync) {
      throw new Fault("kinematics", "a move that follows the spindle cannot turn a rotary axis under tip control");
    }
    const length = move.type === "arc" ? arcLength(from, move) : apart(from, move.to);
    if (length > STILL_MM) return length / move.feed;
    return this.rules.turnsAtRapid?.() ? 0 : turnBetween(from, move.to) / move.feed;
  }

  /** The ends of the straight pieces: each as a share of the move, and as joints. */
  private pieces(tipAt: (share: number) => Position, start: Position, count: number, toleranceMm: number) {
    const { linkage } = this;
    const tolerance = Math.max(FINEST_MM, toleranceMm);
    const ends: [share: number, joints: Position][] = [];
    const split = (first: number, last: number, parts: number) => {
      expectPieces(ends.length + parts);
      for (let part = 1; part <= parts; part++) {
        const [a, from] = ends.at(-1) ?? [0, start];
        const b = part === parts ? last : first + ((last - first) * part) / parts;
        const to = linkage.jointsOf(tipAt(b));
        const strayAt = (share: number) => {
          const [real, wanted] = [linkage.tipOf(between(from, to, share)), tipAt(a + (b - a) * share)];
          return Math.max(apart(real, wanted), turnBetween(real, wanted));
        };
        const stray = Math.max(strayAt(0.25), strayAt(0.5), strayAt(0.75));
        if (stray > tolerance && b - a > 1e-9) split(a, b, Math.ceil(1.1 * Math.sqrt(stray / tolerance)));
        else ends.push([b, to]);
      }
    };
    split(0, 1, Math.max(1, count));
    return ends;
  }
}
