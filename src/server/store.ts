import { mkdir, readFile, rename } from "node:fs/promises";
import { dirname } from "node:path";
import writeFileAtomic from "write-file-atomic";
import * as z from "zod";
import type { Problem } from "../values/problem.ts";

const count = z.number().nonnegative().default(0);
const counts = z.record(z.string(), z.number()).default(() => ({}));
/** `startedAt` is in milliseconds since 1970. */
const job = z.object({ name: z.string(), startedAt: z.number(), seconds: z.number(), finished: z.boolean() });

const problem = z.object({
  file: z.string().nullable(),
  line: z.number().nullable(),
  code: z.string(),
  message: z.string(),
  remedy: z.string().optional(),
});

export const totalsSchema = z.object({
  /** Milliseconds since 1970. */
  since: z.number().default(() => Date.now()),
  onS: count,
  jobS: count,
  spindleS: count,
  cuttingS: count,
  jobsFinished: count,
  jobsFailed: count,
  toolChanges: count,
  spindleStarts: count,
  distance: counts,
  /** How often each output was switched on. */
  switched: counts,
  recent: z.array(job).default(() => []),
});

export type Totals = z.output<typeof totalsSchema>;

const jobChoice = z.object({ name: z.string(), path: z.string(), blockDelete: z.boolean() });
export type JobChoice = z.output<typeof jobChoice>;

const storedSchema = z.object({
  format: z.literal(1),
  job: jobChoice.nullable().default(null),
  history: z.array(z.string()).default(() => []),
  lock: z
    .object({ salt: z.hex(), hash: z.hex().length(64) })
    .nullable()
    .default(null),
  alarms: z.array(z.object({ at: z.number(), problem })).default(() => []),
  totals: totalsSchema.prefault({}),
});

type Stored = z.output<typeof storedSchema>;

/** What the screen remembers between runs. The machine works without it, so a fault here is only a warning. */
export interface Store {
  readonly data: Stored;
  save(): Promise<void>;
}

export async function openStore(file: string, warn: (problem: Problem) => void): Promise<Store> {
  const complain = (message: string, remedy: string) =>
    warn({ file, line: null, code: "screen-state", message, remedy });
  const text = await readFile(file, "utf8").catch(() => null);
  let data = storedSchema.parse({ format: 1 });
  try {
    if (text !== null) data = storedSchema.parse(JSON.parse(text));
  } catch {
    const aside = `${file}.${Date.now()}.unreadable`;
    await rename(file, aside).catch(() => undefined);
    complain(
      "the screen's stored state is damaged, or from a newer toolpost",
      `It was kept as ${aside}. Statistics, MDI history and the operator lock start afresh.`,
    );
  }
  let failing = false;
  return {
    data,
    async save() {
      try {
        await mkdir(dirname(file), { recursive: true });
        await writeFileAtomic(file, `${JSON.stringify(data, null, 2)}\n`);
        failing = false;
      } catch (error) {
        if (!failing) complain(`cannot store the screen's state: ${(error as Error).message}`, "Check the disk.");
        failing = true;
      }
    },
  };
}
