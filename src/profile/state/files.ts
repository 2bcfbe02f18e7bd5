// Versioned JSON files that a kill or a power cut leaves either old or new.
import { closeSync, fsyncSync, openSync, readFileSync } from "node:fs";
import { open } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname } from "node:path";
import type WriteFileAtomic from "write-file-atomic";
import type * as z from "zod";
import { ProfileFault } from "../fault.ts";
import { examine } from "../schema-problems.ts";
import { decodeText } from "../text.ts";

/** Loaded on first use: most runs store nothing. */
const atomic = (): typeof WriteFileAtomic => createRequire(import.meta.url)("write-file-atomic");

/** A rename outlasts a power cut only once its folder is synced. Windows cannot, and need not, do that. */
const SYNC_FOLDER = process.platform !== "win32";

const textOf = (data: unknown): string => `${JSON.stringify(data, null, 1)}\n`;

export function writeStoredSync(file: string, data: unknown): void {
  atomic().sync(file, textOf(data));
  if (!SYNC_FOLDER) return;
  const folder = openSync(dirname(file), "r");
  try {
    fsyncSync(folder);
  } finally {
    closeSync(folder);
  }
}

export async function writeStored(file: string, data: unknown): Promise<void> {
  await atomic()(file, textOf(data));
  if (!SYNC_FOLDER) return;
  const folder = await open(dirname(file), "r");
  await folder.sync().finally(() => folder.close());
}

/** Null if there is no such file. One that is damaged, or from a later release, is refused and left as it is. */
export function readStored<T>(file: string, format: number, schema: z.ZodType<T>, ifRemoved: string): T | null {
  const damaged = (cause: string): ProfileFault =>
    new ProfileFault("damaged-state", `the stored file is damaged: ${cause}`, {
      file,
      remedy: `It was left as it is. Repair it or restore a backup; or move it away, ${ifRemoved}.`,
    });
  let data: { format?: unknown } | null;
  try {
    data = JSON.parse(decodeText(readFileSync(file)));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return null;
    throw damaged((error as Error).message);
  }
  if (typeof data?.format === "number" && data.format > format) {
    const message = `the stored file is in format ${data.format}, and this toolpost reads format ${format}`;
    throw new ProfileFault("newer-state", message, { file, remedy: "It was left as it is. Use a newer toolpost." });
  }
  const result = examine(schema, data);
  if ("findings" in result) throw damaged(result.findings[0].message);
  return result.value;
}
