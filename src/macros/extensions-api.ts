// What the runtime may ask of the macro host.
import type { ScreenEvent, ShownPanel } from "../hooks/screen.ts";
import type { Background } from "../kernel/index.ts";
import type { Json } from "../values/json.ts";
import type { Problem } from "../values/problem.ts";

export interface PluginInfo {
  name: string;
  version: string;
  bundled: boolean;
  /** `stale`: its files have a fault, and the last good version runs. */
  state: "loaded" | "stale" | "failed";
  problem: Problem | null;
  permissions: string[];
  granted: string[];
  settings: Record<string, Json>;
}

/** What is loaded, as plain JSON for the screen. */
export interface ExtensionsView {
  macros: { code: string; file: string; problem: Problem | null }[];
  plugins: PluginInfo[];
  panels: ShownPanel[];
}

/** The loaded macros and plugins of one machine. `Bundle` is the compiled code of a profile, as plain JSON. */
export interface Extensions<Bundle> extends Background {
  /**
   * Swaps in a newer bundle as one transaction. What is broken keeps its last good version, and its problem is
   * returned. While a macro runs the swap is put off; its problems then go to `onProblem`.
   */
  reload(bundle: Bundle): Problem[];
  /** From now on a job's macro is not run ahead of the machine, so that it is the one last saved when its turn comes. */
  followSaves(): void;
  /** Does what cannot be done while the thread is blocked. Called whenever the machine is idle. */
  prepare(): Promise<void>;
  view(): ExtensionsView;
  /** The event's taps may move the machine only if the caller has taken it for them, and says so with `owned`. */
  screen(event: ScreenEvent, owned: boolean): void;
  /** The profile's start-up and shut-down macros. The caller has taken the machine. */
  startUp(): void;
  shutDown(): void;
  has(macro: "startUp" | "shutDown"): boolean;
  /** Work that a timer or trigger asked to do with the machine, for the caller to run once it is free. */
  takePending(): (() => void) | undefined;
  /** A file of `m.files`, which in a rehearsal is only in memory. */
  readFile(owner: string, name: string): string | null;
  dispose(): void;
}
