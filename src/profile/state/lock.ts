// One process at a time may write a profile's state. Each makes a lock file of its own and then looks for others,
// so two that start together may both give way, but can never both go on.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ProfileFault } from "../fault.ts";

/** Tells a process from a later one with the same id, as after a power cut. Empty where the system does not say. */
function birthOf(pid: number): string {
  try {
    const fields = readFileSync(`/proc/${pid}/stat`, "utf8")
      .replace(/^.*\) /s, "")
      .split(" ");
    return fields[0] === "Z"
      ? "dead"
      : `${readFileSync("/proc/sys/kernel/random/boot_id", "utf8").slice(0, 8)}${fields[19]}`;
  } catch {
    return "";
  }
}

function isAlive(pid: number, birth: string): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ESRCH") return false;
  }
  return birthOf(pid) === birth;
}

/** Takes the lock on a state folder, and returns what releases it. */
export function lockFolder(dir: string): () => void {
  const own = `lock-${process.pid}-${birthOf(process.pid)}`;
  const release = (): void => rmSync(join(dir, own), { force: true });
  const inUse = (pid: number, name: string): ProfileFault =>
    new ProfileFault("locked", `the profile is in use by another toolpost (process ${pid})`, {
      file: join(dir, name),
      remedy: `End that one first. "toolpost rehearse" and "toolpost check" work meanwhile.`,
    });
  try {
    mkdirSync(dir, { recursive: true });
    writeFileSync(join(dir, own), "", { flag: "wx" });
  } catch (error) {
    const { code, message, syscall } = error as NodeJS.ErrnoException;
    if (code === "EEXIST" && syscall === "open") throw inUse(process.pid, own);
    const remedy = `Make the folder writable, or use "toolpost rehearse", which stores nothing.`;
    throw new ProfileFault("unwritable", `cannot store the machine's state: ${message}`, { file: dir, remedy });
  }
  for (const name of readdirSync(dir)) {
    const [, pid, birth] = /^lock-(\d+)-(\w*)$/.exec(name) ?? [];
    if (!pid || name === own) continue;
    if (isAlive(Number(pid), birth)) {
      release();
      throw inUse(Number(pid), name);
    }
    rmSync(join(dir, name), { force: true });
  }
  return release;
}
