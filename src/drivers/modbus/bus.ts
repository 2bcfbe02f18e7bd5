// One port, which several devices may share. Requests take turns, and a port that went away is opened again.
import { setTimeout as sleep } from "node:timers/promises";
import { openWire, type Wire } from "../wire/wire.ts";
import { framingOf } from "./findings.ts";
import { type Exchange, type LengthOf, rtuExchange, tcpExchange } from "./framing.ts";
import type { DeviceSettings } from "./settings.ts";

const MODBUS_PORT = 502;
const BITS_PER_BYTE = 11;
const MOST_RECEIVED = 1024;

export class Bus {
  readonly framing: "rtu" | "tcp";
  private readonly settings: DeviceSettings;
  private wire: Wire | null = null;
  private turn: Promise<unknown> = Promise.resolve();
  private received = Buffer.alloc(0);
  private wake: (() => void) | null = null;
  private serial = 0;
  private closed = false;

  constructor(settings: DeviceSettings) {
    this.settings = settings;
    this.framing = framingOf(settings);
  }

  /** One try. Resolves with the body of the answer, or null if none came; rejects if the port cannot be opened. */
  ask(unit: number, body: Buffer, lengthOf: LengthOf, timeoutS: number): Promise<Buffer | null> {
    const answer = this.turn.then(() => {
      this.serial = (this.serial + 1) & 0xffff;
      const rtu = this.framing === "rtu";
      return this.exchange(rtu ? rtuExchange(unit, body, lengthOf) : tcpExchange(unit, body, this.serial), timeoutS);
    });
    this.turn = answer.catch(() => {});
    return answer;
  }

  /** For a TCP peer that has gone without saying so: the next request makes a new connection. */
  async hangUp(): Promise<void> {
    const hungUp = this.turn.then(() => this.wire?.close()).then(() => this.forget());
    this.turn = hungUp;
    await hungUp;
  }

  close(): Promise<void> {
    this.closed = true;
    return this.hangUp();
  }

  private forget(): void {
    this.wire = null;
    this.wake?.();
  }

  private open(): Promise<Wire> {
    const { port, baud, parity, stop_bits: stopBits } = this.settings;
    return openWire(
      { port, baud, parity, stopBits, tcpPort: MODBUS_PORT },
      {
        data: (bytes) => {
          this.received = Buffer.concat([this.received, bytes]).subarray(-MOST_RECEIVED);
          this.wake?.();
        },
        lost: () => {
          void this.wire?.close();
          this.forget();
        },
      },
    );
  }

  private async exchange({ frame, find }: Exchange, timeoutS: number): Promise<Buffer | null> {
    if (this.closed) return null;
    const byteMs = this.framing === "rtu" ? (1000 * BITS_PER_BYTE) / this.settings.baud : 0;
    this.wire ??= await this.open();
    // RTU frames are told apart by a silence of three and a half bytes.
    if (byteMs > 0) await sleep(Math.max(2, 4 * byteMs));
    this.received = Buffer.alloc(0);
    this.wire?.write(frame);
    const deadlineMs = performance.now() + timeoutS * 1000 + frame.length * byteMs;
    for (;;) {
      const answer = find(this.received);
      const leftMs = deadlineMs + this.received.length * byteMs - performance.now();
      if (answer || !this.wire) return answer;
      if (leftMs > 0) await this.news(leftMs);
      else {
        // A busy host wakes for its timers first, with the answer still unread.
        await sleep(5);
        return find(this.received);
      }
    }
  }

  private news(limitMs: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, limitMs);
      this.wake = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }
}
