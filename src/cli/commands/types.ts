import { join } from "node:path";
import { TYPES_FILE, writeTypes } from "../../macros/scaffold/types.ts";
import { ProfileFault } from "../../profile/fault.ts";
import { loadProfile } from "../../profile/load.ts";

export default function types(dir = "."): number {
  const profile = loadProfile(dir);
  if (profile.bundled) {
    const remedy = `Make a copy with "toolpost init DIR --template ${dir}".`;
    throw new ProfileFault("bundled", "a bundled profile is never written to", { remedy });
  }
  writeTypes(profile);
  console.log(`Wrote ${join(dir, TYPES_FILE)}.`);
  return 0;
}
