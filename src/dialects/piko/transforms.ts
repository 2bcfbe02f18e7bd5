// Scaling, rotation, tilted planes and tool-centre-point control.
import {
  type Affine,
  about,
  axesInOrder,
  type Code,
  type CodeContext,
  compose,
  defineCode,
  dropTransforms,
  Fault,
  holdTip,
  type LinkageSettings,
  NO_ROTARIES,
  optional,
  PLANE_AXES,
  pushTransform,
  rotation,
  scaling,
  toPosition,
  translation,
  type Vector,
  xyz,
} from "../kit.ts";
import { ignoreWords } from "./moves.ts";
import type { Settings } from "./settings.ts";

const transformCode = (name: string, takes: string, matrixAt: (point: Vector, context: CodeContext) => Affine) =>
  defineCode(name, {
    group: "transform",
    axes: "own",
    takes: optional(takes),
    run(context) {
      ignoreWords(context, name, "ABCUVW");
      pushTransform(context, { name, matrix: matrixAt(xyz(toPosition(context.motion.given())), context) });
    },
  });

function scale(center: Vector, { words: { P, I = 1, J = 1, K = 1 } }: CodeContext): Affine {
  return about(center, scaling(P === undefined ? [I, J, K] : [P, P, P]));
}

function rotate(center: Vector, { words, modes }: CodeContext): Affine {
  return about(center, rotation(PLANE_AXES[modes.plane][2], words.need("R")));
}

function tilt({ words }: CodeContext, eulerAxes: Settings["euler_axes"]): Affine {
  const { I = 0, J = 0, K = 0, Q } = words;
  if (words.whole("P", 0, 1, 0) === 0) {
    const turns = [rotation(2, I), rotation(0, J), rotation(2, K)];
    return compose(...(eulerAxes === "turned" ? turns : turns.reverse()));
  }
  return compose(
    ...axesInOrder(Q)
      .reverse()
      .map((axis) => rotation(axis, [I, J, K][axis])),
  );
}

function slotOf({ settings: { kinematics } }: CodeContext, slot: number): LinkageSettings {
  const setUp = slot === 0 ? (kinematics ?? NO_ROTARIES) : kinematics?.slots[slot];
  if (setUp) return setUp;
  throw new Fault("no-kinematics", `there is no kinematics slot ${slot}`, {
    remedy: `Describe it under [kinematics.slots.${slot}] in profile.toml.`,
  });
}

/** Its decimal is the slot. */
const G234 = defineCode("G234", {
  group: "toolLength",
  anyDecimal: true,
  run(context) {
    const decimal = context.words.codes.find((code) => code.startsWith("G234."))?.split(".")[1];
    holdTip(context, slotOf(context, Number(decimal ?? 0)));
  },
});

export const transformCodes = ({ euler_axes }: Settings): Code[] => [
  transformCode("G51", "IJKP", scale),
  transformCode("G68", "R", rotate),
  transformCode("G68.2", "PQIJK", (origin, context) => compose(translation(origin), tilt(context, euler_axes))),
  defineCode("G69", { group: "transform", run: (context) => dropTransforms(context) }),
  defineCode("G69.1", {
    group: "transform",
    run: ({ modes, setModes }) => setModes({ transforms: modes.transforms.slice(0, -1) }),
  }),
  G234,
  defineCode("G235", { group: "toolLength", run: (context) => holdTip(context, null) }),
];
