import { Fault, type Problem, Stop } from "../../problem.ts";
import type { Context } from "../context.ts";
import { LIMITS } from "../limits.ts";

/** Faults after which it is not known which line comes next. */
const FATAL = ["endless-loop", "idle-loop", "too-deep", "bad-jump", "flow", "file-changed", "tool-unknown"];
/** Faults that a skipped line can cause in those after it. */
const KNOCK_ON = ["arc-radius", "gouge", "compensation"];
/** A line that may steer the program, in any dialect. */
const STEERS = /^[\s/]*(N\s*[\d.]+\s*)?(O|IF|ELSE|END|WHILE|DO|GO|SUB)|M\s*9[789]\b/i;

/** For `check`: reports a faulty line and reads on, without reporting what only follows from it. */
export class Recovery {
  private readonly context: Context;
  private readonly report: (problem: Problem) => void;
  private readonly seen = new Set<string>();
  /** `Stream.progress` when a line was last skipped. */
  private lostAt = -1;

  constructor(context: Context, report: (problem: Problem) => void) {
    this.context = context;
    this.report = report;
  }

  /** False if it is not safe to read on. `source` is null for a line of plain words. */
  skip({ problem }: Fault, source: string | null): boolean {
    if (FATAL.includes(problem.code) || this.seen.size >= LIMITS.problems - 1) return false;
    if (STEERS.test(source ?? this.context.words.codes.join(" "))) return false;
    const key = problem.code === "soft-limit" ? problem.message.replace(/ to \S+/, "") : problem.message;
    const knockOn = this.lostAt === this.context.stream.progress && KNOCK_ON.includes(problem.code);
    const repeats = ["no-feed", "soft-limit", "no-axis", "no-motion", "spindle-off", "undefined-variable"];
    const id = repeats.includes(problem.code) ? key : `${problem.line} ${key}`;
    if (!knockOn && !this.seen.has(id)) {
      this.seen.add(id);
      this.report(problem);
    }
    this.salvage();
    return true;
  }

  /** Keeps the line's motion mode, and goes to the end of a faulty arc, so that later lines are judged fairly. */
  private salvage(): void {
    const { stream, words, motion, setModes, dialect } = this.context;
    try {
      const code = words.codes.findLast((name) => dialect.codes.get(name)?.kind === "move");
      if (code) stream.atomic(() => setModes({ motion: code }));
      const isArc = words.has("IJKR") && words.codes.length === (code ? 1 : 0) && !this.context.modes.cycle;
      if (isArc) stream.atomic(() => motion.rapid(motion.target()));
      if (!isArc) this.lostAt = stream.progress;
    } catch (error) {
      if (!(error instanceof Fault) || error instanceof Stop) throw error;
      this.lostAt = stream.progress;
    }
  }
}
