import { AXES, type Point, type Position, toPoint, toPosition } from "../axes.ts";
import { Fault } from "../problem.ts";
import type { Frame, Interpreter } from "./api.ts";
import { Context } from "./context.ts";
import { probe, probeFault } from "./moving/probing.ts";
import type { InterpreterOptions } from "./options.ts";
import { addLibrary, enterStartModes, runLines, runMacroFile, runMdi, runProgram } from "./running/job.ts";

export type { Dialect } from "./dialect.ts";
export type { InterpreterOptions } from "./options.ts";

function checked(point: Point): Point {
  for (const [axis, value] of Object.entries(point)) {
    if (!(AXES as readonly string[]).includes(axis)) {
      throw new Fault("bad-value", `"${axis}" is not an axis`, { remedy: `The axes are ${AXES.join(" ")}.` });
    }
    if (!Number.isFinite(value)) throw new Fault("bad-value", `the ${axis} position is ${value}, not a finite number`);
  }
  return point;
}

/** `"#<Depth>"` is `depth`, and `"100"` is 100. */
function variableName(name: number | string): number | string {
  if (typeof name === "number") return name;
  const bare = name.replace(/^#?<(.*)>$|^#(.*)$/, "$1$2").replace(/\s/g, "");
  return /^\d+$/.test(bare) ? Number(bare) : bare.toLowerCase();
}

export function createInterpreter(options: InterpreterOptions): Interpreter {
  const context = new Context(options);
  const { stream, motion, tools, variables, ahead, scopes, spindle } = context;
  const axes = AXES.filter((axis) => options.settings.axes[axis]);
  const inFrame = (position: Position, frame: Frame) =>
    toPoint(frame === "machine" ? position : context.toProgram(position), axes);
  const toMachine = (point: Point, frame: Frame) =>
    frame === "machine" ? motion.toward(point, ahead.joints) : context.toMachine(motion.toward(point));

  return {
    machine: options.machine,
    hooks: options.hooks,
    settings: options.settings,
    state: context.state,
    place: () => context.flow.place(),
    get replaying() {
      return context.replay !== null;
    },

    restart() {
      context.restart();
      context.flow.reset();
      if (context.modes.dialect !== options.dialect.name) enterStartModes(context);
      else stream.atomic(() => context.setModes({ compensation: "off" }));
    },
    runProgram: (source, programOptions = {}) => runProgram(context, source, programOptions),
    runMdi: (text) => runMdi(context, text),
    runLines: (text) => runLines(context, text),
    runMacroFile: (source, words) => runMacroFile(context, source, words),
    addLibrary: (source) => addLibrary(context, source),
    claim: (claim) => context.claims.add(claim),

    scoped: (body) => scopes.run(body),
    guarded(guard, body) {
      const outer = stream.guard;
      stream.guard = guard;
      try {
        return body();
      } finally {
        stream.guard = outer;
      }
    },

    moveTo: (to, feed, frame) =>
      stream.atomic(() => {
        if (feed !== null && !(feed > 0 && feed < Infinity)) {
          throw new Fault("bad-value", `the feed must be above zero, not ${feed}`);
        }
        const moveOptions = { feed: feed ?? undefined };
        const kind = feed === null ? "rapid" : "feed";
        if (frame === "machine") motion.inMachine(toMachine(checked(to), frame), kind, moveOptions);
        else motion[kind](motion.toward(checked(to)), moveOptions);
      }),
    probe: (to, feed, { frame, input, away }) =>
      stream.atomic(() => {
        const result = probe(context, { to: toMachine(checked(to), frame), feed, input, away });
        if (result.outcome === "tripped") throw probeFault("tripped", away);
        return result.outcome === "miss" ? null : inFrame(result.contact, frame);
      }),
    position: (frame) =>
      stream.atomic(() => {
        context.read();
        return inFrame(ahead.joints, frame);
      }),
    expected: (frame) => inFrame(ahead.joints, frame),
    convert: (point, into) =>
      inFrame(into === "machine" ? toMachine(checked(point), "work") : toPosition(checked(point), ahead.joints), into),
    spindle: (state, rpm) =>
      stream.atomic(() => {
        if (rpm !== undefined) {
          context.setModes({ speedMode: "rpm" });
          spindle.setSpeed(rpm, null);
        }
        spindle.turn(state);
      }),
    setTool: (number, measured) => stream.atomic(() => tools.set(number, measured)),
    updateTool: (number, changes) => stream.atomic(() => tools.update(number, changes)),
    toolInSpindle: () => tools.current,
    getVariable: (name) => variables.get(variableName(name)),
    setVariable: (name, value) => stream.atomic(() => variables.set(variableName(name), value)),
    patch: (patch) => stream.atomic(() => context.patch(patch)),
    emit: (action) => stream.atomic(() => context.emit(action)),
    wait: (request) => stream.atomic(() => context.wait(request)),
    warn: context.warn,
  };
}
