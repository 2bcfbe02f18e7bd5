// The supervisor's hold on one job process, from its start to its death.

import type { ChildProcess } from "node:child_process";
import { createServer } from "node:net";
import { Fault, type Problem, problem } from "../../values/problem.ts";
import { startProcess } from "../processes.ts";
import { fromFailed, JOB_DIED } from "./failure.ts";
import type { LinkData } from "./link.ts";
import type { JobToSupervisor, SupervisorToJob } from "./messages.ts";
import { Wire } from "./wire.ts";

/**
 * Sandboxes cannot interrupt every built-in, so a job process that does not answer for this long is killed: soon
 * after a stop, and otherwise only well past any budget.
 */
const SILENCE_MS = { afterStop: 3000, otherwise: 60_000 };
const WATCH_MS = 250;

const HUNG = problem(
  "job-hung",
  "a macro or plugin did not answer, so the job process was restarted",
  "Look for a call that works on a very large array or string.",
);

type Ready = Extract<JobToSupervisor, { type: "ready" }>;
export type JobNews = Exclude<JobToSupervisor, { type: "ready" | "failed" | "alive" }>;

export class JobChild {
  /** Rejects if the dialect, a plugin or the engine cannot be loaded. */
  readonly ready: Promise<Ready>;
  /** Resolves with why it ended. */
  readonly exited: Promise<Problem>;
  private readonly child: ChildProcess;
  private wire: Wire<SupervisorToJob, JobToSupervisor> | null = null;
  private unsent: SupervisorToJob[] = [];
  private cause = JOB_DIED;
  /** Counted in checks rather than by the clock, so that a machine that slept does not look hung. */
  private silentMs = 0;
  private silentSinceStopMs = 0;
  private isReady = false;

  /** `isStopped` says whether a task has been stopped, and so has little time to end. */
  constructor(addresses: LinkData["addresses"], onNews: (news: JobNews) => void, isStopped: () => boolean) {
    const server = createServer().listen(addresses.supervisor);
    this.child = startProcess("job-process", [addresses.motion, addresses.supervisor]);
    const watchdog = setInterval(() => this.watch(isStopped()), WATCH_MS);
    this.exited = new Promise((resolve) => this.child.on("error", () => {}).on("close", () => resolve(this.cause)));
    this.ready = new Promise((resolve, reject) => {
      const take = (message: JobToSupervisor): void => {
        this.silentMs = this.silentSinceStopMs = 0;
        if (message.type === "ready") {
          this.isReady = true;
          resolve(message);
        } else if (message.type === "failed") reject(fromFailed(message));
        else if (message.type !== "alive") onNews(message);
      };
      server.on("error", reject).once("connection", (socket) => {
        this.wire = new Wire(
          socket,
          (messages) => messages.forEach(take),
          () => this.kill(),
        );
        for (const message of this.unsent.splice(0)) this.wire.send(message);
      });
      void this.exited.then(() => {
        clearInterval(watchdog);
        server.close();
        reject(new Fault(JOB_DIED.code, "the job process could not be started"));
      });
    });
  }

  get pid(): number | undefined {
    return this.child.pid;
  }

  send(message: SupervisorToJob): void {
    if (this.wire) this.wire.send(message);
    else this.unsent.push(message);
  }

  kill(): void {
    this.child.kill("SIGKILL");
  }

  private watch(stopped: boolean): void {
    this.silentMs += WATCH_MS;
    this.silentSinceStopMs = stopped && this.isReady ? this.silentSinceStopMs + WATCH_MS : 0;
    if (this.silentMs <= SILENCE_MS.otherwise && this.silentSinceStopMs <= SILENCE_MS.afterStop) return;
    this.cause = HUNG;
    this.kill();
  }
}
