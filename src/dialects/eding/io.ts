// M54 to M57, and the drives.
import {
  AXES,
  awaitInput,
  type Code,
  type CodeContext,
  Fault,
  ioCode,
  ioName,
  onOffCodes,
  optional,
  switchNumbered,
} from "../kit.ts";
import { recall, remember } from "./memory.ts";

const RESULT = 5399;
const FULL_PWM = 1000;
const [FIRST_HOME, LAST_HOME, PROBE, LAST_FIXED] = [51, 56, 61, 68];
/** The controller's own inputs, as a role and which of the inputs with that role. */
const ROLES: Partial<Record<number, [role: string, index: number]>> = {
  65: ["estop", 0],
  66: ["estop", 1],
  67: ["drive_alarm", 0],
  68: ["hold", 0],
};

const numbered = (table: Record<string, { number?: number }>, number: number) =>
  Object.keys(table).find((name) => table[name].number === number);

const isFixedInput = (number: number) =>
  (number >= FIRST_HOME && number <= LAST_HOME) || (number >= PROBE && number <= LAST_FIXED);

function fixedInput({ settings: { axes, inputs } }: CodeContext, number: number): string | undefined {
  if (number === PROBE) return "probe";
  if (number >= FIRST_HOME && number <= LAST_HOME) return axes[AXES[number - FIRST_HOME]]?.home?.input;
  const [role, index] = ROLES[number] ?? [];
  return role && Object.keys(inputs).filter((name) => inputs[name].role === role)[index ?? 0];
}

function readInput(context: CodeContext): number {
  const { words, settings, warn } = context;
  const [number, mode] = [words.whole("P"), words.whole("L", 0, 2, 0)];
  const name = numbered(settings.inputs, number) ?? fixedInput(context, number);
  if (!name && mode === 0 && isFixedInput(number)) {
    const remedy = `If it is wired, give it "number = ${number}" under [inputs.NAME] in profile.toml.`;
    warn("unknown-io", `the machine has no input for M56 P${number}, so it reads 0`, remedy);
    return 0;
  }
  // L1 and L2 wait for levels, which are the standard modes 3 and 4.
  return awaitInput(context, name ?? ioName(settings, "inputs", number), mode && mode + 2, words.Q ?? null);
}

function readAnalogInput(context: CodeContext): number {
  const { words, settings } = context;
  if (words.L) throw new Fault("bad-value", "M56 cannot wait for an analogue input");
  const name = ioName(settings, "analog_inputs", words.whole("E"));
  return context.machine.read().analogInputs[name] ?? 0;
}

function readOutput(context: CodeContext): number {
  const { words, settings, ahead, spindle, replay } = context;
  const number = words.whole("P");
  const outputs = replay ? ahead.outputs : context.machine.read().outputs;
  const fixed: Partial<Record<number, boolean>> = {
    51: true,
    52: !recall(context, "drives_off"),
    61: outputs.flood === true,
    62: outputs.mist === true,
    63: spindle.state !== "off",
    64: spindle.state === "cw",
  };
  const on = numbered(settings.outputs, number) ? undefined : fixed[number];
  return Number(on ?? outputs[ioName(settings, "outputs", number)] === true);
}

/** Sets an analogue output to a share of its range. */
export function setShare({ settings, machine }: CodeContext, name: string, share: number): void {
  const { min, max } = settings.analog_outputs[name];
  machine.emit({ type: "analog", name, value: min + share * (max - min), timing: "rest" });
}

function setPwm(context: CodeContext): void {
  const { words, settings, warn } = context;
  const [number, value] = [words.whole("E"), words.need("Q")];
  if (value < 0 || value > FULL_PWM) throw new Fault("bad-value", `the Q of M54 must be from 0 to ${FULL_PWM}`);
  const name = numbered(settings.analog_outputs, number);
  remember(context, `pwm_${number}`, value);
  if (name) setShare(context, name, value / FULL_PWM);
  else {
    const remedy = `Give one "number = ${number}" under [analog_outputs.NAME] in profile.toml.`;
    warn("unknown-io", `no analogue output has the number ${number}, so M54 E${number} drives nothing`, remedy);
  }
}

function readPwm(context: CodeContext): number {
  const { words, settings, replay } = context;
  const number = words.whole("E");
  const name = numbered(settings.analog_outputs, number);
  if (!name || replay) return recall(context, `pwm_${number}`) ?? 0;
  const { min, max } = settings.analog_outputs[name];
  return Math.round((FULL_PWM * ((context.machine.read().analogOutputs[name] ?? min) - min)) / (max - min));
}

function isDigital({ words }: CodeContext, code: string): boolean {
  if (words.has("P") !== words.has("E")) return words.has("P");
  throw new Fault("missing-word", `${code} needs either P, for a digital port, or E, for an analogue one`);
}

type Reader = (context: CodeContext) => number;

const readingCode = (name: string, letters: string, digital: Reader, analog: Reader) =>
  ioCode(name, optional(letters), (context) =>
    context.variables.store(RESULT, (isDigital(context, name) ? digital : analog)(context)),
  );

function switchDrives(context: CodeContext, on: boolean): void {
  context.machine.emit({ type: "drives", on });
  remember(context, "drives_off", Number(!on));
}

export const IO_CODES: Code[] = [
  ioCode("M54", optional("PEQ"), (context) => {
    if (!isDigital(context, "M54")) setPwm(context);
    else if (context.words.has("Q")) throw new Fault("unused-word", "M54 P has no use for Q");
    else switchNumbered(context, context.words.whole("P"), true);
  }),
  ioCode("M55", { P: "required" }, (context) => switchNumbered(context, context.words.whole("P"), false)),
  readingCode("M56", "PELQ", readInput, readAnalogInput),
  readingCode("M57", "PE", readOutput, readPwm),
  ...onOffCodes("M80", "M81", { group: "io", run: switchDrives }),
];
