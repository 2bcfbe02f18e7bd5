// What switches in step with motion: the laser, the ten fast outputs, and torch height control.
import { type Code, type CodeContext, defineCode, Fault, ioName, onOffCodes, optional, slot } from "../kit.ts";
import { ride } from "./riding.ts";
import type { Settings } from "./settings.ts";

const FULL_POWER = 255;
const LASER_USED = slot<true>("job", "laserUsed");
const timing = "move";

/** `duty` runs from 0 to 1. It goes to the outputs of that name or, if there are none, to a laser that is the spindle. */
function setLaser(context: CodeContext, name: string, duty: number): void {
  const { settings, warn } = context;
  const analog = Object.hasOwn(settings.analog_outputs, name) ? settings.analog_outputs[name] : undefined;
  const switched = Object.hasOwn(settings.outputs, name);
  if (analog) ride(context, { type: "analog", name, value: analog.min + duty * (analog.max - analog.min), timing });
  if (switched) ride(context, { type: "output", name, on: duty > 0, timing });
  if (switched && !analog && duty > 0 && duty < 1) {
    const remedy = `Add [analog_outputs.${name}] to profile.toml.`;
    warn("unused-word", `the power Q of M10 was ignored, since the output "${name}" is only on or off`, remedy);
  }
  if (analog || switched) return;
  if (settings.spindle.type === "laser") {
    ride(context, { type: "spindle", state: duty > 0 ? "cw" : "off", rpm: duty * settings.spindle.max_rpm, timing });
  } else {
    const remedy = `Add [analog_outputs.${name}] or [outputs.${name}] to profile.toml.`;
    warn("unknown-io", "M10 and M11 were ignored, since the machine has no laser", remedy);
  }
}

function laserOn(context: CodeContext, name: string): void {
  const { Q = FULL_POWER } = context.words;
  if (Q < 0 || Q > FULL_POWER) throw new Fault("bad-value", `the power Q${Q} of M10 must be from 0 to ${FULL_POWER}`);
  setLaser(context, name, Q / FULL_POWER);
  context.own.set(LASER_USED, true);
}

export function laserOffAtEnd(context: CodeContext, { laser_output }: Settings): void {
  if (context.own.get(LASER_USED)) setLaser(context, laser_output, 0);
}

const fastOutputCodes = (number: number) =>
  onOffCodes(`M10.${number}`, `M11.${number}`, {
    group: "io",
    needs: "syncOutputs",
    run: (context, on) =>
      ride(context, { type: "output", name: ioName(context.settings, "outputs", number), on, timing }),
  });

const THC = "thc.set";
/** In the order of their codes, each with one to turn it on and the next to turn it off. */
const THC_SWITCHES = ["enabled", "delay", "antiDive", "antiDown"];

const thcCodes = (key: string, index: number) =>
  onOffCodes(`M${205 + 2 * index}`, `M${206 + 2 * index}`, {
    group: "io",
    run(context, on, name) {
      if (context.services.has(THC)) context.services.call(THC, { [key]: on }, name, "[plugins.thc]");
      else {
        const message = "M205 to M212 were ignored, since there is no torch height control";
        context.warn("no-plugin", message, "Turn it on with [plugins.thc] in profile.toml.");
      }
    },
  });

export const outputCodes = ({ laser_output }: Settings): Code[] => [
  defineCode("M10", {
    group: "io",
    excludes: "laser",
    takes: optional("Q"),
    run: (context) => laserOn(context, laser_output),
  }),
  defineCode("M11", { group: "io", excludes: "laser", run: (context) => setLaser(context, laser_output, 0) }),
  ...Array.from({ length: 10 }, (_, i) => fastOutputCodes(i + 1)).flat(),
  ...THC_SWITCHES.flatMap(thcCodes),
];
