import { type Code, type CodeContext, Fault, setOriginFromHere } from "../../kit.ts";
import { shiftWorkSetting } from "../frames/planes.ts";
import { setVariables } from "../memory.ts";
import type { Settings } from "../settings.ts";
import { orientationWords } from "../tip.ts";
import {
  activeTool,
  DEVICES,
  deviceOf,
  LOCATIONS,
  lifeOf,
  locationOf,
  setToolOffset,
  tipRadiusOf,
  toolInSlot,
} from "../tools.ts";
import { functionCode } from "./functions.ts";

/** The tool in slot Q; with Q0, the active one. */
function toolOfLine(context: CodeContext): number {
  const slot = context.words.whole("Q", 0, undefined, 0);
  return slot === 0 ? activeTool(context, "M105") : toolInSlot(context, slot);
}

export function listedTool(context: CodeContext): number {
  const number = toolOfLine(context);
  if (context.state.tools[number]) return number;
  throw new Fault("unknown-tool", number === 0 ? "no tool is mounted" : `there is no tool in slot ${number}`, {
    remedy: "Name a slot that tools.toml lists, with Q.",
  });
}

const lengthOfLine = ({ words, motion }: CodeContext) => words.need("R") * motion.unit;

function readTool(context: CodeContext, chosen: Settings): void {
  const number = toolOfLine(context);
  const tool = context.state.tools[number];
  const values = Array<number>(10).fill(0);
  if (tool) {
    const sizes = [...context.tools.offsetOf(tool).slice(0, 3), tool.diameter_mm, tipRadiusOf(context, number)];
    const location = LOCATIONS.indexOf(locationOf(context, chosen, number));
    const kinds = [location < 0 ? 4 : location, Math.max(0, DEVICES.indexOf(deviceOf(context, number)))];
    values.splice(0, 8, ...sizes.map((mm) => mm / context.motion.unit), ...kinds, Number(tool.data?.centered === true));
  }
  setVariables(context, context.words.whole("R", 1), values);
}

function readPosition(context: CodeContext, chosen: Settings): void {
  const { point, unit } = context.motion;
  const place = point.slice(0, 3).map((mm) => mm / unit);
  setVariables(context, context.words.whole("Q", 1), [...place, ...orientationWords(context, chosen)]);
}

function setLife(context: CodeContext, adds: boolean): void {
  const number = listedTool(context);
  const tool = context.tools.get(number);
  const life_percent = context.words.need("R") + (adds ? lifeOf(tool) : 0);
  context.tools.update(number, { data: { ...tool.data, life_percent } });
}

function setReading(context: CodeContext, axis: number): void {
  const reading = lengthOfLine(context);
  if (!shiftWorkSetting(context, context.motion.point.with(axis, reading)))
    setOriginFromHere(context, context.modes.workSystem, { ["XYZ"[axis]]: reading });
}

const offsetSetter = (axis: "X" | "Y" | "Z") => (context: CodeContext) =>
  setToolOffset(context, listedTool(context), axis, lengthOfLine(context));

export const applicationCode = (chosen: Settings): Code =>
  functionCode("M105", {
    0: ({ machine }) => machine.wait({ type: "idle" }),
    3: offsetSetter("X"),
    4: offsetSetter("Y"),
    5: offsetSetter("Z"),
    6: (context) => context.tools.update(listedTool(context), { diameter_mm: lengthOfLine(context) }),
    7: (context) => readTool(context, chosen),
    8: (context) => readPosition(context, chosen),
    10: (context) => setLife(context, false),
    11: (context) => setLife(context, true),
    12: ({ machine }) => machine.wait({ type: "idle", saved: true }),
    20: (context) => setReading(context, 0),
    21: (context) => setReading(context, 1),
    22: (context) => setReading(context, 2),
  });
