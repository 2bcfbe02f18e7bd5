import { join } from "node:path";
import { DIALECT_NAMES, loadDialect } from "../dialects/index.ts";
import type { Dialect } from "../kernel/index.ts";
import { ProfileFault } from "../profile/fault.ts";
import type { Profile } from "../profile/load.ts";
import { checkSettings, settingsFault } from "../profile/toml.ts";
import { didYouMean } from "../values/nearest.ts";

const unknown = (name: string): { message: string; remedy: string } => ({
  message: `there is no dialect "${name}"`,
  remedy: `${didYouMean(name, DIALECT_NAMES)} The dialects are ${DIALECT_NAMES.join(", ")}.`,
});

/** The job's dialect, and the one that macros' lines are in. Every `[dialects.NAME]` table is checked, used or not. */
export async function loadDialects(
  profile: Profile,
  chosen?: string,
): Promise<{ dialect: Dialect; baseDialect: Dialect }> {
  const { dialect: usual, dialects: tables } = profile.settings;
  const file = join(profile.dir, "profile.toml");
  if (chosen !== undefined && !DIALECT_NAMES.includes(chosen)) {
    const { message, remedy } = unknown(chosen);
    throw new ProfileFault("usage", message, { remedy });
  }
  const loaded = new Map<string, Dialect>();
  const wanted = chosen ?? usual;
  for (const name of new Set(["linuxcnc", usual, wanted, ...Object.keys(tables)])) {
    const path = ["dialects", name];
    if (!DIALECT_NAMES.includes(name))
      throw settingsFault(file, { path: name === usual ? ["dialect"] : path, ...unknown(name) });
    loaded.set(
      name,
      await loadDialect(name, tables[name] ?? {}, (schema, data) => checkSettings(schema, data, file, path)),
    );
  }
  return { dialect: loaded.get(wanted) as Dialect, baseDialect: loaded.get("linuxcnc") as Dialect };
}
