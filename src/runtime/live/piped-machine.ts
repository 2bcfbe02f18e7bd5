// A live machine as the job process sees it: every call is a message to the motion process.
import type { Answers, Command, Request, Sourced } from "../../kernel/commands.ts";
import type { Reply } from "../../kernel/controller.ts";
import type { Background, MachinePort } from "../../kernel/machine-port.ts";
import { Fault, type Problem, Stop } from "../../kernel/problem.ts";
import { applyPatch, type ControlState } from "../../kernel/state.ts";
import type { Capabilities, MachineEvent, Status } from "../../kernel/status.ts";
import type { TickSource } from "../../kernel/tick.ts";
import type { Link } from "./link.ts";
import { type Call, type Hello, type MotionToJob, WINDOW } from "./messages.ts";

/** How often a job process that is well says so. */
const HEARTBEAT_MS = 250;

export class PipedMachine implements MachinePort {
  readonly capabilities: Capabilities;
  background: Background | null = null;
  /** Called wherever the job blocks, to deal with what the supervisor has sent. */
  serve: () => void = () => {};
  /** When the run that `begin` starts was asked for. */
  orderedAtMs = 0;
  readonly #link: Link;
  readonly #state: ControlState;
  #status: Status;
  #statusAtMs = performance.now();
  #beatAtMs = 0;
  #events: MachineEvent[] = [];
  /** Calls under way, with their replies once they have come. */
  readonly #replies = new Map<number, Reply | null | undefined>();
  #lastId = 0;
  #beginId = 0;
  /** Between the replies to `begin` and `end`. A stop at any other time ends no run. */
  running = false;
  #stop: Problem | null = null;
  #sent = 0;
  #taken = 0;
  #dispatching = false;

  constructor(link: Link, hello: Hello) {
    this.#link = link;
    this.capabilities = hello.capabilities;
    this.#status = hello.status;
    this.#state = hello.state;
  }

  now(): number {
    return this.#status.t + (performance.now() - this.#statusAtMs) / 1000;
  }

  status(): Status {
    this.#absorb(0);
    return this.#status;
  }

  state(): ControlState {
    return this.#state;
  }

  stopped(): Problem | null {
    this.#absorb(0);
    return this.#stop;
  }

  begin(): void {
    this.#beginId = this.#lastId + 1;
    this.#act({ type: "begin", orderedAtMs: this.orderedAtMs });
  }

  send(command: Command): void {
    this.#throwIfStopped();
    while (this.#sent - this.#taken >= WINDOW) {
      this.block();
      this.#throwIfStopped();
    }
    this.#sent++;
    this.#link.toMotion(command);
  }

  wait<R extends Request>(request: R & Sourced): Answers[R["type"]] {
    this.#throwIfStopped();
    const reply = this.#call({ type: "request", request }, () => {
      this.block();
      this.#throwIfStopped();
    }) as Reply;
    if ("problem" in reply) throw new Fault(reply.problem.code, reply.problem.message, reply.problem);
    return reply.answer as Answers[R["type"]];
  }

  end(failure: Problem | null): Problem | null {
    const reply = this.#call({ type: "end", failure }, () => this.block());
    [this.running, this.#stop] = [false, null];
    return reply && "problem" in reply ? reply.problem : null;
  }

  immediately(action: Parameters<MachinePort["immediately"]>[0]): void {
    this.#act({ type: "immediately", action });
  }

  interrupt(kind: "hold" | "resume" | "stop", problem?: Problem): void {
    const control = kind === "stop" ? { type: kind, problem } : { type: kind };
    this.#call({ type: "control", control }, () => this.#absorb(HEARTBEAT_MS));
  }

  setTick(plugin: string, source: TickSource | null): void {
    this.#act({ type: "setTick", plugin, source });
  }

  /** The one place where the job sleeps: until there is news or a timer is due. Then it does the background work. */
  block(): void {
    const dueS = this.#dispatching ? Infinity : (this.background?.dueS ?? Infinity);
    const hasWork = !this.#dispatching && (this.#events.length > 0 || this.#link.fromSupervisor.length > 0);
    this.#absorb(hasWork ? 0 : Math.min(HEARTBEAT_MS, 1000 * (dueS - this.now())));
    this.beat();
    if (this.#dispatching) return;
    this.#dispatching = true;
    try {
      const events = this.#events;
      this.#events = [];
      if (this.background && (events.length > 0 || this.background.dueS <= this.now())) this.background.run(events);
      this.serve();
    } finally {
      this.#dispatching = false;
    }
  }

  /** Tells the supervisor that this process is not hung. */
  beat(): void {
    if (performance.now() - this.#beatAtMs < HEARTBEAT_MS) return;
    this.#beatAtMs = performance.now();
    this.#link.toSupervisor({ type: "alive" });
  }

  #throwIfStopped(): void {
    const stop = this.stopped();
    if (stop) throw new Stop(stop.code, stop.message, stop);
  }

  /** A call that is answered at once, so no background work is done meanwhile. */
  #act(call: Call): void {
    const reply = this.#call(call, () => this.#absorb(HEARTBEAT_MS));
    if (reply && "problem" in reply) throw new Fault(reply.problem.code, reply.problem.message, reply.problem);
  }

  #call(call: Call, sleep: () => void): Reply | null {
    const id = ++this.#lastId;
    this.#replies.set(id, undefined);
    this.#link.toMotion({ type: "call", id, call });
    try {
      for (;;) {
        sleep();
        const reply = this.#replies.get(id);
        if (reply !== undefined) return reply;
      }
    } finally {
      this.#replies.delete(id);
    }
  }

  #absorb(timeoutMs: number): void {
    const { fromMotion } = this.#link;
    this.#link.receive(fromMotion.length > 0 ? 0 : timeoutMs);
    if (fromMotion.length > 0) for (const message of fromMotion.splice(0)) this.#take(message);
  }

  #take(message: MotionToJob): void {
    if (message.type === "status") [this.#status, this.#statusAtMs] = [message.status, performance.now()];
    else if (message.type === "taken") this.#taken = message.count;
    else if (message.type === "reply") {
      if (this.#replies.has(message.id)) this.#replies.set(message.id, message.reply);
      if (message.id === this.#beginId && message.reply === null) this.running = true;
    } else if (message.type === "event") {
      const { event } = message;
      if (event.type === "state") applyPatch(this.#state, event.patch);
      if (event.type === "stopped" && this.running) this.#stop ??= event.problem;
      this.#events.push(event);
    }
  }
}
