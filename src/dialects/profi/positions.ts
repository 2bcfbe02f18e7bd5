// The stored positions B0 to B19, and the reference points of G28 and G30.
import {
  type Axis,
  type CodeContext,
  defineCode,
  Fault,
  machineAxes,
  namedAxes,
  ORIGIN,
  type Point,
  type Position,
  type Scanner,
  slot,
  toPoint,
  toPosition,
} from "../kit.ts";
import type { CommonSettings } from "./settings.ts";

const AXES: Axis[] = ["X", "Y", "Z", "A"];
const storedAs = (name: string) => slot<Point>("stored", `profi/${name}`);

/** `B5.xyza` is `B5`. The other spelling, `B5.1111`, is a plain number. */
export function readPositionWord(scanner: Scanner, { words }: CodeContext): boolean {
  const found = words.B === undefined && scanner.match(/B\s*(\d+)\.xyza/iy);
  if (found) words.B = Number(found[1]);
  return Boolean(found);
}

function nameOf({ words }: CodeContext): string {
  const [, number] = /^(1?\d)(\.1111)?$/.exec(String(words.B)) ?? [];
  if (number) return `B${number}`;
  throw new Fault("bad-value", `B${words.B} is not a stored position`, {
    remedy: "They are B0 to B19, and only all four axes together can be stored or used.",
  });
}

export const G12 = defineCode("G12", {
  group: "nonModal",
  takes: { B: "required" },
  run: (context) => context.own.set(storedAs(nameOf(context)), toPoint(context.motion.point, AXES)),
});

/** Where the line's B leads, in work coordinates whatever G91 says; undefined if it has none. */
export function storedTarget(context: CodeContext, { positions }: CommonSettings): Position | undefined {
  const { words, motion, own } = context;
  if (words.B === undefined) return undefined;
  const name = nameOf(context);
  if (motion.named && !context.modes.cycle && !/^G[78]/.test(context.modes.motion)) {
    throw new Fault("axis-words", `${name} and the line's axis words would both say where to go`);
  }
  const point = own.get(storedAs(name)) ?? positions[name];
  if (point) return motion.toward(point);
  throw new Fault("no-position", `nothing is stored in ${name}`, {
    remedy: `Store it with G12 ${name}, or list it under positions in the dialect's settings.`,
  });
}

/** The first leg of G28 or G30. Returns the axes that it named, which are all of them for a B. */
export function passVia(context: CodeContext, frame: "work" | "machine"): Axis[] {
  const { words, motion, ahead, compensation } = context;
  compensation.refuse("a return to a stored position");
  if (words.B !== undefined || (motion.named && frame === "work")) motion.rapid(motion.target());
  else if (motion.named) motion.inMachine(motion.axisTarget(ahead.joints), "rapid");
  return words.B === undefined && motion.named ? namedAxes(context) : machineAxes(context);
}

/** Reference point `number`, as the settings list it. If they do not, the first is `first`, and the rest machine zero. */
export function referencePoint({ reference_points }: CommonSettings, number: number, first: Position): Position {
  const listed = reference_points[number - 1];
  return listed ? toPosition(listed) : number === 1 ? first : ORIGIN;
}
