import type { ControlState, StatePatch, StateSink } from "../../kernel/index.ts";
import { Fault, type Problem } from "../../values/problem.ts";
import type { Profile } from "../load.ts";
import { writeStored, writeStoredSync } from "./files.ts";
import { isStored, readState, stateDir, stateFile, toStored } from "./format.ts";
import { lockFolder } from "./lock.ts";

type Done = (problem: Problem | null) => void;

/**
 * `background` writes each change soon after it is made and never blocks, as a live machine needs.
 * `blocking` writes on `flush` and `close` only, and is done when they return, as the virtual machine needs.
 */
export type Writing = "background" | "blocking";

/** A profile's stored state, locked against other processes until it is closed. A bundled profile stores nothing. */
export class StateStore implements StateSink {
  /** As it was read. */
  readonly state: ControlState;
  /** Told when a write in the background fails. */
  onProblem: (problem: Problem) => void = () => {};
  private readonly profile: Profile;
  private readonly writing: Writing;
  private readonly unlock: () => void;
  private unsaved: ControlState | null = null;
  private underWay: Promise<Problem | null> | null = null;

  constructor(profile: Profile, writing: Writing) {
    this.profile = profile;
    this.writing = writing;
    this.unlock = profile.bundled ? () => {} : lockFolder(stateDir(profile));
    try {
      this.state = readState(profile);
    } catch (error) {
      this.unlock();
      throw error;
    }
  }

  changed(state: ControlState, patch: StatePatch): void {
    if (this.profile.bundled || !isStored(patch)) return;
    this.unsaved = state;
    if (this.writing === "background") this.underWay ??= this.writeUntilSaved();
  }

  flush(done: Done): void {
    if (this.writing === "blocking") done(this.writeNow());
    else if (this.underWay || this.unsaved) {
      this.underWay ??= this.writeUntilSaved();
      void this.underWay.then(done);
    } else done(null);
  }

  async close(): Promise<Problem | null> {
    const problem = await new Promise<Problem | null>((done) => this.flush(done));
    this.unlock();
    return problem;
  }

  private writeNow(): Problem | null {
    try {
      if (this.unsaved) writeStoredSync(stateFile(this.profile), toStored(this.unsaved, this.profile));
      this.unsaved = null;
      return null;
    } catch (error) {
      return this.problem(error);
    }
  }

  private async writeUntilSaved(): Promise<Problem | null> {
    await Promise.resolve();
    let state = this.unsaved;
    try {
      for (; state; state = this.unsaved) {
        this.unsaved = null;
        await writeStored(stateFile(this.profile), toStored(state, this.profile));
      }
      return null;
    } catch (error) {
      this.unsaved = state;
      this.onProblem(this.problem(error));
      return this.problem(error);
    } finally {
      this.underWay = null;
    }
  }

  private problem(error: unknown): Problem {
    const message = `cannot store the machine's state: ${(error as Error).message}`;
    const cure = error instanceof Fault ? error.problem.remedy : "Free some disk space or make the folder writable.";
    const remedy = `${cure} The file still holds the state before this change.`;
    return { file: stateFile(this.profile), line: null, code: "unwritable", message, remedy };
  }
}
