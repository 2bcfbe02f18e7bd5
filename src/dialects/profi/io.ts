// M20, the chuck and the lubrication.
import {
  type Code,
  type CodeContext,
  defineCode,
  Fault,
  ioName,
  onOffCodes,
  optional,
  setOutput,
  slot,
  switchNumbered,
  wholeNumber,
} from "../kit.ts";
import type { CommonSettings } from "./settings.ts";

const OUTPUTS = 12;
const GRIPS = slot<boolean>("job", "grips");

/** As on the controller, a function that has been given no output switches nothing. One that was named must exist. */
function switchFunction(
  context: CodeContext,
  usual: "chuck" | "lubrication",
  named: string | undefined,
  on: boolean,
): void {
  if (named !== undefined || Object.hasOwn(context.settings.outputs, usual)) setOutput(context, named ?? usual, on);
  else {
    const remedy = `Add [outputs.${usual}] to profile.toml, or name another as ${usual}_output in the dialect's settings.`;
    context.warn("unknown-io", `there is no output "${usual}", so nothing was switched`, remedy);
  }
}

function switchOutput(context: CodeContext, k: number, chuck: string): void {
  const number = wholeNumber(Math.abs(k));
  if (number === undefined) throw new Fault("bad-value", `K${k} must be a whole number`);
  if (number !== 0) {
    switchNumbered(context, number, k > 0);
    return;
  }
  for (const [name, { number = 0 }] of Object.entries(context.settings.outputs)) {
    if (number >= 1 && number <= OUTPUTS && name !== chuck) setOutput(context, name, false);
  }
}

export function ioCodes({ input_wait, chuck_output, lubrication_output }: CommonSettings): Code[] {
  function m20(context: CodeContext): void {
    const { words, settings, machine } = context;
    if (!words.has("IK")) throw new Fault("missing-word", "M20 needs K, an output, or I, an input");
    for (const k of words.all("K")) switchOutput(context, k, chuck_output ?? "chuck");
    if (words.I === undefined) return;
    const name = ioName(settings, "inputs", words.whole("I", 1));
    machine.wait({ type: "input", name, until: input_wait === "pulse" ? "rise" : "on", timeoutS: null });
  }

  /** M12 and M13 say what G13 is to do. Alone, M12 grips all the same; a lone M13 never lets a part go. */
  function chuck(context: CodeContext, grips: boolean, name: string): void {
    context.own.set(GRIPS, grips);
    if (context.words.hasCode("G13")) return;
    context.warn(
      "chuck",
      `${name} has no G13 beside it, ${grips ? "but the chuck was closed" : "so the chuck was not opened"}`,
    );
    if (grips) switchFunction(context, "chuck", chuck_output, true);
  }

  const lubricate = (context: CodeContext, on: boolean) =>
    switchFunction(context, "lubrication", lubrication_output, on);

  return [
    defineCode("M20", { group: "io", takes: optional("IK"), run: m20 }),
    ...onOffCodes("M12", "M13", { group: "io", run: chuck }),
    defineCode("G13", {
      group: "user",
      run(context) {
        const grips = context.own.get(GRIPS);
        if (typeof grips !== "boolean") throw new Fault("missing-word", "G13 needs M12, to grip, or M13, to let go");
        switchFunction(context, "chuck", chuck_output, grips);
      },
    }),
    ...onOffCodes("M32", "M33", { group: "coolant", run: lubricate }),
  ];
}
