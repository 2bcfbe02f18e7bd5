import { basename } from "node:path";
import type { LiveEvent } from "../runtime/live/api.ts";
import type { Problem } from "../values/problem.ts";
import type { LogEntry } from "./api/views.ts";

const KEPT = 500;
const LONGEST_TEXT = 2000;

type Unstamped<Entry> = Entry extends unknown ? Omit<Entry, "id" | "at"> : never;

const isStop = ({ code }: Problem) => code === "stop" || code === "stopped";

/** The latest alarms, errors and messages. */
export class Log {
  private entries: LogEntry[] = [];
  private lastId = 0;
  private alarm: Problem | null = null;

  add(entry: Unstamped<LogEntry>, at = Date.now()): void {
    const clipped = "text" in entry ? { ...entry, text: entry.text.slice(0, LONGEST_TEXT) } : entry;
    this.entries.push({ ...clipped, id: ++this.lastId, at });
    if (this.entries.length > KEPT) this.entries.shift();
  }

  after(id: number): LogEntry[] {
    return id >= this.lastId ? [] : this.entries.slice(id - this.lastId);
  }

  note(event: LiveEvent): void {
    if (event.type === "message") this.add({ kind: "message", text: event.text });
    else if (event.type === "warning") this.add({ kind: "warning", problem: event.problem });
    else if (event.type === "extensions" && event.reloaded) this.add({ kind: "reloaded", text: "" });
    else if (event.type === "lost") this.add({ kind: "alarm", problem: event.problem });
    else if (event.type === "task") this.noteTask(event);
    else if (event.type === "activity") {
      this.alarm = event.activity.kind === "alarm" ? event.activity.problem : null;
      if (this.alarm) this.add({ kind: "alarm", problem: this.alarm });
    }
  }

  private noteTask({ task, outcome }: Extract<LiveEvent, { type: "task" }>): void {
    const error = outcome?.error;
    if (error) {
      if (error.code !== this.alarm?.code) this.add({ kind: isStop(error) ? "stopped" : "error", problem: error });
    } else if (task.type === "job") this.add({ kind: outcome ? "finished" : "started", text: basename(task.path) });
    else if (task.type === "mdi" && !outcome) this.add({ kind: "mdi", text: task.text });
  }
}
