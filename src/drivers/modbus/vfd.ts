import type { SpindleDevice } from "../../kernel/for-drivers.ts";
import { Fault } from "../../values/problem.ts";
import type { SpindleState } from "../../values/spindle.ts";
import { type Drive, driveFault } from "./drives.ts";
import type { Part } from "./poller.ts";

interface Order {
  state: SpindleState;
  rpm: number;
}

const STOP: Order = { state: "off", rpm: 0 };
/** A drive that has fallen below this share of its speed has tripped or been stopped, whatever else it says. */
const COLLAPSE = 0.5;

/** A spindle on a variable-frequency drive. After any trouble it is told to stop, and stays so until told otherwise. */
export class Vfd implements SpindleDevice, Part {
  actualRpm = 0;
  private readonly name: string;
  private readonly drive: Drive;
  private readonly tolerance: number;
  private readonly wake: () => void;
  /** What the controller last asked for. */
  private asked = STOP;
  private wanted = STOP;
  /** Null while it is not known what the drive was last told. */
  private told: Order | null = null;
  /** The order that `actualRpm` was read under. */
  private reportedUnder: Order | null = null;
  /** The speed that it is known to have come to, in the direction that it was told. */
  private reachedRpm = 0;
  private turning: SpindleState = "off";
  private clearing = false;

  constructor(name: string, drive: Drive, tolerance: number, wake: () => void) {
    this.name = name;
    this.drive = drive;
    this.tolerance = tolerance;
    this.wake = wake;
  }

  get ready(): boolean {
    const { wanted, reportedUnder } = this;
    const following = wanted === this.asked || this.asked.state === "off";
    return following && reportedUnder?.state === wanted.state && this.isAt(reportedUnder.rpm) && this.isAt(wanted.rpm);
  }

  set(state: SpindleState, rpm: number): void {
    const order = state === "off" || rpm <= 0 ? STOP : { state, rpm };
    if (order.state === this.asked.state && Math.abs(order.rpm - this.asked.rpm) < this.drive.resolutionRpm / 2) return;
    const barred = this.wanted !== this.asked && order !== STOP;
    this.asked = order;
    if (!barred) this.wanted = order;
    this.wake();
  }

  async write(): Promise<void> {
    if (this.clearing) await this.drive.clearFault();
    this.clearing = false;
    const order = this.nextOrder();
    const { told } = this;
    if (order === told) return;
    this.told = null;
    if (order !== STOP) await this.drive.setSpeed(order.rpm);
    // A stop may have come while the speed was on its way.
    if (order !== STOP && this.wanted === STOP) return this.write();
    if (order.state !== told?.state) await this.drive.run(order.state);
    if (order !== STOP) this.turning = order.state;
    this.reachedRpm = Math.min(this.reachedRpm, order.rpm);
    this.told = order;
  }

  async read(): Promise<void> {
    const { told } = this;
    this.actualRpm = await this.drive.readRpm();
    const fault = await this.drive.readFault();
    if (fault !== 0) throw driveFault(this.name, fault);
    if (this.actualRpm < this.reachedRpm * COLLAPSE) {
      const message = `drive "${this.name}" fell from ${Math.round(this.reachedRpm)} to ${Math.round(this.actualRpm)} rpm`;
      throw new Fault("vfd-fault", message, { remedy: "Read the drive's display, remove the cause, then reset." });
    }
    this.reportedUnder = told;
    if (told && this.isAt(told.rpm)) this.reachedRpm = told.rpm;
    if (told === STOP && this.isAt(0)) this.turning = "off";
  }

  failed(): void {
    this.wanted = STOP;
    this.told = null;
    this.reportedUnder = null;
    this.reachedRpm = 0;
  }

  reset(): void {
    this.clearing = true;
  }

  /** Drives report speed without its sign, so a reversal goes by way of a standstill that we have seen. */
  private nextOrder(): Order {
    const { wanted, turning } = this;
    return turning !== "off" && turning !== wanted.state ? STOP : wanted;
  }

  private isAt(rpm: number): boolean {
    return Math.abs(this.actualRpm - rpm) <= Math.max(rpm * this.tolerance, rpm > 0 ? this.drive.resolutionRpm : 0);
  }
}
