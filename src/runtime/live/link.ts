// The interpreter blocks, and a blocked thread cannot serve sockets. So a second thread of the job process does,
// and the first sleeps on a shared counter that the second raises for each delivery.
import { once } from "node:events";
import { connect } from "node:net";
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from "node:worker_threads";
import { packagePath } from "../../package-root.ts";
import type { JobToMotion, JobToSupervisor, MotionToJob, SupervisorToJob } from "./messages.ts";
import { Wire } from "./wire.ts";

type Peer = "motion" | "supervisor";
type Delivery = { motion: MotionToJob[] } | { supervisor: SupervisorToJob[] };

export interface LinkData {
  addresses: Record<Peer, string>;
  port: MessagePort;
  deliveries: Int32Array;
}

/** The second thread. */
export function serveLink({ addresses, port, deliveries }: LinkData): void {
  const wireTo = (peer: Peer): Wire<unknown, unknown> =>
    new Wire(
      connect(addresses[peer]),
      (messages) => {
        port.postMessage({ [peer]: messages });
        Atomics.add(deliveries, 0, 1);
        Atomics.notify(deliveries, 0);
      },
      // The first thread may be spinning in guest code, where nothing gentler would reach it.
      () => process.kill(process.pid, "SIGKILL"),
    );
  const wires = { motion: wireTo("motion"), supervisor: wireTo("supervisor") };
  port.on("message", ([peer, message]: [Peer, unknown]) => wires[peer].send(message));
}

/** The first thread's end. */
export class Link {
  /** What has been received and not yet dealt with. */
  readonly fromMotion: MotionToJob[] = [];
  readonly fromSupervisor: SupervisorToJob[] = [];
  private readonly port: MessagePort;
  private readonly deliveries: Int32Array;
  private seen = 0;

  private constructor(port: MessagePort, deliveries: Int32Array) {
    this.port = port;
    this.deliveries = deliveries;
  }

  static async open(addresses: LinkData["addresses"]): Promise<Link> {
    const { port1, port2 } = new MessageChannel();
    const workerData: LinkData = { addresses, port: port2, deliveries: new Int32Array(new SharedArrayBuffer(4)) };
    await once(
      new Worker(packagePath("dist", "link-thread.js"), { workerData, transferList: [port2], execArgv: [] }),
      "online",
    );
    return new Link(port1, workerData.deliveries);
  }

  toMotion(message: JobToMotion): void {
    this.port.postMessage(["motion", message]);
  }

  toSupervisor(message: JobToSupervisor): void {
    this.port.postMessage(["supervisor", message]);
  }

  /** Takes in what has arrived, after waiting up to `timeoutMs` if nothing has. */
  receive(timeoutMs: number): void {
    if (timeoutMs > 0) Atomics.wait(this.deliveries, 0, this.seen, timeoutMs);
    const count = Atomics.load(this.deliveries, 0);
    if (count === this.seen) return;
    this.seen = count;
    for (let next = receiveMessageOnPort(this.port); next; next = receiveMessageOnPort(this.port)) {
      const delivery = next.message as Delivery;
      if ("motion" in delivery) for (const message of delivery.motion) this.fromMotion.push(message);
      else this.fromSupervisor.push(...delivery.supervisor);
    }
  }
}
