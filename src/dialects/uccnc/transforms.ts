// G51 and G68. There is at most one of each: given again, it takes the place of the first.
import {
  AXES,
  about,
  apply,
  type CodeContext,
  compose,
  defineCode,
  Fault,
  optional,
  rotation,
  scaling,
  slot,
  type Transform,
} from "../kit.ts";
import type { Settings } from "./settings.ts";

type Name = "G51" | "G68";

const CARRIED = slot<Transform[]>("stored", "uccnc/transforms");
const UNSCALED = [1, 1, 1, 1, 1, 1];

const inForce = ({ modes }: CodeContext, name: Name) => modes.transforms.find((transform) => transform.name === name);

/** For X Y Z A B C. */
export function scaleFactors(context: CodeContext): readonly number[] {
  const scale = inForce(context, "G51");
  return scale ? [scale.matrix[0], scale.matrix[5], scale.matrix[10], ...(scale.factors ?? [])] : UNSCALED;
}

export function refuseScale(context: CodeContext, code: string, axes: string): void {
  const axis = AXES.find((name, index) => axes.includes(name) && scaleFactors(context)[index] !== 1);
  if (axis)
    throw new Fault("transform", `${code} cannot run while ${axis} is scaled`, { remedy: "Put G50 before it." });
}

export function refuseRotation(context: CodeContext, code: string): void {
  if (!inForce(context, "G68")) return;
  throw new Fault("transform", `${code} is not possible while G68 rotates the program`, {
    remedy: "Put G69 before it.",
  });
}

export function requireXyPlane({ modes }: CodeContext, code: string): void {
  if (modes.plane === "XY") return;
  throw new Fault("plane", `${code} works only in the XY plane`, { remedy: "Put G17 before it." });
}

function scale(context: CodeContext): Transform {
  const { words, motion } = context;
  if (!motion.named) throw new Fault("missing-word", "G51 needs a factor for at least one axis");
  const factors = scaleFactors(context).map((factor, axis) => words[AXES[axis]] ?? factor);
  if (factors.includes(0)) {
    throw new Fault("bad-value", "a scale factor of G51 cannot be zero", {
      remedy: "Its axis words are the factors, not a centre: G51 X2 Y2.",
    });
  }
  return { name: "G51", matrix: scaling(factors), factors: factors.slice(3) };
}

/** The tool's place, in the coordinates that a new G68 is to turn. */
function placeBeforeRotation({ modes, motion }: CodeContext): number[] {
  const from = modes.transforms.findIndex(({ name }) => name === "G68");
  const inner = from < 0 ? [] : modes.transforms.slice(from);
  return apply(compose(...inner.map(({ matrix }) => matrix)), motion.point);
}

function rotate(context: CodeContext): Transform {
  const { words, motion, dialect } = context;
  requireXyPlane(context, "G68");
  if (words.has("XY") && !words.codes.some((name) => dialect.codes.get(name)?.kind)) {
    throw new Fault("unused-word", "G68 has no use for X or Y", { remedy: "Give its centre as A and B." });
  }
  const here = placeBeforeRotation(context);
  const center = [words.A, words.B].map((word, axis) => (word === undefined ? here[axis] : word * motion.unit));
  // A move on the same line must not take them for rotary axes.
  words.A = words.B = undefined;
  return { name: "G68", matrix: about([...center, 0], rotation(2, words.need("R"))) };
}

/** Those of `transforms` that the settings let pass from one job to the next. */
export const lasting = (transforms: readonly Transform[], { reset_scale, reset_rotation }: Settings): Transform[] =>
  transforms.filter(({ name }) => (name === "G51" && !reset_scale) || (name === "G68" && !reset_rotation));

export function restoreTransforms({ own, setModes, warn }: CodeContext, chosen: Settings): void {
  const transforms = lasting(own.get(CARRIED) ?? [], chosen);
  for (const { name } of transforms) {
    warn("transform", `an earlier ${name} is still in force`, `${name === "G51" ? "G50" : "G69"} cancels it.`);
  }
  setModes({ transforms });
}

export function transformCodes(chosen: Settings) {
  function replace(context: CodeContext, name: Name, next: Transform | null): void {
    const transforms = [...context.modes.transforms];
    const index = transforms.findIndex((transform) => transform.name === name);
    transforms.splice(index < 0 ? transforms.length : index, 1, ...(next ? [next] : []));
    context.setModes({ transforms });
    if (chosen.reset_scale && chosen.reset_rotation) return;
    context.own.set(CARRIED, lasting(transforms, chosen));
  }
  const [scales, rotates] = ["scale", "rotation"].map((excludes) => ({ group: "transform", excludes }) as const);
  return [
    defineCode("G50", { ...scales, run: (context) => replace(context, "G51", null) }),
    defineCode("G51", { ...scales, axes: "own", run: (context) => replace(context, "G51", scale(context)) }),
    defineCode("G68", {
      ...rotates,
      takes: { R: "required", ...optional("AB") },
      run: (context) => replace(context, "G68", rotate(context)),
    }),
    defineCode("G69", { ...rotates, run: (context) => replace(context, "G68", null) }),
  ];
}
