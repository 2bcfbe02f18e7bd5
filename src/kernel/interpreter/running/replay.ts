// Starting from a line, part one. The job is run from its top with this in the machine's place, so that every mode,
// offset, variable, loop and call is as a real run would leave it. Nothing moves and nothing is stored.
//
// A job may count from where it began (G91, G92), and one that was cut short has already changed its offsets once.
// So each job notes its start in storage until it ends, and a replay of that job begins from the note.
import type { Position } from "../../../values/axes.ts";
import type { Json } from "../../../values/json.ts";
import { isMove, type Move } from "../../../values/moves.ts";
import { Fault } from "../../../values/problem.ts";
import type { Action, Answers, Command, ProbeOutcome, Request } from "../../commands.ts";
import type { Offsets } from "../../state.ts";
import type { ProgramOptions } from "../api.ts";
import type { Code } from "../code.ts";
import type { Context } from "../context.ts";
import { pickModes, TOOL_OFFSET_MODES } from "../modes.ts";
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

export class Replay {
  readonly approach: Approach;
  /** The last action of each kind whose effect lasts. */
  readonly lasting = new Map<string, Action>();
  /** Macros that were passed over. */
  readonly skipped = new Set<string>();
  /** The job's probing moves that were answered from the run that was cut short, by line. */
  readonly probed: number[] = [];
  /** The offsets that it began with. */
  readonly offsets: Offsets;
  /** Whether the result hangs on the tool being where the job is to have begun. */
  countsFromHere = false;
  /** Set while the job is in a state that cannot be restored: why it cannot start here. */
  obstacle: string | null = null;
  private readonly context: Context;
  private readonly from: NonNullable<ProgramOptions["from"]>;
  private readonly knowsStart: boolean;
  private readonly placed = new Set<number>();
  private at: Position;

  constructor(context: Context, file: string, from: Replay["from"]) {
    const { state, stream } = context;
    const note = state.storage[NOTE] as unknown as JobStart | undefined;
    this.knowsStart = note?.file === file;
    if (note && this.knowsStart) {
      state.offsets = { ...note.offsets };
      context.reframe();
      context.standAt(note.position);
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
    else if (command.type === "state") this.countsFromHere ||= this.setsZeroFromHere(command);
    else if (command.type === "tick") {
      const key = `tick ${command.plugin}`;
      const earlier = this.lasting.get(key);
      this.lasting.set(key, {
        ...command,
        values: { ...(earlier?.type === "tick" && earlier.values), ...command.values },
      });
    } else if (command.type === "output" || command.type === "analog")
      this.lasting.set(`${command.type} ${command.name}`, command);
    else if (command.type === "guard" || command.type === "override" || command.type === "drives")
      this.lasting.set(command.type, command);
  }

  answer<R extends Request>(request: R): Answers[R["type"]] {
    const { stream, machine } = this.context;
    if (request.type === "probe") throw unknownContact();
    if (request.type === "dialog") return machine.wait<R>(stream.stamp(request));
    return (request.type === "input" || request.type === "spindleReady" || null) as Answers[R["type"]];
  }

  /** A probing move ends as it did in the run that was cut short. */
  probe(to: Position, feed: number): ProbeOutcome {
    const { context } = this;
    const contact = this.knowsStart ? recallContact(context, to) : undefined;
    if (!contact) throw unknownContact();
    const { line, block } = context.stream;
    context.stream.move({ type: "feed", to: contact.stop, feed, blend: 0, overrides: "capped", line, block });
    context.standAt(contact.stop);
    context.variables.disturb();
    this.probed.push(line);
    return contact.result;
  }

  /** A change is not run. If a macro or plugin made it, the offset that the machine has for that tool may be its work. */
  changedTool(): void {
    const { machine, state, claims, hooks, options, setModes } = this.context;
    const { tool, modes } = machine.state();
    const scripted =
      claims.has("M6") || options.dialect.changeTool || claims.changer || hooks.toolchange.after.isUsed();
    if (scripted && tool.current === state.tool.current && modes.toolOffset.some((value) => value !== 0))
      setModes(pickModes(modes, TOOL_OFFSET_MODES));
  }

  /** A macro is not run, but the code that it overrides is. */
  skipClaim(name: string, builtin: Code | undefined): void {
    if (builtin) builtin.run(this.context);
    else this.skipped.add(name);
  }

  /** Called before each line of the job. */
  reach(): void {
    const { from, context } = this;
    if ("line" in from ? context.stream.line === from.line : context.stream.block >= from.block) resume(context, this);
  }

  /** The error for a job that ends without coming to the line. */
  missed(): Fault {
    return new Fault("from-line", `cannot start from ${this.target}: the program never comes to it`, {
      remedy: "It is past the end, in a branch that is not taken, or in a sub that is not called.",
    });
  }

  private setsZeroFromHere({ patch }: Extract<Action, { type: "state" }>): boolean {
    const { words } = this.context;
    const fromHere = words.hasCode("G92") || (words.hasCode("G10") && words.L === 20);
    return !this.knowsStart && patch.offsets !== undefined && fromHere && this.placed.size === 0;
  }

  private follow(move: Move): void {
    const { modes, words } = this.context;
    const steps = modes.distance === "incremental" && !words.hasCode("G28") && !words.hasCode("G30");
    move.to.forEach((value, axis) => {
      if (value === this.at[axis] || this.placed.has(axis)) return;
      this.placed.add(axis);
      if (steps && !this.knowsStart) this.countsFromHere = true;
    });
    this.approach.learn(this.at, move);
    this.at = move.to;
  }
}
