import { type CodeContext, Fault } from "../../kit.ts";

/** Each way in which probing can fail, with its bit of the status. */
const FAILURES = {
  miss: [0x1, "the probe made no contact"],
  timeout: [0x2, "probing ran out of time"],
  input: [0x4, "the probing operation or one of its values is wrong"],
  noProbe: [0x10, "the active tool is not a probe: mount T97 or T96 first"],
  tripped: [0x80, "the probe is in contact at the start"],
  jammed: [0x100, "the probe stayed in contact when it backed off"],
  slow: [0x400, "the probe's approach or back-off speed is too slow"],
  obstacle: [0x800, "the probe met an obstacle between touches"],
  direction: [0x1000, "the probing direction has no length"],
  limitX: [0x2000, "the probe would pass the soft limit of X"],
  limitY: [0x4000, "the probe would pass the soft limit of Y"],
  limitZ: [0x8000, "the probe would pass the soft limit of Z"],
  missing: [0x10000, "the earlier results that the operation needs are missing"],
  parallel: [0x20000, "the planes are parallel, or the points lie on one line"],
  onlyZ: [0x40000, "this probe measures only along Z"],
  cloudFull: [0x80000, "the point cloud is full"],
  noCloud: [0x100000, "the point cloud is not set up: give M102 P2 and an M100 first"],
  invalid: [0x200000, "the probe says that its signal is not valid"],
  index: [0x400000, "there is no earlier result with that index"],
  type: [0x800000, "an indexed result is of the wrong kind"],
} as const;

export type Failure = keyof typeof FAILURES;

const [QUIET, HALT] = [1, 2];

class ProbeFailure extends Fault {
  readonly status: number;

  constructor(failure: Failure) {
    const [status, message] = FAILURES[failure];
    const code = failure === "miss" || failure === "tripped" ? `probe-${failure}` : "probe";
    super(code, `${message} (status ${status})`, {
      remedy: "Check the probe and where it starts. With option 1 the program goes on, and can test the status.",
    });
    this.status = status;
  }
}

export function fail(failure: Failure): never {
  throw new ProbeFailure(failure);
}

/** Runs an operation and tells its status to `note`. After a failure the options say whether the program goes on. */
export function attempt(context: CodeContext, options: number, operation: () => void, note: (status: number) => void) {
  try {
    operation();
    note(0);
  } catch (error) {
    if (!(error instanceof ProbeFailure)) throw error;
    note(error.status);
    context.machine.wait({ type: "idle" });
    if (options & HALT) throw error;
    if (!(options & QUIET) && !context.machine.wait({ type: "dialog", title: `${error.message}. Go on?`, fields: {} }))
      throw error;
  }
}
