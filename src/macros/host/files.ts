import {
  appendFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
} from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, join } from "node:path";
import type writeFileAtomic from "write-file-atomic";
import { Fault } from "../../values/problem.ts";

const MAX_BYTES_PER_OWNER = 64 << 20;
const MAX_FILES_PER_OWNER = 1000;
const MAX_LOG_BYTES = 1 << 20;

/** The disks of macOS and Windows count a name's letters, and have room for every name that a script may give. */
const MAX_NAME_BYTES = ["darwin", "win32"].includes(process.platform) ? Infinity : 255;
/** What an atomic write adds to a name for its temporary file. */
const SUFFIX_BYTES = 11;

const sizeOf = (path: string): number => statSync(path, { throwIfNoEntry: false })?.size ?? 0;

function onDisk<T>(path: string, act: () => T): T {
  try {
    return act();
  } catch (error) {
    const remedy = "Check that the disk has room, and that the profile's state folder can be written.";
    throw new Fault("file", `cannot use ${path}: ${(error as NodeJS.ErrnoException).code}`, { remedy });
  }
}

/** Replaces a file atomically. A name with no room for a suffix goes by way of a short one that no script can give. */
function replace(path: string, text: string): void {
  const hasRoom = Buffer.byteLength(basename(path)) + SUFFIX_BYTES <= MAX_NAME_BYTES;
  const target = hasRoom ? path : join(dirname(path), ".new");
  (createRequire(import.meta.url)("write-file-atomic") as typeof writeFileAtomic).sync(target, text);
  if (!hasRoom) renameSync(target, path);
}

/** The files and logs of macros and plugins. Unless it is `writable`, what is written lasts only as long as it does. */
export class FileStore {
  private readonly stateDir: string;
  private readonly writable: boolean;
  private readonly unsaved = new Map<string, string | null>();
  private readonly sizes = new Map<string, Map<string, number>>();

  constructor(stateDir: string, writable: boolean) {
    this.stateDir = stateDir;
    this.writable = writable;
  }

  read(owner: string, name: string): string | null {
    const path = this.pathOf(owner, name);
    const unsaved = this.unsaved.get(path);
    if (unsaved !== undefined) return unsaved;
    if (sizeOf(path) > MAX_BYTES_PER_OWNER) throw new Fault("too-large", `${path} is over the limit of 64 MB`);
    return existsSync(path) ? onDisk(path, () => readFileSync(path, "utf8")) : null;
  }

  write(owner: string, name: string, text: string, append: boolean): string {
    const path = this.pathOf(owner, name);
    this.account(owner, name, Buffer.byteLength(text), append);
    if (!this.writable) this.unsaved.set(path, append ? (this.read(owner, name) ?? "") + text : text);
    else {
      onDisk(path, () => {
        mkdirSync(dirname(path), { recursive: true });
        if (append) appendFileSync(path, text);
        else replace(path, text);
      });
    }
    return path;
  }

  delete(owner: string, name: string): void {
    const path = this.pathOf(owner, name);
    this.sizes.get(owner)?.delete(name);
    if (this.writable) onDisk(path, () => rmSync(path, { force: true }));
    else this.unsaved.set(path, null);
  }

  /** A full log becomes `NAME.log.1`, in place of the one before. */
  log(owner: string, text: string): void {
    if (!this.writable) return;
    const path = join(this.stateDir, "logs", `${owner}.log`);
    onDisk(path, () => {
      mkdirSync(dirname(path), { recursive: true });
      if (sizeOf(path) > MAX_LOG_BYTES) renameSync(path, `${path}.1`);
      appendFileSync(path, `${new Date().toISOString()} ${text.replaceAll("\n", "\n  ")}\n`);
    });
  }

  private pathOf(owner: string, name: string): string {
    if (Buffer.byteLength(name) > MAX_NAME_BYTES)
      throw new Fault("file", `the name "${name}" is over ${MAX_NAME_BYTES} bytes long`, { remedy: "Shorten it." });
    return join(this.stateDir, "files", owner, name);
  }

  private account(owner: string, name: string, bytes: number, append: boolean): void {
    const dir = this.pathOf(owner, "");
    const list = () => (existsSync(dir) ? readdirSync(dir) : []);
    const sizes = this.sizes.get(owner) ?? new Map(list().map((file) => [file, sizeOf(join(dir, file))]));
    const size = bytes + (append ? (sizes.get(name) ?? 0) : 0);
    const others = [...sizes].filter(([file]) => file !== name);
    if (
      others.length >= MAX_FILES_PER_OWNER ||
      others.reduce((sum, [, held]) => sum + held, size) > MAX_BYTES_PER_OWNER
    ) {
      // The operator may now delete some, so the folder is measured again next time.
      if (this.writable) this.sizes.delete(owner);
      const remedy = `Delete some of the files in ${dir}.`;
      throw new Fault("too-large", "a plugin's files are limited to 1,000 in number and 64 MB in all", { remedy });
    }
    this.sizes.set(owner, sizes.set(name, size));
  }
}
