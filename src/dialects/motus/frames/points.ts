// The buffer of 32 points and directions, in table coordinates and mm, and G10.8, which works on it.
import {
  type Affine,
  type Code,
  type CodeContext,
  dataCode,
  dot,
  Fault,
  IDENTITY,
  invert,
  optional,
  refuseWords,
  scaled,
  sum,
  unit,
  type Vector,
  wholeNumber,
  xyz,
} from "../../kit.ts";
import { setVariables, store, stored } from "../memory.ts";
import type { Settings } from "../settings.ts";
import { linkageOf } from "../tip.ts";
import { type Flat, mapPoint, matrixOf, turnVector, ZERO } from "./geometry.ts";

export const [POINT, DIRECTION, PLANE] = [1, 2, 3];
export const LAST_ENTRY = 31;

export interface Entry extends Flat {
  /** Which of the two it holds. */
  type: number;
}

const KINDS = ["", "a point", "a direction", "a point and a direction"];

export function entryAt(context: CodeContext, index: number, needs = 0): Entry {
  const entry = stored<Entry>(context, `point ${index}`);
  if (entry && (entry.type & needs) === needs) return entry;
  const cause = entry ? `holds ${KINDS[entry.type]}, where ${KINDS[needs]} is needed` : "is empty";
  throw new Fault("probe-buffer", `entry ${index} of the probe buffer ${cause}`, {
    remedy: "Fill it with G10.8, or with the L of G38.",
  });
}

export const setEntry = (context: CodeContext, index: number, entry: Entry): void =>
  store(context, `point ${index}`, entry);

/** From program coordinates to the table's, as the offsets alone have it. */
export function offsetsMap({ ahead, modes, motion }: CodeContext): Affine {
  const toolOffset = ahead.kinematics ? ZERO : xyz(modes.toolOffset);
  return matrixOf((point) =>
    sum(xyz(ahead.coordinates.toMachine([...point, ...motion.point.slice(3)])), toolOffset, -1),
  );
}

/** The same, but true to the work also where the linear axes do not follow a turned table. */
export function tableMap(context: CodeContext, chosen: Settings): Affine {
  const { ahead, motion } = context;
  if (ahead.kinematics) return offsetsMap(context);
  const linkage = linkageOf(context, chosen);
  return matrixOf((point) => linkage.tipOf(ahead.coordinates.toMachine([...point, ...motion.point.slice(3)])));
}

const mapped = (map: Affine, { point, direction, type }: Entry): Entry => ({
  point: mapPoint(map, point),
  direction: turnVector(map, direction),
  type,
});

/** Where the values that the line leaves out come from, in program coordinates. */
function fallback(context: CodeContext, option: number, toProgram: Affine): Entry {
  const { words, motion, variables } = context;
  if (option === 0) return { point: xyz(motion.point), direction: ZERO, type: words.has("XYZIJK") ? 0 : POINT };
  if (option !== 2) return mapped(toProgram, entryAt(context, words.whole(option === 1 ? "R" : "L", 0, LAST_ENTRY)));
  const values = [0, 1, 2, 3, 4, 5].map((index) => variables.read(words.whole("L", 1) + index));
  const type = words.has("XYZIJK") ? 0 : PLANE;
  return { point: scaled(xyz(values), motion.unit), direction: xyz(values.slice(3)), type };
}

function fromWords({ words, motion }: CodeContext, rest: Entry): Entry {
  const { X = rest.point[0], Y = rest.point[1], Z = rest.point[2] } = motion.given();
  const { I = rest.direction[0], J = rest.direction[1], K = rest.direction[2] } = words;
  const type = rest.type | (words.has("XYZ") ? POINT : 0) | (words.has("IJK") ? DIRECTION : 0);
  return { point: [X, Y, Z], direction: [I, J, K], type };
}

/** Q4, Q5 and Q7 move the point of an entry. */
function moved(context: CodeContext, option: number, index: number): Entry {
  const { words, motion } = context;
  const entry = entryAt(context, index, option === 5 ? PLANE : POINT);
  const other = entryAt(context, words.whole("L", 0, LAST_ENTRY), option === 7 ? DIRECTION : PLANE);
  const normal = unit(other.direction);
  if (option === 7) return { ...entry, point: sum(entry.point, normal, words.need("I") * motion.unit) };
  const way: Vector = option === 4 ? normal : unit(entry.direction);
  if (Math.abs(dot(way, normal)) < 1e-6) {
    throw new Fault("probe-buffer", `the direction of entry ${index} never meets the plane: they are parallel`);
  }
  return { ...entry, point: sum(entry.point, way, dot(sum(other.point, entry.point, -1), normal) / dot(way, normal)) };
}

function readOut(context: CodeContext, { point, direction, type }: Entry): void {
  setVariables(context, 5060, [type]);
  if (type & POINT) setVariables(context, 5061, scaled(point, 1 / context.motion.unit));
  if (type & DIRECTION) setVariables(context, 5064, direction);
}

function readOptions(context: CodeContext): { option: number; type: number; conversion: number } {
  const { Q = 0, P = 0 } = context.words;
  const tenths = wholeNumber(Q * 10) ?? -1;
  const [option, type] = [Math.floor(tenths / 10), tenths % 10];
  if (tenths < 0 || option > 7 || type > PLANE) {
    throw new Fault("bad-value", `G10.8 has no Q${Q}`, { remedy: "Use Q0 to Q7, with .1, .2 or .3 to mark the type." });
  }
  if (P !== 0 && Math.abs(P) !== 3) throw new Fault("bad-value", "the P of G10.8 must be 0, 3 or -3");
  const data = option === 7 ? "XYZJK" : option > 3 ? "XYZIJK" : "";
  refuseWords(context, `G10.8 Q${option}`, `ABC${data}${[0, 1, 6].includes(option) ? "L" : ""}`);
  return { option, type, conversion: P };
}

function workOnBuffer(context: CodeContext, chosen: Settings): void {
  const { option, type, conversion } = readOptions(context);
  const index = context.words.whole("R", 0, LAST_ENTRY);
  const toTable = tableMap(context, chosen);
  const toProgram = invert(toTable);
  if (option === 6) {
    readOut(context, mapped(conversion < 0 ? toProgram : IDENTITY, entryAt(context, index)));
    return;
  }
  const map = conversion === 0 ? toTable : conversion < 0 ? toProgram : IDENTITY;
  const entry =
    option > 3 ? moved(context, option, index) : mapped(map, fromWords(context, fallback(context, option, toProgram)));
  setEntry(context, index, { ...entry, type: type || entry.type });
}

export const bufferCode = (chosen: Settings): Code =>
  dataCode("G10.8", { R: "required", ...optional("PQLIJK") }, (context) => workOnBuffer(context, chosen));
