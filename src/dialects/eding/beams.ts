// The laser, and the height of a plasma torch.
import {
  type Code,
  type CodeContext,
  defineCode,
  Fault,
  type Json,
  onOffCodes,
  setOutput,
  slot,
  type Timing,
} from "../kit.ts";
import type { Settings } from "./settings.ts";

const ENGRAVING = slot<true>("job", "engraving");
const isEngraving = ({ own }: CodeContext) => own.get(ENGRAVING) === true;

/** With no output of its own, the laser is where the spindle would be. */
function switchLaser(context: CodeContext, { laser_output }: Settings, on: boolean, timing: Timing): void {
  if (Object.hasOwn(context.settings.outputs, laser_output)) setOutput(context, laser_output, on, timing);
  else context.spindle.turn(on ? "cw" : "off", timing);
}

export function laserEngrave(context: CodeContext, settings: Settings, on: boolean): void {
  if (!on && isEngraving(context)) switchLaser(context, settings, false, "rest");
  context.own.set(ENGRAVING, on || undefined);
}

const setTorch = (context: CodeContext, code: string, change: Json) =>
  void context.services.call("thc.set", change, `${code} (torch height control)`, "[plugins.thc]");

function switchTorch(context: CodeContext, code: string, { thc_on }: Settings): void {
  if (!thc_on) {
    throw new Fault(
      "ambiguous",
      `${code} is refused: Eding's manual has it turn torch height control both on and off`,
      {
        remedy: 'Name the code that turns it on, as thc_on = "M20" or "M21" under [dialects.eding].',
      },
    );
  }
  setTorch(context, code, { enabled: code === thc_on });
}

export const beamCodes = (settings: Settings): Code[] => [
  ...onOffCodes("M11", "M10", {
    group: "spindle",
    needs: "syncOutputs",
    run(context, on, name) {
      const remedy = 'Put "LaserEngrave on" before it.';
      if (isEngraving(context)) switchLaser(context, settings, on, "move");
      else if (on) throw new Fault("laser", `${name} cannot fire the laser while LaserEngrave is off`, { remedy });
      else context.warn("laser", `${name} was ignored, since LaserEngrave is off`, remedy);
    },
  }),
  ...["M20", "M21"].map((name) =>
    defineCode(name, {
      group: "io",
      excludes: "thc",
      run: (context) => switchTorch(context, name, settings),
    }),
  ),
  ...["M22", "M23"].map((name) =>
    defineCode(name, {
      group: "io",
      takes: { Q: "required" },
      run: (context) => setTorch(context, name, { volts: context.words.need("Q") }),
    }),
  ),
];
