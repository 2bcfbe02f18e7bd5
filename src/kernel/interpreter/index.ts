import { Fault } from "../../values/problem.ts";
import type { Interpreter, StateView } from "./api.ts";
import { Context } from "./context.ts";
import { probeFault } from "./moving/probing.ts";
import type { InterpreterOptions } from "./options.ts";
import { addLibrary, enterStartModes, runMacroFile, runMdi, runProgram } from "./running/job.ts";
import { checked, executedView, variableName, viewOf } from "./views.ts";

export type { AheadValues } from "./ahead.ts";
export * from "./api.ts";
export { type IoTable, signalName } from "./checks.ts";
export type { Context } from "./context.ts";
export type { Dialect } from "./dialect.ts";
export { LIMITS } from "./limits.ts";
export { type Modes, NO_WORK_OFFSET, pickModes, TOOL_OFFSET_MODES } from "./modes.ts";
export type { InterpreterOptions } from "./options.ts";
export { slot } from "./own-state.ts";
export { decode, detectEncoding, type Encoding, readUnit } from "./reading/encoding.ts";
export type * from "./restarts.ts";

export function createInterpreter(options: InterpreterOptions): Interpreter {
  const context = new Context(options);
  const { stream, motion, tools, variables, scopes, spindle } = context;
  const { inFrame, toMachine, ...readAhead } = viewOf(context);
  const ownClaim = options.dialect.claim?.(context);
  if (ownClaim) context.codes.add(ownClaim);
  let executed: (() => StateView) | undefined;

  return {
    machine: options.machine,
    hooks: options.hooks,
    settings: options.settings,
    readAhead,
    executed() {
      executed ??= executedView(options);
      return executed();
    },
    get toolChange() {
      return tools.underWay && { from: tools.underWay.from, to: tools.underWay.to };
    },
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
    runLines: (text) => context.flow.runLines(text),
    runMacroFile: (source, words) => runMacroFile(context, source, words),
    addLibrary: (source) => addLibrary(context, source),
    claim: (claim) => context.codes.add(claim),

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
        const result = motion.probe({ to: toMachine(checked(to), frame), feed, input, away });
        if (result.outcome === "tripped") throw probeFault("tripped", away);
        return result.outcome === "miss" ? null : inFrame(result.contact, frame);
      }),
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
    setVariable: (name, value) => stream.atomic(() => variables.set(variableName(name), value)),
    patch: (patch) => stream.atomic(() => context.patch(patch)),
    emit: (action) => stream.atomic(() => context.machine.emit(action)),
    wait: (request) => stream.atomic(() => context.machine.wait(request)),
    warn: context.warn,
  };
}
