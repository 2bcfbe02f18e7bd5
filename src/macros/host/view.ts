import type { ExtensionsView, PluginInfo } from "../extensions-api.ts";
import type { Slot } from "./slots.ts";

function pluginOf({ latest, running, problem }: Slot): PluginInfo[] {
  const { role } = latest;
  if (role.type !== "plugin") return [];
  const plugin = running?.script?.plugin ?? (latest.body.kind === "plugin" ? latest.body : null);
  const { version = "", permissions = [], granted = [], settings = {} } = plugin ?? {};
  const state = !running?.script?.alive ? "failed" : problem ? "stale" : "loaded";
  return [
    { name: role.name, version, bundled: role.origin === "bundled", state, problem, permissions, granted, settings },
  ];
}

export function viewOf(slots: Slot[]): ExtensionsView {
  const macros = slots.flatMap(({ latest: { role, file }, problem }) =>
    role.type === "plugin" ? [] : [{ code: role.type === "macro" ? role.code : "", file, problem }],
  );
  const panels = slots.flatMap(({ running }) => running?.script?.panels.all ?? []);
  return { macros, plugins: slots.flatMap(pluginOf), panels };
}
