// A tap of the `move` hook. The hook knows only where a move was programmed to start; once a tap has changed the move
// before it, it really starts elsewhere, and an arc or a split must be made from there.
import * as z from "zod";
import type { Position } from "../../values/axes.ts";
import type { Move } from "../../values/moves.ts";
import { check } from "../sandbox/check.ts";
import { demand } from "./permissions.ts";
import { kernelMove, moveSchema, publicMove } from "./points.ts";
import type { TapRunner } from "./taps.ts";

const MAX_MOVES = 100_000;
const moves = z.array(moveSchema).max(MAX_MOVES);

/** Where the moves that a tap returned start: the next tap gets them, and not what was programmed. */
const starts = new WeakMap<Move[], Position>();

export function transformer(runner: TapRunner): (given: Move[], programmedStart: Position) => Move[] {
  const { env, script, rules } = runner;
  const need = rules.needsToChange;
  /** Where the last move that the tap was given ended, and where it made it end. */
  let [from, at]: Position[] = [[], []];
  return (given, programmedStart) => {
    const start = starts.get(given) ?? programmedStart;
    if (start.some((value, axis) => value !== from[axis])) [from, at] = [start, start];
    const madeStart = at;
    const made = given.flatMap((move) => {
      const shown = publicMove(env, move, from);
      const pieces = runner.ask([shown], (answer) => {
        if (answer === undefined) return [move];
        if (need && script.refusals[need[0]]) {
          if (JSON.stringify([answer].flat()) === JSON.stringify([shown])) return [move];
          demand(script.refusals, ...need);
        }
        let end = at;
        return check(moves, [answer].flat(), "the tap's result", ["moves"]).map((piece) => {
          const next = kernelMove(env, piece, end, move);
          end = next.to;
          return next;
        });
      });
      [from, at] = [move.to, pieces.at(-1)?.to ?? at];
      return pieces;
    });
    starts.set(made, madeStart);
    return made;
  };
}
