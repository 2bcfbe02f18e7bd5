import type { Host } from "toolpost";
import type { Settings, Shared } from "./settings";

type Change = Partial<Omit<Shared, "enabled">> & { enabled: boolean };

export default function ({ hooks, settings }: Host<Settings>): void {
  if (settings.least === settings.most) throw new Error("least and most must differ, under [plugins.adaptive-feed]");

  hooks.job.start.tap("settings", (m) =>
    m.tick.set({
      enabled: Number(settings.on_at_start),
      percentAtLeast: settings.percent_at_least,
      percentAtMost: settings.percent_at_most,
      holdAbove: settings.hold_above,
    } satisfies Shared),
  );
  hooks.service
    .for("feed.adapt")
    .tap("change", (m, change: Change) => m.tick.set({ ...change, enabled: Number(change.enabled) }));
}
