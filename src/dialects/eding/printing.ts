// 3D printing. toolpost regulates no heater: a temperature goes to an analogue output, for a controller that does.
import { type Code, type CodeContext, defineCode, Fault, setOutput } from "../kit.ts";
import { setShare } from "./io.ts";
import { recall, remember } from "./memory.ts";
import type { Settings } from "./settings.ts";

type Heater = "extruder" | "bed";

const NEAR_ENOUGH_C = 2;
const POLL_S = 1;

const hasAnalog = ({ settings }: CodeContext, name: string) => Object.hasOwn(settings.analog_outputs, name);

function warnOfLack({ warn }: CodeContext, code: string, name: string): void {
  const remedy = `Add [analog_outputs.${name}] to profile.toml.`;
  warn("unknown-io", `${code} was ignored, since there is no analogue output "${name}"`, remedy);
}

function setHeat(context: CodeContext, settings: Settings, heater: Heater, degreesC: number): void {
  remember(context, heater, degreesC);
  context.machine.emit({ type: "analog", name: settings[heater], value: degreesC, timing: "rest" });
}

function awaitHeat(context: CodeContext, settings: Settings, heater: Heater): void {
  const [name, wantedC] = [settings[heater], recall(context, heater) ?? 0];
  if (!Object.hasOwn(context.settings.analog_inputs, name)) {
    const remedy = `Add [analog_inputs.${name}] to profile.toml.`;
    throw new Fault("unknown-io", `there is no analogue input "${name}" to tell its temperature`, { remedy });
  }
  if (context.replay) return;
  for (let waitedS = 0; !(context.machine.read().analogInputs[name] >= wantedC - NEAR_ENOUGH_C); waitedS += POLL_S) {
    if (waitedS >= settings.heat_timeout_s) {
      throw new Fault("timeout", `the ${heater} had not reached ${wantedC} °C after ${waitedS} s`);
    }
    context.machine.emit({ type: "dwell", seconds: POLL_S });
  }
}

function checkHeat(degreesC: number, topC = Infinity): void {
  if (degreesC < 0) throw new Fault("bad-value", "a temperature cannot be negative");
  if (degreesC > topC) throw new Fault("too-hot", `${degreesC} °C is above the ${topC} °C that M143 allows`);
}

const heatCode = (name: string, settings: Settings, heater: Heater, waits: boolean) =>
  defineCode(name, {
    group: "user",
    takes: { S: waits ? "optional" : "required" },
    run(context) {
      const { S } = context.words;
      if (S !== undefined) checkHeat(S, heater === "extruder" ? recall(context, "top_heat") : undefined);
      if (!hasAnalog(context, settings[heater])) return warnOfLack(context, name, settings[heater]);
      if (S !== undefined) setHeat(context, settings, heater, S);
      if (waits) awaitHeat(context, settings, heater);
    },
  });

function limitHeat(context: CodeContext, settings: Settings): void {
  const topC = context.words.need("S");
  checkHeat(topC);
  remember(context, "top_heat", topC);
  if ((recall(context, "extruder") ?? 0) > topC) setHeat(context, settings, "extruder", topC);
}

function setFan(context: CodeContext, { fan_output, fan_full }: Settings, code: string, speed: number): void {
  if (speed < 0) throw new Fault("bad-value", "the fan's speed cannot be negative");
  if (speed > fan_full) {
    const remedy = "If S counts to 255, set fan_full = 255 under [dialects.eding].";
    context.warn("fan", `an S above ${fan_full} runs the fan at full speed`, remedy);
  }
  if (hasAnalog(context, fan_output)) setShare(context, fan_output, Math.min(1, speed / fan_full));
  else if (Object.hasOwn(context.settings.outputs, fan_output)) setOutput(context, fan_output, speed > 0);
  else {
    warnOfLack(context, code, fan_output);
    return;
  }
  remember(context, "fan", speed);
}

/** Switches off the heaters and the fan, where these codes have switched them on. */
export function coolDown(context: CodeContext, settings: Settings): void {
  for (const heater of ["extruder", "bed"] as const) if (recall(context, heater)) setHeat(context, settings, heater, 0);
  if (recall(context, "fan")) setFan(context, settings, "M107", 0);
}

export const printingCodes = (settings: Settings): Code[] => [
  heatCode("M104", settings, "extruder", false),
  heatCode("M109", settings, "extruder", true),
  heatCode("M140", settings, "bed", false),
  heatCode("M190", settings, "bed", true),
  defineCode("M143", { group: "user", takes: { S: "required" }, run: (context) => limitHeat(context, settings) }),
  defineCode("M106", {
    group: "user",
    excludes: "fan",
    takes: { S: "optional" },
    run: (context) => setFan(context, settings, "M106", context.words.S ?? settings.fan_full),
  }),
  defineCode("M107", { group: "user", excludes: "fan", run: (context) => setFan(context, settings, "M107", 0) }),
];
