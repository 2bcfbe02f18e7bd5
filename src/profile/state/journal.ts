// state/journal.json: how far the present job has come, so that it can be resumed after a stop or a power cut.
import { statSync } from "node:fs";
import { rm } from "node:fs/promises";
import { join } from "node:path";
import * as z from "zod";
import { type Problem, problem } from "../../values/problem.ts";
import type { Profile } from "../load.ts";
import { readStored, writeStored } from "./files.ts";
import { stateDir } from "./format.ts";

/** Where a job was when it ended early. */
export interface Interruption {
  path: string;
  line: number;
  block: number;
  /** False if the file has been edited since, so that the line may mean something else. */
  unchanged: boolean;
}

const FORMAT = 1;
/** After a power cut the journal is behind by up to this much, so a resumed job repeats a little and skips nothing. */
const INTERVAL_MS = 500;

const entrySchema = z.strictObject({
  format: z.literal(FORMAT),
  path: z.string(),
  /** The file's size and time of change. */
  stamp: z.string(),
  line: z.int(),
  block: z.int(),
});
type Entry = z.output<typeof entrySchema>;

function stampOf(path: string): string {
  const stats = statSync(path, { throwIfNoEntry: false });
  return stats ? `${stats.size} ${Math.round(stats.mtimeMs)}` : "missing";
}

export class Journal {
  private readonly file: string | null;
  private readonly onProblem: (problem: Problem) => void;
  private entry: Entry | null = null;
  private running: { path: string; stamp: string } | null = null;
  private savedAtMs = -Infinity;
  private writes: Promise<void> = Promise.resolve();
  private queued = false;

  constructor(profile: Profile, onProblem: (problem: Problem) => void) {
    this.file = profile.bundled ? null : join(stateDir(profile), "journal.json");
    this.onProblem = onProblem;
    const ifRemoved = "and start the last job from a line of your choice";
    if (this.file) this.entry = readStored(this.file, FORMAT, entrySchema, ifRemoved);
  }

  get interrupted(): Interruption | null {
    if (!this.entry || this.running) return null;
    const { path, stamp, line, block } = this.entry;
    return { path, line, block, unchanged: stamp === stampOf(path) };
  }

  /** The entry of the job before stays until this one has carried something out. */
  start(path: string): void {
    this.running = { path, stamp: stampOf(path) };
  }

  reach(line: number, block: number): void {
    if (!this.running) return;
    this.entry = { format: FORMAT, ...this.running, line, block };
    if (performance.now() - this.savedAtMs >= INTERVAL_MS) this.save();
  }

  end(finished: boolean): Promise<void> {
    this.running = null;
    if (finished) this.entry = null;
    this.save();
    return this.writes;
  }

  private save(): void {
    const file = this.file;
    if (!file || this.queued) return;
    this.savedAtMs = performance.now();
    this.queued = true;
    this.writes = this.writes
      .then(() => {
        this.queued = false;
        return this.entry ? writeStored(file, this.entry) : rm(file, { force: true });
      })
      .catch(({ message }) =>
        this.onProblem({ ...problem("unwritable", `cannot write the journal: ${message}`), file }),
      );
  }
}
