import type { Interpreter, StatePatch } from "../../kernel/index.ts";
import type { Json } from "../../values/json.ts";
import { Fault } from "../../values/problem.ts";

const MAX_CHARS_PER_OWNER = 2 << 20;
/** What an entry costs beside its text, so that the limit also bounds their number. */
const ENTRY_CHARS = 100;

/**
 * The stored values of macros and plugins. A call that has the machine writes through the command stream and reads
 * ahead; background work writes past the queue, where the interpreter does not see it, so those values are also kept here.
 */
export class ValueStore {
  private readonly interpreter: Interpreter;
  private readonly unqueued = new Map<string, Json>();
  private readonly sizes = new Map<string, Map<string, number>>();

  constructor(interpreter: Interpreter) {
    this.interpreter = interpreter;
  }

  get(owner: string, name: string, queued: boolean): Json | undefined {
    const key = `${owner}/${name}`;
    return (this.unqueued.has(key) ? this.unqueued.get(key) : this.table(queued)[key]) ?? undefined;
  }

  keys(owner: string, queued: boolean): string[] {
    const prefix = `${owner}/`;
    return [...new Set([...Object.keys(this.table(queued)), ...this.unqueued.keys()])]
      .filter((key) => key.startsWith(prefix))
      .map((key) => key.slice(prefix.length))
      .filter((name) => this.get(owner, name, queued) !== undefined);
  }

  /** Null removes the value. */
  set(owner: string, name: string, value: Json, queued: boolean): void {
    this.account(owner, name, value);
    const key = `${owner}/${name}`;
    const patch = { storage: { [key]: value } };
    if (queued) {
      this.interpreter.patch(patch);
      this.unqueued.delete(key);
    } else {
      this.interpreter.machine.immediately({ type: "state", patch });
      this.unqueued.set(key, value);
    }
  }

  /** The machine has carried out a patch. */
  executed({ storage = {} }: StatePatch): void {
    for (const key in storage) if (this.unqueued.has(key)) this.unqueued.set(key, this.table(false)[key] ?? null);
  }

  private table(queued: boolean): Record<string, Json> {
    return (queued ? this.interpreter.readAhead.state : this.interpreter.machine.state()).storage;
  }

  private account(owner: string, name: string, value: Json): void {
    const sizeOf = (key: string, held: Json | undefined) => ENTRY_CHARS + key.length + JSON.stringify(held).length;
    const sizes =
      this.sizes.get(owner) ??
      new Map(this.keys(owner, false).map((key) => [key, sizeOf(key, this.get(owner, key, false))]));
    this.sizes.set(owner, sizes);
    if (value === null) return void sizes.delete(name);
    const size = sizeOf(name, value);
    let total = size;
    for (const [key, held] of sizes) if (key !== name) total += held;
    if (total > MAX_CHARS_PER_OWNER) {
      throw new Fault("too-large", "storage is limited to 2 MB", { remedy: "Keep large data in m.files." });
    }
    sizes.set(name, size);
  }
}
