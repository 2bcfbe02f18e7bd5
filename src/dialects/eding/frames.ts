// Scaling, rotation and the extruder's factor. The controller keeps the first two in #5190 to #5206, with one centre
// for both; so those variables are the state, and the transforms are worked out from them after each change.
import {
  about,
  type Code,
  type CodeContext,
  defineCode,
  dropTransforms,
  Fault,
  IDENTITY,
  optional,
  PLANE_AXES,
  pushTransform,
  rotation,
  scaling,
  shiftToRead,
  toPosition,
  wrapEach,
} from "../kit.ts";
import { recall, remember } from "./memory.ts";

export const FRAME = { rotated: 5190, center: 5191, angles: 5194, scaled: 5200, factors: 5204 };
/** The axis that each of the three angles turns about: they are those of XY, YZ and XZ. */
const ANGLE_AXES = [2, 0, 1];

const stored = ({ variables }: CodeContext, number: number, otherwise = 0) => variables.stored(number) ?? otherwise;
const storedThree = (context: CodeContext, first: number, otherwise = 0) =>
  [0, 1, 2].map((index) => stored(context, first + index, otherwise));

function store({ variables }: CodeContext, first: number, ...values: number[]): void {
  for (const [index, value] of values.entries()) variables.store(first + index, value);
}

function rebuild(context: CodeContext): void {
  const center = storedThree(context, FRAME.center);
  dropTransforms(context, "G68", "G51");
  for (const [index, angle] of storedThree(context, FRAME.angles).entries()) {
    if (angle) pushTransform(context, { name: "G68", matrix: about(center, rotation(ANGLE_AXES[index], angle)) });
  }
  if (!stored(context, FRAME.scaled)) return;
  pushTransform(context, { name: "G51", matrix: about(center, scaling(storedThree(context, FRAME.factors, 1))) });
}

function scale(context: CodeContext): void {
  const { words, motion } = context;
  const { P, X = P ?? 1, Y = P ?? 1, I = 0, J = 0 } = words;
  if (words.has("ZABC")) throw new Fault("unused-word", "G51 scales only X and Y");
  if (words.has("P") === words.has("XY")) throw new Fault("missing-word", "G51 needs either P, or X and Y");
  if (words.has("IJ") || !stored(context, FRAME.rotated)) {
    store(context, FRAME.center, I * motion.factor(0), J * motion.unit);
  }
  store(context, FRAME.scaled, 1);
  store(context, FRAME.factors, X, Y);
  rebuild(context);
}

function stopScaling(context: CodeContext): void {
  if (!stored(context, FRAME.scaled)) return;
  store(context, FRAME.scaled, 0);
  store(context, FRAME.factors, 1, 1);
  rebuild(context);
}

function rotationAxis({ words, modes }: CodeContext): number {
  const flags = [words.I ?? 0, words.J ?? 0, words.K ?? 0];
  const named = flags.filter((flag) => flag !== 0);
  if (named.length === 0) return PLANE_AXES[modes.plane][2];
  if (named.length === 1 && named[0] === 1) return flags.indexOf(1);
  throw new Fault("bad-value", "G68 turns about one axis: give just one of I1, J1 and K1");
}

function rotate(context: CodeContext): void {
  const { words, motion, flow } = context;
  const axis = rotationAxis(context);
  if (words.has("ABC")) throw new Fault("unused-word", "the centre of G68 has only X, Y and Z");
  if (motion.named || !stored(context, FRAME.scaled)) {
    store(context, FRAME.center, ...toPosition(motion.given()).slice(0, 3));
  }
  store(context, FRAME.rotated, 1);
  store(context, FRAME.angles, ...ANGLE_AXES.map((other) => (other === axis ? words.need("R") : 0)));
  remember(context, "rotation_typed", Number(flow.job === null));
  rebuild(context);
}

function stopRotating(context: CodeContext): void {
  if (!stored(context, FRAME.rotated)) return;
  store(context, FRAME.rotated, 0);
  store(context, FRAME.angles, 0, 0, 0);
  rebuild(context);
}

/** What a job has set ends with it. A rotation that was set outside any job lines up the stock, and lasts until G69. */
export function endJobFrames(context: CodeContext): void {
  stopScaling(context);
  if (!recall(context, "rotation_typed")) stopRotating(context);
}

export function startJobFrames(context: CodeContext): void {
  endJobFrames(context);
  if (!stored(context, FRAME.rotated)) return;
  rebuild(context);
  context.warn("rotation", "the job runs rotated, by a G68 from before it", "If it should not, type G69.");
}

/** A's steps from here on are multiplied, and its present place keeps its reading. */
function setResolution(context: CodeContext): void {
  const { words, settings, motion, warn } = context;
  const [factor, A] = [words.need("P"), motion.point[3]];
  if (!(factor > 0)) throw new Fault("bad-value", "the factor P of M100 must be above zero");
  if (!settings.axes.A) {
    warn("no-axis", "M100 was ignored, since the machine has no A axis to extrude with");
    return;
  }
  dropTransforms(context, "M100");
  if (factor !== 1) pushTransform(context, { name: "M100", matrix: IDENTITY, factors: [factor] });
  shiftToRead(context, { A });
}

function refuseStretchedArc(context: CodeContext): void {
  const [x, y] = context.modes.transforms.length > 0 ? storedThree(context, FRAME.factors, 1) : [1, 1];
  if (Math.abs(x) === Math.abs(y)) return;
  throw new Fault("scaled-arc", "an arc cannot be cut while G51 scales X and Y by different factors");
}

export const FRAME_CODES: Code[] = [
  ...wrapEach(["G2", "G3"], { takes: optional("IJKR"), before: refuseStretchedArc }),
  defineCode("G50", { group: "transform", excludes: "scaling", run: stopScaling }),
  defineCode("G51", { group: "transform", excludes: "scaling", axes: "own", takes: optional("PIJ"), run: scale }),
  defineCode("G68", {
    group: "transform",
    excludes: "rotation",
    axes: "own",
    takes: { R: "required", ...optional("IJK") },
    run: rotate,
  }),
  defineCode("G69", { group: "transform", excludes: "rotation", run: stopRotating }),
  defineCode("M100", { group: "user", takes: { P: "required" }, run: setResolution }),
];
