import {
  AXES,
  type Axis,
  type CodeContext,
  degrees,
  Fault,
  type Grammar,
  ioName,
  MM_PER_INCH,
  OPERATORS,
  programUnit,
  radians,
  type Scanner,
  STANDARD_FUNCTIONS,
  slot,
  unary,
  workPosition,
} from "../kit.ts";

/** Fixture 0 has offsets of its own: those of the last work offset, G59.3. */
export const FIXTURE_0 = 8;
export const PROBE_STOP = slot<number>("power", "readable/probe stop");
const PINS_PER_PORT = 25;

/** Port A's pins are the numbers 1 to 25, and port B's 26 to 50. */
function pinNumber(port: string, pin: string): number {
  if (Number(pin) < 1 || Number(pin) > PINS_PER_PORT)
    throw new Fault("bad-value", `there is no pin ${pin}: a port has pins 1 to 25`);
  return Number(pin) + (port === "b" ? PINS_PER_PORT : 0);
}

function analog(context: CodeContext, port: string, pin: string): number {
  const name = ioName(context.settings, "analog_inputs", pinNumber(port, pin));
  const { min, max } = context.settings.analog_inputs[name];
  return (context.machine.read().analogInputs[name] - min) / (max - min);
}

function position(context: CodeContext, letter: string): number {
  const axis = AXES.indexOf(letter.toUpperCase() as Axis);
  return workPosition(context)[axis] / programUnit(context, axis);
}

/** By what follows the two underscores, in lower case. */
const SPECIALS: [RegExp, (context: CodeContext, ...parts: string[]) => number][] = [
  [/^inc(?:remental)?$/, ({ modes }) => Number(modes.distance === "incremental")],
  [/^abs(?:olute)?$/, ({ modes }) => Number(modes.distance === "absolute")],
  [/^feedrate$/, ({ modes }) => modes.feed / (modes.units === "inch" ? MM_PER_INCH : 60)],
  [/^(?:optional_)?stops$/, ({ machine }) => Number(machine.read().optionalStop)],
  [/^(?:circular_)?plane$/, ({ modes }) => ["XY", "ZX", "YZ"].indexOf(modes.plane)],
  [/^tool$/, ({ state }) => state.tool.selected],
  [/^tool_diameter$/, ({ state, tools, motion }) => tools.get(state.tool.selected).diameter_mm / motion.unit],
  [/^fixture$/, ({ modes }) => (modes.workSystem === FIXTURE_0 ? 0 : modes.workSystem + 1)],
  [/^pos(?:ition)?(?:_of)?(?:_axis)?_([xyzabc])$/, position],
  [/^probe_stop$/, ({ own }) => own.get(PROBE_STOP) ?? 0],
  [/^analog(?:ue)?_?(?:input_)?(?:pin_)?([ab])(\d+)$/, analog],
  [
    /^digital_(?:input_)?(?:pin_)?([ab])(\d+)$/,
    ({ settings, machine }, port, pin) =>
      Number(machine.read().inputs[ioName(settings, "inputs", pinNumber(port, pin))]),
  ],
  [/^([a-z])$/, argument],
];

function argument({ flow }: CodeContext, letter: string): number {
  const value = flow.frame.locals?.values.get(letter.toUpperCase().charCodeAt(0) - 64);
  if (value !== undefined) return value;
  throw new Fault("undefined-variable", `__${letter.toUpperCase()} was not given by a call`);
}

function special(name: string, context: CodeContext): number {
  context.variables.noteChange();
  for (const [pattern, read] of SPECIALS) {
    const found = pattern.exec(name.toLowerCase());
    if (found) return read(context, ...found.slice(1));
  }
  throw new Fault("undefined-variable", `there is no special variable __${name}`, {
    remedy: "docs/dialects/readable.md lists them.",
  });
}

/** Takes `#name` or `_name`, and gives it as the variables know it. */
export function readName(scanner: Scanner): string | undefined {
  return scanner.match(/#[a-z_]+|_[a-z][a-z_]*/iy)?.[0].replace(/^#(?!_)/, "");
}

function operand(scanner: Scanner, context: CodeContext): number | undefined {
  const reserved = scanner.match(/__(\w+)/y);
  if (reserved) return special(reserved[1], context);
  const name = readName(scanner);
  return name === undefined ? undefined : context.variables.read(name);
}

const { plus, minus, times, divide, modulo, power } = OPERATORS;
const { ABS, COS, EXP, LN, SIN, SQRT, TAN } = STANDARD_FUNCTIONS;

export const GRAMMAR: Partial<Grammar> = {
  ranks: [
    { "+": plus, "-": minus },
    { "%": modulo, "*": times, "/": divide },
    { "^": power },
    { E: (a, b) => a * 10 ** b },
  ],
  functions: {
    ...{ ABS, COS, EXP, LN, SIN, SQRT, TAN },
    COTAN: unary((angle) => 1 / Math.tan(radians(angle))),
    ARCTAN: unary((x) => degrees(Math.atan(x))),
    ATAN2: { takes: [2, 2], run: ([y, x]) => (degrees(Math.atan2(y, x)) + 360) % 360 },
    LOG: unary(Math.log10),
    LOG2: unary(Math.log2),
  },
  constants: { PI: Math.PI },
  brackets: "[]()",
  operand,
};
