// Every hook, with its kind. Taps run in the order of their `stage`, then in the order they were added.
import { HookMap, SyncBailHook, SyncHook, SyncWaterfallHook } from "tapable";
import type { ActivityKind } from "../values/activity.ts";
import type { Position } from "../values/axes.ts";
import type { Json } from "../values/json.ts";
import type { Move } from "../values/moves.ts";
import type { Problem } from "../values/problem.ts";
import type { ScreenEvent } from "./screen.ts";

export interface ToolChange {
  from: number;
  to: number;
}

/** In machine coordinates. */
export interface ProbeMove {
  from: Position;
  to: Position;
  feed: number;
  input: string;
  away: boolean;
}

export interface JobInfo {
  file: string;
}

export interface JobOutcome extends JobInfo {
  error: Problem | null;
}

export function createHooks() {
  return {
    toolchange: {
      /** Waterfall: may name another tool for a `T` word, such as a sister tool. */
      select: new SyncWaterfallHook<[number]>(["tool"]),
      before: new SyncHook<[ToolChange]>(["change"]),
      after: new SyncHook<[ToolChange]>(["change"]),
    },
    probe: {
      before: new SyncHook<[ProbeMove]>(["move"]),
      /** Waterfall: may correct the latched position, which is null after a miss. */
      after: new SyncWaterfallHook<[Position | null, ProbeMove]>(["contact", "move"]),
    },
    job: {
      start: new SyncHook<[JobInfo]>(["job"]),
      end: new SyncHook<[JobOutcome]>(["outcome"]),
    },
    /** Waterfall: gets one programmed move and where it starts, and gives the moves to make instead. */
    move: new SyncWaterfallHook<[Move[], Position]>(["moves", "from"]),
    /** Bail: the value of a named parameter that the program has not set, such as `_hal[plasmac.cut-feed-rate]`. */
    parameter: new SyncBailHook<[string], number | undefined>(["name"]),
    /** Each comment of the job. */
    comment: new SyncHook<[string]>(["text"]),
    /** Bail, by name: something that one plugin offers to macros, other plugins and dialects. */
    service: new HookMap(
      () => new SyncBailHook<[Json | undefined], { result: Json | undefined } | undefined>(["argument"]),
    ),
    machine: {
      startUp: new SyncHook<[]>([]),
      shutDown: new SyncHook<[]>([]),
      state: new SyncHook<[ActivityKind]>(["activity"]),
      stopped: new SyncHook<[Problem]>(["problem"]),
      input: new SyncHook<[string, boolean]>(["name", "on"]),
    },
    /** `owned` says that the machine has been taken for the taps. */
    screen: new SyncHook<[ScreenEvent, boolean]>(["event", "owned"]),
  };
}

export type Hooks = ReturnType<typeof createHooks>;

export interface Tappable<Run> {
  taps: { fn: unknown }[];
  tap(options: { name: string; stage?: number }, run: Run): void;
}

/** Adds a tap, and returns what removes it. */
export function addTap<Run>(hook: Tappable<Run>, options: { name: string; stage?: number }, run: Run): () => void {
  hook.tap(options, run);
  return () => {
    // tapable cannot remove a tap, but adding one makes it compile its calls anew.
    hook.tap(options, run);
    hook.taps = hook.taps.filter((tap) => tap.fn !== run);
  };
}
