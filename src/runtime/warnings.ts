import { type Problem, problem } from "../values/problem.ts";

const LIMIT = 1000;

/** Problems of one run: each once, however often a loop meets it, and no more than can be read. */
export class ProblemList {
  private readonly seen = new Map<string, Problem>();
  private dropped = 0;

  /** True if it is new, and was kept. */
  add = (problem: Problem): boolean => {
    const key = `${problem.file}\n${problem.line}\n${problem.message}`;
    if (this.seen.has(key)) return false;
    if (this.seen.size < LIMIT) this.seen.set(key, problem);
    else this.dropped++;
    return this.dropped === 0;
  };

  get all(): Problem[] {
    const more = problem("too-many", `and ${this.dropped} more, past the first ${LIMIT}`);
    return [...this.seen.values(), ...(this.dropped ? [more] : [])];
  }
}
