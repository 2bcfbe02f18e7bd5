// The seven ways in which G68.2, G68.4, G10.2 and G10.4 describe a frame. Some take several lines, whose data gather
// in one buffer until the last has come.
import {
  type Affine,
  axesInOrder,
  type CodeContext,
  column,
  compose,
  cross,
  dot,
  Fault,
  invert,
  radians,
  refuseWords,
  rotation,
  slot,
  toPosition,
  translation,
  unit,
  type Vector,
  xyz,
} from "../../kit.ts";
import { bestFit, frameAlong, frameThrough, mapPoint } from "./geometry.ts";
import { entryAt, LAST_ENTRY, POINT } from "./points.ts";

/** By Q: the line's X Y Z, and then its I J K or the measured point. R is kept under "R". */
type Gathered = Record<string, number[]>;

export const UNFINISHED_FRAME = slot<{ form: number; lines: Gathered }>("job", "frame");

interface Form {
  /** Its letters, beside X, Y and Z. */
  uses: string;
  /** The lines that it waits for, by Q. */
  needs: readonly number[];
  build(lines: Gathered, context: CodeContext): Affine | undefined;
}

const [place, extra] = [0, 3].map((first) => (line: number[]) => xyz(line.slice(first)));

/** Each turn is about an axis as the turns before it left it. */
const turns = (line: number[], axes: number[]) =>
  compose(translation(place(line)), ...axes.map((axis, index) => rotation(axis, extra(line)[index])));

function threePoints(lines: Gathered): Affine | undefined {
  const frame = frameThrough([1, 2, 3].map((q) => place(lines[q])));
  return frame && compose(frame, translation(place(lines[0])), rotation(2, lines.R?.[0] ?? 0));
}

function twoVectors(lines: Gathered): Affine | undefined {
  const [x, z] = [1, 2].map((q) => unit(extra(lines[q])));
  if (Math.abs(dot(x, z)) <= Math.sin(radians(5))) return frameAlong(place(lines[1]), x, cross(z, x));
  throw new Fault("bad-value", "the plane's X and Z directions are more than 5 degrees from square");
}

function projections({ 0: line }: Gathered): Affine | undefined {
  const [i, j, k] = extra(line);
  const frame = frameAlong(place(line), column(rotation(1, -i), 0), column(rotation(0, j), 1));
  return frame && compose(frame, rotation(2, k));
}

function matched(lines: Gathered): Affine | undefined {
  const [target, measured] = [place, extra].map((part) => frameThrough([1, 2, 3].map((q) => part(lines[q]))));
  return target && measured && compose(measured, invert(target));
}

function fitted(lines: Gathered): Affine | undefined {
  const all = Object.values(lines);
  // The first three may lie on a line, so long as some point does not.
  const start = [lines[3], ...all].map((third) => matched({ ...lines, 3: third })).find((frame) => frame);
  return start && bestFit(start, all.map(place), all.map(extra));
}

const FORMS: Record<number, Form> = {
  0: { uses: "IJK", needs: [], build: (lines) => turns(lines[0], [2, 0, 2]) },
  1: { uses: "IJKQ", needs: [], build: (lines, { words }) => turns(lines[0], axesInOrder(words.Q)) },
  2: { uses: "QR", needs: [0, 1, 2, 3], build: threePoints },
  3: { uses: "IJKQ", needs: [1, 2], build: twoVectors },
  4: { uses: "IJK", needs: [], build: projections },
  7: { uses: "QR", needs: [1, 2, 3], build: matched },
  8: { uses: "QR", needs: [1, 2, 3], build: fitted },
};

function gather(context: CodeContext, form: number, fromTable: Affine): Gathered {
  const { words, motion, own } = context;
  const { needs } = FORMS[form];
  const pending = own.get(UNFINISHED_FRAME);
  const [least, most] = form === 8 ? [0, LAST_ENTRY] : [needs[0], needs.at(-1)];
  const q = needs.length === 0 ? 0 : words.whole("Q", least, most);
  const { I = 0, J = 0, K = 0, R } = words;
  const measured = () => mapPoint(fromTable, entryAt(context, words.whole("R", 0, LAST_ENTRY), POINT).point);
  const rest: Vector = form >= 7 ? measured() : [I, J, K];
  const line = [...xyz(toPosition(motion.given())), ...rest];
  return { ...(pending?.form === form && pending.lines), [q]: line, ...(form === 2 && R !== undefined && { R: [R] }) };
}

/** The frame that this line completes, if it does. `fromTable` takes measured points into the frame it is built in. */
export function readFrame(context: CodeContext, fromTable: Affine): Affine | undefined {
  const form = context.words.whole("P", 0, undefined, 0);
  if (!(form in FORMS)) {
    throw new Fault("bad-value", `there is no P${form} for a frame`, { remedy: "Use P0 to P4, P7 or P8." });
  }
  refuseWords(context, `a frame given by P${form}`, "ABCIJKQR", FORMS[form].uses);
  const lines = gather(context, form, fromTable);
  const complete = FORMS[form].needs.every((q) => q in lines);
  context.own.set(UNFINISHED_FRAME, complete ? undefined : { form, lines });
  if (!complete) return undefined;
  const frame = FORMS[form].build(lines, context);
  if (frame) return frame;
  throw new Fault("bad-value", "the frame's points or directions lie on one line, and so give no plane");
}
