// Where a job's own probing moves ended. They are stored until the job ends, so that a replay of one that was cut
// short can be given the same answers. A macro's probes are not: it is not replayed.
import type { Position } from "../../../values/axes.ts";
import type { Json } from "../../../values/json.ts";
import type { ProbeOutcome } from "../../commands.ts";
import type { ControlState } from "../../state.ts";
import type { Context } from "../context.ts";
import { LIMITS } from "../limits.ts";

const PREFIX = "interpreter/probe/";

/** In machine coordinates: where the move aimed, and where it came to rest. */
export interface Contact {
  to: Position;
  stop: Position;
  result: ProbeOutcome;
}

/** Counts a probing move of the job, and gives its key in storage. */
function nextKey({ flow }: Context): string | undefined {
  const count = (flow.notes.get(PREFIX) as number | undefined) ?? 0;
  flow.notes.set(PREFIX, count + 1);
  return count < LIMITS.storedProbes ? `${PREFIX}${count}` : undefined;
}

export function storeContact(context: Context, to: Position, result: ProbeOutcome): void {
  const { flow, claims, scopes, tools, ahead, stream } = context;
  if (!flow.job || claims.depth > 0 || scopes.depth > 0 || tools.changing) return;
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
