import type { Callback } from "./core.ts";

/** Runs `work`, then every promise job that it left. Returns what it resolved to, or null if that is still pending. */
export type Finish = (work: () => unknown) => { value: unknown } | null;

/**
 * Replaces `Promise`, and gives compiled `async` functions what they run on. An engine's own promises will not do:
 * QuickJS does not tell of a rejection that nothing handles, and V8 runs no job while another is on the stack, as one
 * is when a tap is called from a promise. Here each call into the guest has its own jobs and its own rejections.
 */
export function installPromises(): Finish {
  type Outcome = { failed: boolean; value: unknown };
  const Native = Promise;
  let jobs: (() => void)[] = [];
  let unhandled = new Set<Outcome>();

  class Own {
    #outcome: Outcome | null = null;
    #waiting: (() => void)[] = [];

    constructor(executor: (resolve: Callback, reject: Callback) => void) {
      if (typeof executor !== "function") throw new TypeError("new Promise needs a function");
      this.#follow(executor);
    }

    static resolve(value: unknown): Own {
      return value instanceof Own ? value : new Own((resolve) => resolve(value));
    }

    // biome-ignore lint/suspicious/noThenProperty: it is a promise
    then(onValue?: Callback, onError?: Callback): Own {
      return new Own((resolve, reject) => {
        const job = (): unknown => {
          const outcome = this.#outcome as Outcome;
          const handler = outcome.failed ? onError : onValue;
          unhandled.delete(outcome);
          try {
            if (typeof handler === "function") return resolve(handler(outcome.value));
            return (outcome.failed ? reject : resolve)(outcome.value);
          } catch (error) {
            return reject(error);
          }
        };
        (this.#outcome ? jobs : this.#waiting).push(job);
      });
    }

    #follow(executor: (resolve: Callback, reject: Callback) => void): void {
      let open = true;
      const once = (failed: boolean) => (value: unknown) => {
        if (!open) return;
        open = false;
        try {
          const then = !failed && Object(value) === value && (value as Own).then;
          if (typeof then === "function") jobs.push(() => this.#follow(then.bind(value)));
          else this.#settle({ failed, value });
        } catch (error) {
          this.#settle({ failed: true, value: error });
        }
      };
      try {
        executor(once(false), once(true));
      } catch (error) {
        once(true)(error);
      }
    }

    #settle(outcome: Outcome): void {
      this.#outcome = outcome;
      if (outcome.failed) unhandled.add(outcome);
      for (const job of this.#waiting.splice(0)) jobs.push(job);
    }
  }
  // The rest of the language's methods work on any class that has `then`.
  Object.defineProperty(Own, "name", { value: Native.name });
  Object.setPrototypeOf(Own, Native);
  Object.setPrototypeOf(Own.prototype, Native.prototype);

  const drive = (steps: Generator) =>
    new Own((resolve, reject) => {
      const step = (how: "next" | "throw") => (given?: unknown) => {
        try {
          const { done, value } = steps[how](given);
          if (done) resolve(value);
          else Own.resolve(value).then(step("next"), step("throw"));
        } catch (error) {
          reject(error);
        }
      };
      step("next")();
    });
  Object.defineProperties(globalThis, {
    Promise: { value: Own },
    __async: { value: drive },
    __await: { value: (value: unknown) => value },
  });

  return (work) => {
    const [outerJobs, outerUnhandled] = [jobs, unhandled];
    [jobs, unhandled] = [[], new Set()];
    try {
      const value = work();
      let result = value instanceof Native ? null : { value };
      const keep = (resolved: unknown): void => {
        result = { value: resolved };
      };
      if (value instanceof Native) value.then(keep);
      while (jobs.length > 0) for (const job of jobs.splice(0)) job();
      for (const outcome of unhandled) throw outcome.value;
      return result;
    } finally {
      [jobs, unhandled] = [outerJobs, outerUnhandled];
    }
  };
}
