// The macro host, as the runtime sees it. Importing this loads neither the compiler nor an engine.
import type { Bundle } from "./compile/bundle.ts";
import { type ExtensionOptions, LoadedExtensions } from "./extensions.ts";
import type { Extensions } from "./extensions-api.ts";

export type { Bundle } from "./compile/bundle.ts";
export { compileProfile } from "./compile/profile.ts";
export { type Watcher, watchProfile } from "./compile/watch.ts";
export type { EngineName } from "./sandbox/engine.ts";
export { createTickLoader } from "./tick.ts";
export type { ExtensionOptions };

/** Throws a `ProfileFault` for a bad manifest or setting. The caller makes it the machine's `background`. */
export async function loadExtensions(options: ExtensionOptions): Promise<Extensions<Bundle>> {
  const extensions = new LoadedExtensions(options);
  await extensions.open();
  return extensions;
}
