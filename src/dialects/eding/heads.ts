// M90 to M97: further spindles, a probe and a camera, beside the first spindle.
import { type Code, type CodeContext, defineCode, setOutput, translation, wrap } from "../kit.ts";
import { recall, remember } from "./memory.ts";
import { HEADS, type Settings } from "./settings.ts";

/** Its index in `HEADS`. */
export const chosenHead = (context: CodeContext): number => recall(context, "head") ?? 0;

const nameOf = (context: CodeContext) => HEADS[chosenHead(context)];
const topRpm = (context: CodeContext, { heads }: Settings) => heads[nameOf(context)]?.max_rpm ?? null;

/** The profile's, unless a program has set its own. */
export function headOffset(context: CodeContext, { heads }: Settings): number[] {
  const name = nameOf(context);
  return [0, 1, 2].map((axis) => recall(context, `${name}_${axis}`) ?? heads[name]?.offset_mm[axis] ?? 0);
}

function applyOffset(context: CodeContext, settings: Settings): void {
  const offset = headOffset(context, settings);
  const shift = offset.some(Boolean) ? [{ name: "head", matrix: translation(offset.map((mm) => -mm)) }] : [];
  // It comes first, so that no rotation or scaling acts on it.
  context.setModes({ transforms: [...shift, ...context.modes.transforms.filter(({ name }) => name !== "head")] });
}

export function setHeadOffset(context: CodeContext, settings: Settings, axis: number, mm: number): void {
  remember(context, `${nameOf(context)}_${axis}`, mm);
  applyOffset(context, settings);
}

function limitSpeed(context: CodeContext, settings: Settings): void {
  const maxRpm = topRpm(context, settings);
  context.setModes({ maxRpm, maxRpmLasts: maxRpm !== null });
}

/** A head stays chosen from one job to the next. */
export function applyHead(context: CodeContext, settings: Settings): void {
  const output = settings.heads[nameOf(context)]?.output;
  if (output) setOutput(context, output, true);
  if (topRpm(context, settings) !== null) limitSpeed(context, settings);
  applyOffset(context, settings);
}

function choose(context: CodeContext, settings: Settings, index: number): void {
  const { heads } = settings;
  if (index > 0 && !heads[HEADS[index]]) {
    const remedy = `Describe it under [dialects.eding.heads.${HEADS[index]}] in profile.toml.`;
    context.warn("head", `the profile has no head ${HEADS[index]}, so the first spindle stands in for it`, remedy);
  }
  if (index !== chosenHead(context)) {
    const output = heads[nameOf(context)]?.output;
    context.spindle.turn("off");
    if (output) setOutput(context, output, false);
    remember(context, "head", index);
    limitSpeed(context, settings);
  }
  applyHead(context, settings);
}

export const headCodes = (settings: Settings): Code[] => [
  ...HEADS.map((name, index) =>
    defineCode(name, { group: "io", excludes: "head", run: (context) => choose(context, settings, index) }),
  ),
  wrap("G96", {
    before(context) {
      const { words } = context;
      if (words.D !== undefined) words.D = Math.min(words.D, topRpm(context, settings) ?? Infinity);
    },
  }),
  wrap("G97", {
    after(context) {
      if (topRpm(context, settings) !== null) limitSpeed(context, settings);
    },
  }),
];
