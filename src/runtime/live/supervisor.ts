// The supervisor's part of a live machine: it starts the other two processes, watches and compiles the profile's
// files, hands out tasks, and restarts a dead job process. Nothing here blocks.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { ScreenEvent } from "../../hooks/screen.ts";
import {
  axesOf,
  type Capabilities,
  type Control,
  type ControlState,
  type Observer,
  type Status,
} from "../../kernel/index.ts";
import type { ExtensionsView } from "../../macros/extensions-api.ts";
import { compileProfile, watchProfile } from "../../macros/index.ts";
import type { Profile } from "../../profile/load.ts";
import type { Interruption, Journal } from "../../profile/state/journal.ts";
import { type Problem, problem, problemOf } from "../../values/problem.ts";
import type { Choices } from "../session.ts";
import type { LiveEvent, LiveMachine, Task, TaskOutcome } from "./api.ts";
import { BUSY } from "./failure.ts";
import { JobChild, type JobNews } from "./job-child.ts";
import { type Setup, sharedClockMs } from "./messages.ts";
import { MOTION_DIED, MotionChild } from "./motion-child.ts";

export interface LiveOptions extends Choices {
  /** Saved macros and plugins take effect even while a job runs. */
  watch?: boolean;
  observer?: Observer;
}

const RESTART_DELAY_MS = 2000;
/** The longest that a shut-down macro may take. */
const SHUT_DOWN_MS = 60_000;

const refused = (error: Problem): TaskOutcome => ({ error, warnings: [] });

export class Supervisor implements LiveMachine {
  readonly profile: Profile;
  extensions: ExtensionsView = { macros: [], plugins: [], panels: [] };
  started: Promise<TaskOutcome> = Promise.resolve({ error: null, warnings: [] });
  private readonly setup: Setup;
  private readonly watch: boolean;
  private readonly journal: Journal;
  private readonly sockets = mkdtempSync(join(tmpdir(), "toolpost-"));
  private readonly motion: MotionChild;
  private readonly listeners = new Set<(event: LiveEvent) => void>();
  /** Tasks that the job process has yet to end, by id. */
  private readonly owed = new Map<number, (outcome: TaskOutcome) => void>();
  private job: JobChild | null = null;
  private watcher: { close(): Promise<void> } | null = null;
  private current: { task: Task; done: Promise<TaskOutcome> } | null = null;
  /** Whether the present task has been seen to run, so that the status's line is its own. */
  private underWay = false;
  private hasShutDown = false;
  private lastId = 0;
  private closed: Promise<void> | null = null;

  constructor(profile: Profile, journal: Journal, { dialect, engine, watch = false, observer = {} }: LiveOptions) {
    this.profile = profile;
    this.journal = journal;
    this.watch = watch;
    this.setup = { profile, bundle: compileProfile(profile), dialect, engine };
    this.motion = new MotionChild(this.setup, this.address("motion"), observer, (event) => this.onMotion(event));
  }

  async open(): Promise<void> {
    this.watcher = await watchProfile(
      this.profile,
      (bundle) => {
        this.setup.bundle = bundle;
        this.job?.send({ type: "bundle", bundle });
      },
      this.setup.bundle,
    );
    await this.motion.ready;
    const lifecycle = await this.startJob();
    this.hasShutDown = lifecycle.includes("shutDown");
    if (lifecycle.includes("startUp")) this.started = this.run({ type: "startUp" });
  }

  get capabilities(): Capabilities {
    return this.motion.capabilities;
  }

  get status(): Status {
    return this.motion.status;
  }

  get state(): ControlState {
    return this.motion.state;
  }

  get task(): Task | null {
    return this.current?.task ?? null;
  }

  get interrupted(): Interruption | null {
    return this.journal.interrupted;
  }

  get pids(): { job?: number; motion?: number } {
    return { job: this.job?.pid, motion: this.motion.pid };
  }

  async run(task: Task): Promise<TaskOutcome> {
    if (!this.motion.alive) return refused(MOTION_DIED);
    if (!this.job) return refused(problem("job-died", "the job process is being restarted", "Try again in a moment."));
    if (this.current) return task.type === "patch" ? this.order(task) : refused(BUSY);
    const unhomed = axesOf(this.profile.settings).filter(({ name }) => !this.status.homed.includes(name));
    if (task.type === "job" && unhomed.length > 0) {
      const message = `the machine is not homed (${unhomed.map(({ name }) => name).join(", ")})`;
      return refused(problem("not-homed", message, "Home it first: on the screen, or with --home."));
    }
    return this.follow(task, this.order(task));
  }

  control(control: Control): Promise<Problem | null> {
    return this.motion.control(control);
  }

