import type { Problem } from "../kernel/problem.ts";

const LIMIT = 1000;

/** Problems of one run: each once, however often a loop meets it, and no more than can be read. */
export class ProblemList {
  readonly #seen = new Map<string, Problem>();
  #dropped = 0;

  add = (problem: Problem): void => {
    const key = `${problem.file}\n${problem.line}\n${problem.message}`;
    if (this.#seen.has(key)) return;
    if (this.#seen.size < LIMIT) this.#seen.set(key, problem);
    else this.#dropped++;
  };

  get all(): Problem[] {
    const more = { file: null, line: null, code: "too-many", message: `and ${this.#dropped} more, past the first ${LIMIT}` };
    return [...this.#seen.values(), ...(this.#dropped ? [more] : [])];
  }
}
