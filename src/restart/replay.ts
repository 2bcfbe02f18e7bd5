// Starting from a line, part one. The job is run from its top with this in the machine's place, so that every mode,
// offset, variable, loop and call is as a real run would leave it. Nothing moves and nothing is stored.
//
// A job may count from where it began (by steps, or by a zero set there), and one that was cut short has already changed its offsets once.
// So each job notes its start in storage until it ends, and a replay of that job begins from the note.

import type {
  Action,
  Answers,
  Command,
  Context,
  Offsets,
  ProbeOutcome,
  ProgramOptions,
  Request,
} from "../kernel/index.ts";
import { pickModes, RANKS, type Replay, TOOL_OFFSET_MODES } from "../kernel/index.ts";
import type { Position } from "../values/axes.ts";
import type { Json } from "../values/json.ts";
import { isMove, type Move } from "../values/moves.ts";
import { Fault } from "../values/problem.ts";
import { Approach } from "./approach.ts";
import { recallContact, withoutContacts } from "./contacts.ts";
import { resume } from "./resume.ts";

const NOTE = "interpreter/unfinished";

interface JobStart {
  file: string;
  position: Position;
  offsets: Offsets;
}

function noteOf({ ahead, state }: Context, file: string): Json {
  const note: JobStart = { file, position: ahead.joints, offsets: { ...state.offsets } };
  return note as unknown as Json;
}

/** Notes how a job begins or, with null, that it has ended. */
export function noteStart(context: Context, file: string | null): void {
  const storage = { ...withoutContacts(context.state), [NOTE]: file === null ? null : noteOf(context, file) };
  context.stream.atomic(() => context.patch({ storage }));
}

function unknownContact(): Fault {
  return new Fault("from-line", "this line probes, and no unfinished run of the job has stored where it touched", {
    remedy: "Start from this line or an earlier one.",
  });
}

export class JobReplay implements Replay {
  readonly approach: Approach;
  /** The last action of each kind whose effect lasts. */
  readonly lasting = new Map<string, Action>();
  /** Macros that were passed over. */
  readonly skipped = new Set<string>();
  /** The job's probing moves that were answered from the run that was cut short, by line. */
  readonly probed: number[] = [];
  /** The offsets that it began with. */
  readonly offsets: Offsets;
  /** Whether the job counts from its starting point, which is not known: the tool's present place then stands for it. */
  countsFromHere = false;
  obstacle: string | null = null;
  private readonly context: Context;
  private readonly from: NonNullable<ProgramOptions["from"]>;
  private readonly knowsStart: boolean;
  /** The axes that the job has moved so far. */
  private readonly placed = new Set<number>();
  private at: Position;

  constructor(context: Context, file: string, from: JobReplay["from"]) {
    const { state, stream } = context;
    const note = state.storage[NOTE] as unknown as JobStart | undefined;
    this.knowsStart = note?.file === file;
    if (note && this.knowsStart) {
      state.offsets = { ...note.offsets };
      context.ahead.reframe();
      context.ahead.standAt(note.position);
      stream.settle();
    }
    this.context = context;
    this.from = from;
    this.offsets = { ...state.offsets };
    this.at = context.ahead.joints;
    this.approach = new Approach(context);
    state.storage[NOTE] = noteOf(context, file);
  }

  get target(): string {
    return "line" in this.from ? `line ${this.from.line}` : `block ${this.from.block}`;
  }

  send(command: Command): void {
    if (isMove(command)) this.follow(command);
    else if (command.type === "tick") {
      const key = `tick ${command.plugin}`;
      const earlier = this.lasting.get(key);
      this.lasting.set(key, {
        ...command,
        values: { ...(earlier?.type === "tick" && earlier.values), ...command.values },
      });
    } else if (command.type === "output" || command.type === "analog")
      this.lasting.set(`${command.type} ${command.name}`, command);
    else if (command.type === "guard" && command.modal) this.lasting.set(`guard ${command.input}`, command);
    else if (command.type === "override" || command.type === "drives") this.lasting.set(command.type, command);
  }

  answer<R extends Request>(request: R): Answers[R["type"]] {
    const { stream, port } = this.context;
    if (request.type === "probe") throw unknownContact();
    if (request.type === "dialog") return port.wait<R>(stream.stamp(request));
    return (request.type === "input" || request.type === "spindleReady" || null) as Answers[R["type"]];
  }

  /** A probing move ends as it did in the run that was cut short. */
  probe(to: Position, feed: number): ProbeOutcome {
    const { context } = this;
    const contact = this.knowsStart ? recallContact(context, to) : undefined;
    if (!contact) throw unknownContact();
    const { line, block } = context.stream;
    context.stream.move({ type: "feed", to: contact.stop, feed, blend: 0, overrides: "capped", line, block });
    context.ahead.standAt(contact.stop);
    context.variables.disturb();
    this.probed.push(line);
    return contact.result;
  }

  /** A change is not run. If a macro or plugin made it, the offset that the machine has for that tool may be its work. */
  changedTool(): void {
    const { port, state, codes, hooks, setModes } = this.context;
    const { tool, modes } = port.state();
    const scripted = codes.has("M6", RANKS) || hooks.toolchange.after.isUsed();
    if (scripted && tool.current === state.tool.current && modes.toolOffset.some((value) => value !== 0))
      setModes(pickModes(modes, TOOL_OFFSET_MODES));
  }

  skip(name: string): void {
    this.skipped.add(name);
  }

  usesPosition(): void {
    this.countsFromHere ||= !this.knowsStart && this.placed.size === 0;
  }

  beforeLine(): void {
    const { from, context } = this;
    if ("line" in from ? context.stream.line === from.line : context.stream.block >= from.block) resume(context, this);
  }

  missed(): Fault {
    return new Fault("from-line", `cannot start from ${this.target}: the program never comes to it`, {
      remedy: "It is past the end, in a branch that is not taken, or in a sub that is not called.",
    });
  }

  private follow(move: Move): void {
    const { modes, words } = this.context;
    const steps = modes.distance === "incremental" && !words.goesHome;
    move.to.forEach((value, axis) => {
      if (value === this.at[axis] || this.placed.has(axis)) return;
      this.placed.add(axis);
      if (steps && !this.knowsStart) this.countsFromHere = true;
    });
    this.approach.learn(this.at, move);
    this.at = move.to;
  }
}