  screen(event: ScreenEvent): void {
    const mayMove =
      (event.type === "button" || event.type === "key") && !this.task && this.status.activity.kind === "idle";
    if (mayMove) void this.run({ type: "screen", event });
    else this.job?.send({ type: "screen", event });
  }

  listen(listener: (event: LiveEvent) => void): () => void {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  }

  close(): Promise<void> {
    this.closed ??= this.shutDown();
    return this.closed;
  }

  emit(event: LiveEvent): void {
    for (const listener of this.listeners) listener(event);
  }

  private address(name: string): string {
    return join(process.platform === "win32" ? "\\\\?\\pipe" : "", this.sockets, name);
  }

  private async startJob(): Promise<string[]> {
    const addresses = { motion: this.address("motion"), supervisor: this.address(`job-${++this.lastId}`) };
    const job = new JobChild(addresses, (news) => this.onJob(news));
    this.job = job;
    job.send({ type: "setup", setup: this.setup, watch: this.watch });
    const { view, lifecycle } = await job.ready.catch((error) => {
      job.kill();
      this.onJobExit(problemOf(error));
      throw error;
    });
    this.onJob({ type: "view", view, reloaded: false });
    void job.exited.then((cause) => {
      this.onJobExit(cause);
      return this.restartJob(cause);
    });
    return lifecycle;
  }

  private onJobExit(cause: Problem): void {
    this.job = null;
    for (const end of this.owed.values()) end(refused(cause));
    this.owed.clear();
  }

  /** The start-up macro is not run again: it might move the machine with nobody expecting it. */
  private async restartJob(cause: Problem): Promise<void> {
    for (let problem = cause; !this.closed && this.motion.alive; await sleep(RESTART_DELAY_MS)) {
      this.emit({ type: "warning", problem });
      try {
        await this.startJob();
        return;
      } catch (error) {
        problem = problemOf(error);
      }
    }
  }

  private order(task: Task): Promise<TaskOutcome> {
    const id = ++this.lastId;
    this.job?.send({ type: "task", id, task, orderedAtMs: sharedClockMs() });
    return new Promise((resolve) => this.owed.set(id, resolve));
  }

  /** Shows a task as running until it has ended and the machine has reported all that it did. */
  private follow(task: Task, ended: Promise<TaskOutcome>): Promise<TaskOutcome> {
    const done = ended.then(async (outcome) => {
      await this.settle();
      if (task.type === "job") await this.journal.end(outcome.error === null);
      const result = this.motion.alive ? outcome : { ...outcome, error: MOTION_DIED };
      if (this.current?.done === done) this.current = null;
      this.emit({ type: "task", task, outcome: result });
      return result;
    });
    this.current = { task, done };
    this.underWay = false;
    if (task.type === "job") this.journal.start(task.path);
    this.emit({ type: "task", task, outcome: null });
    return done;
  }

  private async settle(): Promise<void> {
    await this.motion.control(null);
    // The motion process may not yet have noticed that the job process is gone.
    while (
      this.motion.alive &&
      (this.status.activity.kind === "stopping" || (this.owed.size === 0 && isBusy(this.status)))
    ) {
      await sleep(10);
    }
  }

  private onMotion(event: LiveEvent): void {
    if (event.type === "stopped" && this.current) this.job?.hurry();
    if (event.type === "status" && this.task?.type === "job") {
      const { activity, line, block } = event.status;
      this.underWay ||= activity.kind !== "idle" && activity.kind !== "alarm";
      if (this.underWay && line > 0) this.journal.reach(line, block);
    }
    if (event.type === "key") this.screen(event);
    this.emit(event);
  }

  private onJob(news: JobNews): void {
    if (news.type === "warning") this.emit(news);
    else if (news.type === "view") {
      this.extensions = news.view;
      this.emit({ type: "extensions", view: news.view, reloaded: news.reloaded });
    } else if (news.type === "began") {
      void this.follow({ type: "background" }, new Promise((resolve) => this.owed.set(0, resolve)));
    } else {
      this.owed.get(news.id)?.(news.outcome);
      this.owed.delete(news.id);
    }
  }

  private async shutDown(): Promise<void> {
    await this.watcher?.close();
    if (this.current) await Promise.all([this.control({ type: "stop" }), this.current.done]);
    if (this.hasShutDown && this.status.activity.kind !== "alarm") {
      const limit = setTimeout(() => this.control({ type: "stop" }), SHUT_DOWN_MS);
      await this.run({ type: "shutDown" });
      clearTimeout(limit);
    }
    await this.motion.close();
    this.job?.kill();
    await this.job?.exited;
    rmSync(this.sockets, { recursive: true, force: true });
  }
}

const isBusy = ({ activity }: Status): boolean => !["idle", "alarm", "jogging"].includes(activity.kind);
