import type { WorldSettings } from "../drivers/sim/world-schema.ts";
import type { Tool } from "../kernel/state.ts";
import type { ProfileSettings } from "./schema/index.ts";

/** A checked profile folder, as plain JSON. */
export interface Profile {
  dir: string;
  /** One that ships with toolpost: nothing is ever written into it. */
  bundled: boolean;
  settings: ProfileSettings;
  tools: Record<number, Tool>;
  world: WorldSettings;
}
