import type { Callback } from "./core.ts";

export interface Promises {
  /** Runs `work`, then every promise job that it left. Returns what it resolved to, or null if that is still pending. */
  finish(work: () => unknown): { value: unknown } | null;
  /** Runs the jobs that a call to the machine may not overtake. Returns the first failure that is still uncaught. */
  catchUp(): { value: unknown } | undefined;
  /** Runs `body`, and then `end` once all that `body` started is over, or else the call. It catches nothing. */
  during<Result>(body: () => Result, end: () => void): Result;
}

/**
 * Replaces `Promise`, and gives compiled `async` functions what they run on. An engine's own promises will not do:
 * QuickJS does not tell of a rejection that nothing handles, and V8 runs no job while another is on the stack, as one
 * is when a tap is called from a promise. Here each call into the guest has its own jobs and its own rejections.
 *
 * Jobs run in the language's order, but two kinds are urgent, and run before the next call to the machine at the
 * latest: the handler of a failure, and the rest of an `async` function whose promise was thrown away.
 */
export function installPromises(): Promises {
  type Job = () => void;
  type Outcome = { failed: boolean; value: unknown };
  type Reaction = (outcome: Outcome) => void;
  /** An `async` function's promise has `rest`, until something waits for it: the jobs that carry the function on. */
  type State = { outcome: Outcome | null; reactions: Reaction[]; rest?: Job[] };
  /** One use of `during`: how much of what it started has yet to run. */
  type Stretch = { unfinished: number; end: Job };
  /** `stretches` are those that the running code belongs to. */
  type Call = { jobs: Job[]; urgent: Job[]; atEnd: Job[]; uncaught: Set<Outcome>; stretches: Stretch[] };

  const Native = Promise;
  /** Kept here and not on the promises, where a script would see them. */
  const states = new WeakMap<object, State>();
  const stateOf = (promise: unknown) => states.get(promise as object);
  const newCall = (): Call => ({ jobs: [], urgent: [], atEnd: [], uncaught: new Set(), stretches: [] });
  let call = newCall();
  /** Counts the `await`s of loops that may be waiting for other code, and so have to take turns with that code. */
  let turns = 0;
  /** Counts the errors that have met a `finally` with an `await` in it. */
  let unwindings = 0;

  /** Of the functions that have `shared` in common, only the first one called runs. */
  const once = <Args extends unknown[]>(run: (...args: Args) => void, shared = { done: false }) => {
    return (...args: Args): void => {
      if (shared.done) return;
      shared.done = true;
      run(...args);
    };
  };
  /** Keeps the stretches open until the function that this returns has run, and runs `work` as part of them. */
  const within = <Args extends unknown[], Result>(stretches: Stretch[], work: (...args: Args) => Result) => {
    for (const stretch of stretches) stretch.unfinished++;
    return (...args: Args): Result => {
      const [running, outer] = [call, call.stretches];
      running.stretches = stretches;
      try {
        return work(...args);
      } finally {
        running.stretches = outer;
        for (const stretch of stretches) if (--stretch.unfinished === 0) stretch.end();
      }
    };
  };
  const hasFailed = (promise: unknown) => stateOf(promise)?.outcome?.failed === true;
  const takeFailure = (promise: unknown): unknown => {
    const outcome = stateOf(promise)?.outcome as Outcome;
    call.uncaught.delete(outcome);
    return outcome.value;
  };
  const queue = (run: Job, urgent: boolean): void => {
    const job = once(run);
    call.jobs.push(job);
    if (urgent) call.urgent.push(job);
  };
  const whenSettled = (state: State, react: Reaction): void => {
    if (state.outcome) react(state.outcome);
    else state.reactions.push(react);
  };
  const settle = (state: State, outcome: Outcome): void => {
    state.outcome = outcome;
    if (outcome.failed) call.uncaught.add(outcome);
    for (const react of state.reactions.splice(0)) react(outcome);
  };
  /** Hands the promise's outcome to `take`, in a job. From then on a failure is for `take` to deal with. */
  const subscribe = (promise: Own, isAwait: boolean, take: Reaction): void => {
    const state = stateOf(promise) as State;
    const carryOn = within(call.stretches, take);
    state.rest = undefined;
    whenSettled(state, (outcome) => {
      const deliver = () => {
        call.uncaught.delete(outcome);
        carryOn(outcome);
      };
      queue(deliver, outcome.failed && !isAwait);
    });
  };
  /** Runs these jobs and all that follow from them, but no others, until a loop has to take its turn. */
  const runApart = (jobs: Job[]): void => {
    const [outer, turn] = [call, turns];
    call = { ...outer, jobs, urgent: [] };
    try {
      while (jobs.length > 0 && turns === turn) jobs.shift()?.();
    } finally {
      for (const job of jobs) outer.jobs.push(job);
      for (const job of call.urgent) outer.urgent.push(job);
      call = outer;
    }
  };
  /** Runs a promise's executor, or the `then` of what the promise was resolved with. */
  const follow = (state: State, executor: (resolve: Callback, reject: Callback) => void): void => {
    const shared = { done: false };
    const reject = once((value: unknown) => settle(state, { failed: true, value }), shared);
    const resolve = once((value: unknown) => {
      try {
        const then = Object(value) === value && (value as Own).then;
        if (typeof then !== "function") return settle(state, { failed: false, value });
        queue(
          within(call.stretches, () => follow(state, then.bind(value))),
          hasFailed(value),
        );
      } catch (error) {
        settle(state, { failed: true, value: error });
      }
    }, shared);
    try {
      executor(resolve, reject);
    } catch (error) {
      reject(error);
    }
  };

  class Own {
    constructor(executor: (resolve: Callback, reject: Callback) => void) {
      if (typeof executor !== "function") throw new TypeError("new Promise needs a function");
      const state = { outcome: null, reactions: [] };
      states.set(this, state);
      follow(state, executor);
    }

    static resolve(value: unknown): Own {
      return value instanceof Own ? value : new Own((resolve) => resolve(value));
    }

    // biome-ignore lint/suspicious/noThenProperty: it is a promise
    then(onValue?: Callback, onError?: Callback): Own {
      return new Own((resolve, reject) =>
        subscribe(this, false, ({ failed, value }) => {
          const handler = failed ? onError : onValue;
          if (typeof handler !== "function") return void (failed ? reject : resolve)(value);
          try {
            const queued = call.jobs.length;
            const result = handler(value);
            // Until such a handler is through, nobody can tell whether it passes the failure on, as `finally` does.
            if (failed && stateOf(result)) runApart(call.jobs.splice(queued));
            resolve(result);
          } catch (error) {
            reject(error);
          }
        }),
      );
    }
  }
  // The rest of the language's methods work on any class that has `then`.
  Object.defineProperty(Own, "name", { value: Native.name });
  Object.setPrototypeOf(Own, Native);
  Object.setPrototypeOf(Own.prototype, Native.prototype);

  /** Runs an `async` function, which the compiler has made a generator. */
  const drive = (steps: Generator): Own => {
    const [queued, turn] = [call.jobs.length, turns];
    const promise = new Own((resolve, reject) => {
      const step = (given: Outcome): void => {
        const before = { queued: call.jobs.length, turns, unwindings };
        try {
          let { done, value } = given.failed ? steps.throw(given.value) : steps.next(given.value);
          // What has failed already throws at once, as it does without its `await`.
          while (!done && turns === before.turns && hasFailed(value))
            ({ done, value } = steps.throw(takeFailure(value)));
          if (done) return void resolve(value);
          subscribe(Own.resolve(value), true, step);
        } catch (error) {
          return void reject(error);
        }
        // An error on its way through a `finally` is in no promise yet, so nothing else may run until it is.
        if (unwindings !== before.unwindings) runApart(call.jobs.splice(before.queued));
      };
      step({ failed: false, value: undefined });
    });
    (stateOf(promise) as State).rest = turns === turn ? call.jobs.slice(queued) : [];
    return promise;
  };

  /** Gets each result that the script throws away. An `async` function then acts as it does without its `async`. */
  const dropped = (result: unknown): unknown => {
    const state = stateOf(result);
    if (!state?.rest) return result;
    const { rest } = state;
    state.rest = undefined;
    if (hasFailed(result)) throw takeFailure(result);
    // The jobs are still at the end of the queue, unless the promise is an older one that a function has handed out.
    if (rest.length > 0 && call.jobs.at(-1) === rest.at(-1)) {
      call.jobs.length -= rest.length;
      queue(() => runApart(rest), true);
    }
    return result;
  };
  /** Gets each promise on its way into `allSettled` or `any`, which catch its failure: the next one may still move. */
  const caught = (result: unknown): unknown => {
    const state = stateOf(result);
    if (state) whenSettled(state, (outcome) => void call.uncaught.delete(outcome));
    return result;
  };
  /** Passes each result of a callback, such as that of `forEach`, through `take`. */
  const through = (take: Callback) => (run: unknown) =>
    typeof run !== "function"
      ? run
      : function (this: unknown, ...args: unknown[]) {
          return take(run.apply(this, args));
        };

  // What ../compile/lower-async.ts writes calls of.
  Object.defineProperties(globalThis, {
    Promise: { value: Own },
    __async: { value: drive },
    __await: { value: (value: unknown) => value },
    __takeTurn: { value: (value: unknown) => ++turns && value },
    __unwinding: { value: (error: unknown) => ++unwindings && error },
    __dropped: { value: dropped },
    __dropping: { value: through(dropped) },
    __caught: { value: caught },
    __catching: { value: through(caught) },
  });

  const firstUncaught = (): Outcome | undefined =>
    call.uncaught.size > 0 ? call.uncaught.values().next().value : undefined;

  return {
    finish(work) {
      const outer = call;
      call = newCall();
      try {
        const value = work();
        let result = value instanceof Native ? null : { value };
        const keep = (resolved: unknown): void => {
          result = { value: resolved };
        };
        if (value instanceof Native) value.then(keep);
        while (call.jobs.length > 0) for (const job of call.jobs.splice(0)) job();
        for (const failure of call.uncaught) throw failure.value;
        return result;
      } catch (error) {
        // A refused move may be what ended the call, but the failure before it is the cause.
        throw (firstUncaught() ?? { value: error }).value;
      } finally {
        const { atEnd } = call;
        call = outer;
        for (const job of atEnd) job();
      }
    },
    catchUp() {
      while (call.urgent.length > 0) call.urgent.shift()?.();
      return firstUncaught();
    },
    during(body, end) {
      const stretch = { unfinished: 0, end: once(end) };
      call.atEnd.push(stretch.end);
      return within([...call.stretches, stretch], body)();
    },
  };
}
