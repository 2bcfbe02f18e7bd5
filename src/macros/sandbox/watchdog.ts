// V8 cannot end a script that is inside one of its built-ins, and one of those can run for hours. So a thread watches
// isolated-vm's guests, and ends the process if one is long past its budget. A live machine brakes and starts a new
// job process; the command line has a parent process, to which the reason is written first.
import { Worker } from "node:worker_threads";
import type { Problem } from "../../values/problem.ts";

/** The environment variable that names the file descriptor on which a parent wants that reason, as JSON. */
export const LAST_WORDS = "TOOLPOST_LAST_WORDS_FD";

const LOOK_MS = 100;
const GRACE_MS = 3000;
const [TURN, LIMIT_MS, FILE] = [0, 1, 2];

// It counts its own looks and not the clock, so a computer that was asleep is not taken for a script that hangs.
const THREAD = `
  const { parentPort, workerData: { slots, fd } } = require("node:worker_threads");
  const problems = [];
  let [turn, stuckMs] = [0, 0];
  parentPort.on("message", (problem) => problems.push(problem));
  setInterval(() => {
    const [now, limitMs] = [Atomics.load(slots, ${TURN}), Atomics.load(slots, ${LIMIT_MS})];
    stuckMs = now === turn && limitMs > 0 ? stuckMs + ${LOOK_MS} : 0;
    turn = now;
    if (stuckMs <= limitMs + ${GRACE_MS}) return;
    try {
      const problem = problems[slots[${FILE}]];
      const text = fd ? JSON.stringify(problem) : "error: " + problem.file + ": " + problem.message;
      require("node:fs").writeSync(fd || 2, text + "\\n");
    } finally {
      process.kill(process.pid, "SIGKILL");
    }
  }, ${LOOK_MS});`;

const slots = new Int32Array(new SharedArrayBuffer(12));
const files: string[] = [];
let thread: Worker | undefined;

/** The number by which `runsNow` knows a script. */
export function watch(file: string): number {
  const workerData = { slots, fd: Number(process.env[LAST_WORDS] ?? 0) };
  thread ??= new Worker(THREAD, { eval: true, workerData, execArgv: [] });
  thread.unref();
  if (files.includes(file)) return files.indexOf(file);
  const message = "the script used up its time budget inside a built-in that cannot be interrupted";
  const remedy = "Look for a search of a huge string, or arithmetic on a huge BigInt.";
  thread.postMessage({ file, line: null, code: "cpu-budget", message, remedy } satisfies Problem);
  return files.push(file) - 1;
}

/** Says which script has the thread, and for how long it may; a limit of 0 says that the host has it. */
export function runsNow(script: number, limitMs: number): void {
  slots[FILE] = script;
  Atomics.store(slots, LIMIT_MS, Math.ceil(limitMs));
  Atomics.add(slots, TURN, 1);
}
