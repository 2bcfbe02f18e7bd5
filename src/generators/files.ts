import { existsSync, readdirSync } from "node:fs";
import { basename, extname, join } from "node:path";
import { isFile, isIgnored, SCRIPT_EXTENSIONS } from "../macros/for-generators.ts";
import { packagePath } from "../package-root.ts";
import type { Profile } from "../profile/load.ts";

export const BUNDLED = packagePath("generators");

export const nameOf = (file: string): string => basename(file, extname(file));

/** Each generator's script, by its name. The profile's own hide bundled ones of the same name. */
export function findGenerators(profile: Profile): Map<string, string> {
  const files = [BUNDLED, join(profile.dir, "generators")]
    .filter((dir) => existsSync(dir) && !isFile(dir))
    .flatMap((dir) => readdirSync(dir).map((name) => join(dir, name)))
    .filter((file) => SCRIPT_EXTENSIONS.includes(extname(file)) && !isIgnored(basename(file)) && isFile(file));
  return new Map(files.map((file): [string, string] => [nameOf(file), file]).sort(([a], [b]) => a.localeCompare(b)));
}
