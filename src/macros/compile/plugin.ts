// Reads one plugin: its manifest, its settings and its code.
import { basename, dirname, join } from "node:path";
import * as z from "zod";
import { ProfileFault } from "../../profile/fault.ts";
import type { Profile } from "../../profile/load.ts";
import { PERMISSIONS } from "../../profile/schema/extensions.ts";
import { examine } from "../../profile/schema-problems.ts";
import { readText } from "../../profile/text.ts";
import { checkSettings } from "../../profile/toml.ts";
import type { Json } from "../../values/json.ts";
import { Fault } from "../../values/problem.ts";
import type { Plugin, Program } from "./bundle.ts";
import { compileProgram, locate, parseJson } from "./modules.ts";
import { settingSchema, tableSchema } from "./settings.ts";

export const MANIFEST = "plugin.json";
const API = 1;
const MAX_SHARED = 128;

const settingName = z.string().refine((name) => name !== "grant" && name !== "enabled", "this name is taken");

const manifestSchema = z.strictObject({
  name: z.string(),
  version: z.string(),
  api: z.literal(API),
  description: z.string().optional(),
  author: z.string().optional(),
  license: z.string().optional(),
  homepage: z.string().optional(),
  main: z.string().default("index"),
  permissions: z.array(z.enum(PERMISSIONS)).default([]),
  requires: z.array(z.enum(["probe", "homing", "syncOutputs", "spindleSync", "tick"])).default([]),
  settings: z.record(settingName, settingSchema).default({}),
  tick: z.string().optional(),
  shared: z
    .record(z.string(), z.number())
    .refine((shared) => Object.keys(shared).length <= MAX_SHARED, `at most ${MAX_SHARED} numbers can be shared`)
    .default({}),
});

type Manifest = z.output<typeof manifestSchema>;

function manifestFault(file: string, path: PropertyKey[], message: string, remedy?: string): ProfileFault {
  const lines = readText(file)?.split("\n") ?? [];
  let index = -1;
  for (const key of path) {
    const found = lines.findIndex((line, at) => at >= index && line.includes(`"${String(key)}"`));
    if (found >= 0) index = found;
  }
  return new ProfileFault("manifest", message, { file, line: index + 1 || null, text: lines[index], remedy });
}

export function readManifest(file: string): Manifest {
  let data: unknown;
  try {
    data = parseJson(file, readText(file) ?? "");
  } catch (error) {
    throw error instanceof Fault ? new ProfileFault("manifest", error.message, error.problem) : error;
  }
  const api = (data as { api?: unknown } | null)?.api;
  if (typeof api === "number" && api > API) {
    const message = `the plugin is written for api ${api}, and this toolpost offers api ${API}`;
    throw manifestFault(file, ["api"], message, "Use a newer toolpost, or an older version of the plugin.");
  }
  const result = examine(manifestSchema, data);
  if ("value" in result) return result.value;
  const [{ path, message, remedy }] = result.findings;
  throw manifestFault(file, path, message, remedy);
}

/** `file` is the manifest, and `root` the folder that imports must stay in. */
export function compilePlugin(file: string, root: string, profile: Profile): Plugin {
  const manifest = readManifest(file);
  const name = basename(dirname(file));
  if (manifest.name !== name) {
    const message = `the plugin is named "${manifest.name}", but its folder is "${name}"`;
    throw manifestFault(file, ["name"], message, `Rename the folder to plugins/${manifest.name}.`);
  }
  const compile = (key: string, path: string): Program => {
    let script: string;
    try {
      script = locate(`./${path}`, dirname(file), root);
    } catch {
      throw manifestFault(file, [key], `${key}: the plugin has no script "${path}"`, "Name a .ts or .js file of it.");
    }
    return compileProgram(script, root);
  };
  const { grant = [], enabled: _, ...table } = profile.settings.plugins[name] ?? {};
  const schema = tableSchema(manifest.settings, profile.settings);
  const settings = checkSettings(schema, table, join(profile.dir, "profile.toml"), ["plugins", name]);
  const { version, permissions, requires, tick, shared } = manifest;
  return {
    kind: "plugin",
    version,
    permissions,
    granted: permissions.filter((permission) => grant.includes(permission)),
    requires: tick ? [...requires, "tick"] : requires,
    settings: settings as Record<string, Json>,
    program: compile("main", manifest.main),
    tick: tick ? { program: compile("tick", tick), shared } : null,
  };
}
