import { reached } from "../../values/time.ts";
import type { MachineSettings } from "../settings.ts";

interface Contact {
  raw: boolean;
  quietAtS: number;
}

/**
 * Inputs as the rest of the machine sees them. Debouncing adds no delay: the first edge counts at once, and the chatter
 * after it is ignored until the input has been quiet for its `debounce_s`.
 */
export class Inputs {
  readonly levels: Record<string, boolean> = {};
  readonly analog: Record<string, number> = {};
  /** When an input that is still bouncing will next be looked at. */
  dueS = Infinity;
  private readonly settings: MachineSettings["inputs"];
  private readonly changed: (name: string, on: boolean, first: boolean) => void;
  private readonly contacts = new Map<string, Contact>();

  /** `first` tells `changed` that this is how the input was found, and not an edge. */
  constructor(settings: MachineSettings, changed: (name: string, on: boolean, first: boolean) => void) {
    this.settings = settings.inputs;
    this.changed = changed;
    for (const name in settings.inputs) this.levels[name] = false;
    for (const name in settings.analog_inputs) this.analog[name] = 0;
  }

  report(name: string, on: boolean, nowS: number): void {
    const contact = this.contacts.get(name);
    if (!contact) {
      this.contacts.set(name, { raw: on, quietAtS: -Infinity });
      this.accept(name, on, true);
      return;
    }
    if (contact.raw === on) return;
    const quiet = reached(nowS, contact.quietAtS);
    const debounceS = this.settings[name]?.debounce_s ?? 0;
    contact.raw = on;
    contact.quietAtS = nowS + debounceS;
    if (debounceS > 0) this.dueS = Math.min(this.dueS, contact.quietAtS);
    if (quiet) this.accept(name, on, false);
  }

  isQuiet(name: string, nowS: number): boolean {
    return reached(nowS, this.contacts.get(name)?.quietAtS ?? -Infinity);
  }

  poll(nowS: number): void {
    if (!reached(nowS, this.dueS)) return;
    this.dueS = Infinity;
    for (const [name, contact] of this.contacts) {
      if (reached(nowS, contact.quietAtS)) this.accept(name, contact.raw, false);
      else this.dueS = Math.min(this.dueS, contact.quietAtS);
    }
  }

  private accept(name: string, on: boolean, first: boolean): void {
    if (this.levels[name] === on) return;
    this.levels[name] = on;
    this.changed(name, on, first);
  }
}
