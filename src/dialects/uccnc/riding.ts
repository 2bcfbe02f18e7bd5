// UCCNC switches a fast output where the move before it ends. The machine switches it where the next one begins, which
// is the same moment unless something comes between them: a laser must not go on burning through a dwell that follows
// its M11. So the switches since the last move are noted, and a line that waits has them made at once.
import type { Action, Block, Context, Position } from "../kit.ts";

type Switch = Extract<Action, { timing: unknown }>;

interface Pending {
  at: Position;
  /** By what they switch. */
  switches: Map<string, Switch>;
}

const NOTE = "uccnc/riding";
const STANDSTILL = /^(G4|G28\.1|M[013-9]|M31|M60|M66|M215|M.*\{\})$/;

const waits = (words: Block, { claims }: Context) =>
  words.codes.some((name) => STANDSTILL.test(name) || claims.has(name));

function pending({ flow, motion }: Context): Pending | undefined {
  const noted = flow.notes.get(NOTE) as Pending | undefined;
  if (!noted || noted.at.every((value, axis) => value === motion.point[axis])) return noted;
  flow.notes.delete(NOTE);
  return undefined;
}

/** Switches in step with motion, if any is to come. */
export function ride(context: Context, change: Switch): void {
  const { flow, motion, words, emit } = context;
  const now = flow.frame.kind === "mdi" || waits(words, context);
  const noted = pending(context) ?? { at: motion.point, switches: new Map() };
  noted.switches.set("name" in change ? `${change.type} ${change.name}` : change.type, change);
  flow.notes.set(NOTE, noted);
  if (now) switchNow(context);
  else emit(change);
}

export function switchNow(context: Context): void {
  for (const change of pending(context)?.switches.values() ?? []) context.emit({ ...change, timing: "rest" });
  context.flow.notes.delete(NOTE);
}

export function switchBeforeWait(words: Block, context: Context): void {
  if (pending(context) && waits(words, context)) switchNow(context);
}
