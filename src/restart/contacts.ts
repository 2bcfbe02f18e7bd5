// Where a job's own probing moves ended. They are stored until the job ends, so that a replay of one that was cut
// short can be given the same answers. A macro's probes are not: it is not replayed.

import type { Context, ControlState, ProbeOutcome } from "../kernel/index.ts";
import { LIMITS, slot } from "../kernel/index.ts";
import type { Position } from "../values/axes.ts";
import type { Json } from "../values/json.ts";

const PREFIX = "interpreter/probe/";
const PROBES_MADE = slot<number>("run", "probes made");

/** In machine coordinates: where the move aimed, and where it came to rest. */
export interface Contact {
  to: Position;
  stop: Position;
  result: ProbeOutcome;
}

/** Counts a probing move of the job, and gives its key in storage. */
function nextKey({ own }: Context): string | undefined {
  const count = own.get(PROBES_MADE) ?? 0;
  own.set(PROBES_MADE, count + 1);
  return count < LIMITS.storedProbes ? `${PREFIX}${count}` : undefined;
}

export function storeContact(context: Context, to: Position, result: ProbeOutcome): void {
  const { flow, codes, scopes, tools, ahead, stream } = context;
  if (!flow.job || codes.depth > 0 || scopes.depth > 0 || tools.changing) return;
  const key = nextKey(context);
  const contact: Contact = { to, stop: ahead.joints, result };
  if (key) stream.atomic(() => context.patch({ storage: { [key]: contact as unknown as Json } }));
}

/** The job's next stored contact, if that was of this same move. */
export function recallContact(context: Context, to: Position): Contact | undefined {
  const key = nextKey(context);
  const contact = (key ? context.state.storage[key] : undefined) as Contact | undefined;
  return contact?.to.every((value, axis) => Math.abs(value - to[axis]) < 1e-6) ? contact : undefined;
}

/** The entries of a patch that removes all stored contacts but the first `kept`. */
export function withoutContacts({ storage }: ControlState, kept = 0): Record<string, null> {
  const keys = Object.keys(storage).filter((key) => key.startsWith(PREFIX) && Number(key.slice(PREFIX.length)) >= kept);
  return Object.fromEntries(keys.map((key) => [key, null]));
}
