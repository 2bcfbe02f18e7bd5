// Spindle, coolant, the tool change and inputs.
import {
  awaitInput,
  type Code,
  type CodeContext,
  defineCode,
  Fault,
  ioName,
  optional,
  type SpindleState,
  wrap,
} from "../kit.ts";
import type { Settings } from "./settings.ts";

export const INPUT_RESULT = 5399;

function delay({ machine }: CodeContext, seconds: number): void {
  if (seconds > 0) machine.emit({ type: "dwell", seconds });
}

/** With the delay that the settings give for it. */
export function turnSpindle(context: CodeContext, state: SpindleState, { delays_s }: Settings): void {
  const stopping = { cw: delays_s.m3_off, ccw: delays_s.m4_off, off: 0 }[context.spindle.state];
  context.spindle.turn(state);
  delay(context, { cw: delays_s.m3_on, ccw: delays_s.m4_on, off: stopping }[state]);
}

const coolantCode = (name: string, delayS: number) =>
  wrap(name, {
    run(context, original) {
      const { mist, flood } = context.ahead.outputs;
      original();
      if (name !== "M9" || mist || flood) delay(context, delayS);
    },
  });

function changeTool(context: CodeContext, reaction: Settings["tool_change"]): void {
  if (reaction === "macro" || context.tools.changing) context.tools.change();
  else if (reaction === "stop") context.tools.change({ byHand: true });
  else context.warn("tool-change", 'M6 was ignored, since tool_change is "ignore"');
}

function selectPulley({ words, settings, ahead, replay, machine, warn }: CodeContext): void {
  const pulley = words.whole("P", 1, 15);
  if (!settings.spindle.pulleys?.length) {
    warn("no-pulley", "M215 was ignored, since the spindle has no pulleys", "Add [[spindle.pulleys]] to profile.toml.");
  } else if (replay) replay.skip("M215");
  else machine.emit({ type: "spindle", ...ahead.spindle, timing: "rest", pulley });
}

function waitOnInput(context: CodeContext, { input_pins }: Settings): void {
  const { words, settings, variables } = context;
  const pin = words.whole("P");
  const name = input_pins[`${words.whole("E", 0, undefined, 1)}.${pin}`] ?? ioName(settings, "inputs", pin);
  if (!Object.hasOwn(settings.inputs, name)) {
    throw new Fault("unknown-io", `there is no input "${name}"`, { remedy: "Check input_pins in profile.toml." });
  }
  variables.store(INPUT_RESULT, awaitInput(context, name, words.whole("L", 0, 4, 0), words.Q ?? null));
}

export const machineCodes = (chosen: Settings): Code[] => [
  wrap("M3", { run: (context) => turnSpindle(context, "cw", chosen) }),
  wrap("M4", { run: (context) => turnSpindle(context, "ccw", chosen) }),
  wrap("M5", { run: (context) => turnSpindle(context, "off", chosen) }),
  wrap("M6", { run: (context) => changeTool(context, chosen.tool_change) }),
  coolantCode("M7", chosen.delays_s.m7),
  coolantCode("M8", chosen.delays_s.m8),
  coolantCode("M9", chosen.delays_s.m9),
  wrap("M66", { takes: { P: "required", ...optional("ELQ") }, run: (context) => waitOnInput(context, chosen) }),
  defineCode("M215", { group: "io", takes: { P: "required" }, run: selectPulley }),
];
