// Generators are scripts that write a program. Each order runs in a thread of its own, so that a slow script never
// blocks the server, through which a stop may have to pass.
import { statSync } from "node:fs";
import { Worker } from "node:worker_threads";
import { packagePath } from "../package-root.ts";
import type { Profile } from "../profile/load.ts";
import { didYouMean } from "../values/nearest.ts";
import { Fault, problemOf } from "../values/problem.ts";
import type { Generated, GeneratorInfo, GeneratorRequest, LiveShop, Order } from "./api.ts";
import { findGenerators } from "./files.ts";

export type * from "./api.ts";

/** The last resort, for what the sandbox's own budget cannot interrupt. */
const MAX_SECONDS = 60;

const counts = new Map<string, { savedMs: number; runs: number }>();

function countOf(file: string): { runs: number } {
  const savedMs = statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const known = counts.get(file);
  const count = known?.savedMs === savedMs ? known : { savedMs, runs: 0 };
  counts.set(file, count);
  return count;
}

const runsOf = (files: Iterable<string>) => Object.fromEntries([...files].map((file) => [file, countOf(file).runs]));

async function place<Result>(order: Order): Promise<Result> {
  const worker = new Worker(packagePath("dist/generator-worker.js"), { workerData: order, execArgv: [] });
  let timer: NodeJS.Timeout | undefined;
  try {
    return await new Promise<Result>((resolve, reject) => {
      const late = new Fault("cpu-budget", `the generator had not finished after ${MAX_SECONDS} s`);
      timer = setTimeout(reject, MAX_SECONDS * 1000, late);
      worker.once("message", resolve).once("error", reject);
    });
  } finally {
    clearTimeout(timer);
    await worker.terminate();
  }
}

/** The bundled generators and the profile's own, or else those in `files`, with their forms. */
export function listGenerators(profile: Profile, shop?: LiveShop, files?: string[]): Promise<GeneratorInfo[]> {
  const all = files ?? [...findGenerators(profile).values()];
  return place({ type: "list", profile, shop, files: all, runs: runsOf(all) });
}

/** The script of a generator, by its name. */
export function generatorFile(profile: Profile, name: string): string {
  const known = findGenerators(profile);
  const file = known.get(name);
  if (file) return file;
  throw new Fault("no-generator", `there is no generator "${name}"`, { remedy: didYouMean(name, known.keys()) });
}

/** Never rejects. `file` is for a script that is not in a `generators` folder. */
export async function runGenerator(profile: Profile, request: GeneratorRequest, file?: string): Promise<Generated> {
  try {
    const script = file ?? generatorFile(profile, request.name);
    const generated = await place<Generated>({ type: "run", profile, request, file: script, runs: runsOf([script]) });
    if (generated.outcome === "program") countOf(script).runs++;
    return generated;
  } catch (error) {
    return { outcome: "failed", problem: problemOf(error), notices: [], log: [] };
  }
}
