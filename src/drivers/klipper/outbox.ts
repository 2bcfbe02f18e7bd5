/*
 * A board keeps runs of steps and output changes in one pool of slots, and shuts down if it is sent one too many. It
 * never says when a slot comes free, but the host can tell: that is no later than the time at which the command is
 * due. So timed commands wait here, the most urgent first, until the board's clock has been read past
 * that time. An estimate of the clock would not do, as it can run ahead.
 */
import type { Parameters } from "./protocol/dictionary.ts";
import type { Mcu } from "./protocol/mcu.ts";

/** The board may be this late with what was due. */
const MARGIN_S = 0.002;

/** The least time that a command needs for its way through the host and the cable. */
export const TRANSIT_S = 0.005;

interface Timed {
  bytes: number[];
  dueTicks: number;
}

export class Outbox {
  /** The size of the board's pool. */
  slots = 0;
  private readonly waiting: Timed[] = [];
  /** When each slot in use comes free, in the order in which they were taken. */
  private readonly taken: number[] = [];
  private readonly mcu: Mcu;

  constructor(mcu: Mcu) {
    this.mcu = mcu;
  }

  /** The earliest time for which there is a command that the board is not known to have. */
  get unconfirmedFrom(): number {
    return Math.min(this.waiting[0]?.dueTicks ?? Infinity, this.mcu.link.unconfirmedFrom);
  }

  /** Adds a command that takes a slot. `before` is one that takes none, and must go just ahead of it. */
  add(dueTicks: number, command: string, parameters: Parameters, before: number[] = []): void {
    this.waiting.push({ bytes: [...before, ...this.mcu.dictionary.encode(command, parameters)], dueTicks });
  }

  /** Sends what there is room for. Returns false, having sent nothing, if a command is already late. */
  release(): boolean {
    const { waiting, taken, mcu } = this;
    const passed = mcu.clock.lastRead - mcu.clock.ticksIn(MARGIN_S);
    while (taken[0] < passed) taken.shift();
    waiting.sort((a, b) => a.dueTicks - b.dueTicks);
    if (waiting[0]?.dueTicks < mcu.clock.ticks()) return false;
    for (const { bytes, dueTicks } of waiting.splice(0, this.slots - taken.length)) {
      mcu.link.send(bytes, dueTicks);
      taken.push(dueTicks);
    }
    if (waiting.length > 0) mcu.pingSoon();
    mcu.link.flush();
    return true;
  }

  /** A shutdown empties the board's pool. */
  clear(): void {
    this.waiting.length = this.taken.length = 0;
  }
}
