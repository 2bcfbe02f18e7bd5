import type { Position } from "../../values/axes.ts";
import { EXACT_STOP, type Sourced } from "../../values/moves.ts";
import type { Command, Fields, Request } from "../commands.ts";
import type { Prompt } from "../status.ts";
import type { Hardware } from "./hardware.ts";
import type { Jogger } from "./jogger.ts";
import type { Replier } from "./requests.ts";
import type { Sequencer, Step } from "./sequencer.ts";

type PromptRequest = Extract<Request, { type: "pause" | "dialog" }> & Sourced;

const Z = 2;

/** Waits for the operator, who may jog meanwhile, and then brings the tool back to where it was. */
export class Prompts {
  /** The prompt that waits for its answer. */
  open: Prompt | null = null;
  optionalStop = false;
  private readonly hardware: Hardware;
  private readonly sequencer: Sequencer;
  private readonly jogger: Jogger;
  private count = 0;
  private fields: Fields | null = null;
  private highestZ = 0;

  constructor(hardware: Hardware, sequencer: Sequencer, jogger: Jogger) {
    this.hardware = hardware;
    this.sequencer = sequencer;
    this.jogger = jogger;
  }

  start(request: PromptRequest, reply: Replier): void {
    if (request.type === "pause" && request.reason === "optional" && !this.optionalStop) {
      reply({ answer: null });
      return;
    }
    const { driver, tracer } = this.hardware;
    const { stay } = request;
    const id = ++this.count;
    const left = driver.position();
    if (request.type === "dialog")
      this.open = { id, type: "dialog", title: request.title, fields: request.fields, stay };
    else {
      this.open = { id, type: "pause", reason: request.reason, text: request.text, stay };
      tracer?.add({ type: "pause", line: request.line, t: driver.now() });
    }
    this.highestZ = left[Z];
    this.hardware.suspend(false);
    this.sequencer.wait = {
      what: "the operator",
      deadlineS: Infinity,
      done: () => this.open === null && !this.jogger.active,
      finish: () => this.goOn(request, left, () => reply({ answer: request.type === "dialog" ? this.fields : null })),
    };
  }

  /** A field that the answer leaves out keeps its default. */
  answer(fields: Fields | null): void {
    this.fields = fields && this.open?.type === "dialog" ? { ...this.open.fields, ...fields } : null;
    this.open = null;
    this.jogger.brakeAll();
  }

  poll(): void {
    if (this.jogger.active) this.highestZ = Math.max(this.highestZ, this.hardware.driver.position()[Z]);
  }

  /** Up to the highest that the tool has been since it left, across, and down with the spindle running again. */
  private goOn({ line, block, stay }: PromptRequest, left: Position, reply: () => void): void {
    const { driver, spindle, settings } = this.hardware;
    const here = driver.position();
    const step = (start: () => void): Step => ({ type: "step", line, block, start });
    const base = { line, block, blend: EXACT_STOP, overrides: "capped" } as const;
    const way: (Command | Step)[] = [];
    const height = Math.max(this.highestZ, here[Z]);
    const across = !stay && here.some((value, axis) => axis !== Z && value !== left[axis]);
    if (across && height > here[Z]) way.push({ ...base, type: "rapid", to: here.with(Z, height) });
    if (across) way.push({ ...base, type: "rapid", to: left.with(Z, height) });
    const descend = () => {
      const feed = settings.motion.default_feed_mm_min;
      if (stay || driver.position()[Z] === left[Z]) return;
      this.sequencer.insert([
        spindle.on ? { ...base, type: "feed", to: left, feed } : { ...base, type: "rapid", to: left },
      ]);
    };
    this.sequencer.insert([...way, step(() => this.hardware.restore()), step(descend), step(reply)]);
  }
}
