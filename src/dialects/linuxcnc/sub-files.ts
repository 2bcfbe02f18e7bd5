import { readdirSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { Context, Mark } from "../kit.ts";

function entries(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

/** Opens the first file whose name passes `test`: beside the running program, then in the profile's sub folders. */
export function openSubFile(
  { flow, options }: Context,
  folders: readonly string[],
  test: (name: string) => boolean,
): Mark | undefined {
  const beside = [flow.start.text.path, flow.job?.text.path].flatMap((path) => (path ? [dirname(path)] : []));
  for (const folder of [...beside, ...folders.map((name) => resolve(options.dir, name)), options.dir]) {
    const name = entries(folder)
      .sort()
      .find((entry) => test(entry.toLowerCase()));
    if (name !== undefined) return flow.open(resolve(folder, name));
  }
  return undefined;
}

/** Looks in the running file, the job and the libraries, and then in a file of its own. It is remembered for the run. */
export function findSub(
  context: Context,
  key: string,
  inText: (start: Mark) => Mark | undefined,
  inFile: () => Mark | undefined,
): Mark | undefined {
  const { flow } = context;
  for (const start of [flow.start, flow.job, ...flow.libraries]) {
    const found = start && inText(start);
    if (found) return found;
  }
  const found = (flow.notes.get(key) as Mark | undefined) ?? inFile();
  flow.notes.set(key, found);
  return found;
}
