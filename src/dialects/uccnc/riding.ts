// UCCNC switches a fast output where the move before it ends. The machine switches it where the next one begins, which
// is the same moment unless something comes between them: a laser must not go on burning through a dwell that follows
// its M11. So the switches since the last move are noted, and a line that waits has them made at once.
import { type Action, type Block, type CodeContext, type Position, slot } from "../kit.ts";

type Switch = Extract<Action, { timing: unknown }>;

interface Pending {
  at: Position;
  /** To tell that the tool has been away and come back. Null under compensation, whose moves are sent late. */
  progress: number | null;
  /** By what they switch. */
  switches: Map<string, Switch>;
}

const PENDING = slot<Pending>("run", "riding");
const STANDSTILL = /^(G4|G28\.1|M[013-9]|M31|M60|M66|M215)$/;

const waits = (words: Block, { codes }: CodeContext) =>
  words.codes.some((name) => STANDSTILL.test(name) || codes.has(name));

function pending({ own, motion }: CodeContext): Pending | undefined {
  const noted = own.get(PENDING);
  if (!noted) return undefined;
  const isThere = noted.at.every((value, axis) => value === motion.point[axis]);
  if (isThere && (noted.progress ?? motion.progress) === motion.progress) return noted;
  own.set(PENDING, undefined);
  return undefined;
}

/** Switches in step with motion, if any is to come. */
export function ride(context: CodeContext, change: Switch): void {
  const { flow, motion, words, machine } = context;
  const now = flow.frame.kind === "mdi" || waits(words, context);
  const progress = context.ahead.compensation ? null : motion.progress;
  const noted = pending(context) ?? { at: motion.point, progress, switches: new Map() };
  noted.switches.set("name" in change ? `${change.type} ${change.name}` : change.type, change);
  context.own.set(PENDING, noted);
  if (now) switchNow(context);
  else machine.emit(change);
}

export function switchNow(context: CodeContext): void {
  for (const change of pending(context)?.switches.values() ?? []) context.machine.emit({ ...change, timing: "rest" });
  context.own.set(PENDING, undefined);
}

export function switchBeforeWait(words: Block, context: CodeContext): void {
  if (pending(context) && waits(words, context)) switchNow(context);
}
