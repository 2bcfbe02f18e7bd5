import { closeSync, constants, fstatSync, mkdirSync, openSync, writeSync } from "node:fs";
import { join } from "node:path";
import { Fault } from "../../values/problem.ts";
import type { Context } from "./context.ts";
import { LIMITS } from "./limits.ts";

const { O_WRONLY, O_CREAT, O_APPEND, O_TRUNC, O_NOFOLLOW = 0 } = constants;

function attempt<T>(name: string, body: () => T): T {
  try {
    return body();
  } catch (error) {
    throw new Fault("log", `cannot write the log ${name}: ${(error as Error).message}`);
  }
}

/** Files that a program writes, such as probe logs. They are all in the profile's `logs` folder. */
export class Logs {
  private readonly context: Context;
  /** By the dialect's name for each channel; `fd` is null where nothing may be stored. */
  private readonly channels = new Map<string, { name: string; fd: number | null; bytes: number }>();

  constructor(context: Context) {
    this.context = context;
  }

  /** False in a rehearsal, where what is logged is dropped. */
  get areKept(): boolean {
    return this.context.options.writeLogs;
  }

  isOpen(channel: string): boolean {
    return this.channels.has(channel);
  }

  /** Any folder in `file` is left out. */
  open(channel: string, file: string, append = false): void {
    const { options, replay } = this.context;
    const name = file.trim().split(/[\\/]/).at(-1) ?? "";
    if (/^\.*$/.test(name)) throw new Fault("log", `"${file.trim()}" is not a name for a log file`);
    this.close(channel);
    const folder = join(options.dir, "logs");
    const create = () => {
      mkdirSync(folder, { recursive: true });
      return openSync(join(folder, name), O_WRONLY | O_CREAT | O_NOFOLLOW | (append || replay ? O_APPEND : O_TRUNC));
    };
    const fd = options.writeLogs ? attempt(name, create) : null;
    this.channels.set(channel, { name, fd, bytes: fd === null ? 0 : fstatSync(fd).size });
  }

  /** Adds a line, if the channel is open. */
  write(channel: string, line: string): void {
    const log = this.channels.get(channel);
    if (!log || log.fd === null || this.context.replay) return;
    const { fd, name } = log;
    if (log.bytes > LIMITS.logBytes)
      throw new Fault("log", `${name} has reached the limit of ${LIMITS.logBytes / 2 ** 20} MB`);
    log.bytes += attempt(name, () => writeSync(fd, `${line}\n`));
  }

  close(channel: string): void {
    const fd = this.channels.get(channel)?.fd;
    if (typeof fd === "number") closeSync(fd);
    this.channels.delete(channel);
  }

  closeAll(): void {
    for (const channel of this.channels.keys()) this.close(channel);
  }
}
