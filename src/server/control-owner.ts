import { Fault } from "../values/problem.ts";
import type { Ownership } from "./api/views.ts";

/** How long a client keeps control after it was last heard of, so that reloading a page does not lose it. */
const GRACE_MS = 15_000;

/** Who controls the machine: one client at a time. */
export class ControlOwner {
  private holder: string | null = null;
  private heardAt = 0;

  of(client: string): Ownership {
    if (this.holder === null || performance.now() - this.heardAt > GRACE_MS) return "free";
    return this.holder === client ? "yours" : "taken";
  }

  heardOf(client: string): void {
    if (client === this.holder) this.heardAt = performance.now();
  }

  /** Control that is free goes to whoever asks; that of another client only by `force`. */
  take(client: string, force = false): void {
    if (!force && this.of(client) === "taken") {
      throw new Fault("not-in-control", "another client controls the machine", { remedy: "Take control first." });
    }
    this.holder = client;
    this.heardOf(client);
  }

  release(client: string): void {
    if (client === this.holder) this.holder = null;
  }
}
