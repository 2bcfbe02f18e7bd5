// G70, G71 and G72. The profile is a numbered sub, which is run with codes that only write down where they lead.
import {
  arcFromWords,
  breakCorner,
  type Code,
  type CodeContext,
  type Dialect,
  defineCode,
  Fault,
  finishProfile,
  hasLength,
  inPlane,
  optional,
  type Piece,
  pickModes,
  type Roughing,
  roughProfile,
  standard,
  subLocals,
} from "../kit.ts";
import { callSub } from "./o-words.ts";

class Profile {
  readonly pieces: Piece[] = [];
  private begun = false;
  private corner: [size: number, kind: "fillet" | "chamfer"] | null = null;

  /** The first move only says where the profile begins. U and W are steps of X and Z; A and C break the corner. */
  code(name: string, clockwise?: boolean): Code {
    const run = (context: CodeContext) => {
      const { words, motion, ahead } = context;
      const { U = 0, W = 0, A, C } = words;
      const [x, y, z, ...rest] = motion.axisTarget();
      const to = [x + U * motion.factor(0), y, z + W * motion.unit, ...rest];
      const arc = clockwise === undefined ? null : arcFromWords(context, clockwise, to);
      const piece = {
        from: inPlane(motion.point, "ZX"),
        to: inPlane(to, "ZX"),
        arc: arc && { center: arc.center, sweep: arc.sweep },
      };
      if (this.begun && hasLength(piece)) this.add(piece, context);
      if (A !== undefined || C !== undefined)
        this.corner = [(A ?? C ?? 0) * motion.unit, A === undefined ? "chamfer" : "fillet"];
      this.begun ||= words.has("XZUW");
      ahead.point = to;
    };
    return defineCode(name, { group: "motion", kind: "move", takes: optional("IKRAC"), run });
  }

  private add(piece: Piece, { motion }: CodeContext): void {
    const last = this.corner && this.pieces.pop();
    motion.expect(this.pieces.push(...(last && this.corner ? breakCorner(last, piece, ...this.corner) : [piece])));
    this.corner = null;
  }
}

function readProfile(context: CodeContext, number: number, folders: readonly string[]): Piece[] {
  const { dialect, ahead, setModes, flow } = context;
  const profile = new Profile();
  const moves = [profile.code("G0"), profile.code("G1"), profile.code("G2", true), profile.code("G3", false)];
  const codes = new Map([...moves, ...standard("G90 G91 G90.1 G91.1")].map((code) => [code.name, code]));
  const reader: Dialect = {
    ...dialect,
    codes,
    syntax: { ...dialect.syntax, axes: "XZ", moveWords: "UW" },
    rules: { ...dialect.rules, unusedWord: "ignore" },
    prepare(words) {
      words.codes = words.codes.filter((name) => codes.has(name));
      words.F = words.S = words.T = undefined;
    },
  };
  const [{ point }, modes] = [ahead, pickModes(context.modes, ["motion", "motionBefore", "distance", "arcCenters"])];
  setModes({ motion: "G1" });
  flow.always(
    () => callSub(context, String(number), subLocals([]), folders, reader),
    () => {
      ahead.point = point;
      setModes(modes);
    },
  );
  if (profile.pieces.length > 0) return profile.pieces;
  throw new Fault("contour", `the sub o${number} holds no profile`, {
    remedy: "Its first move is where the profile begins; the rest are the profile.",
  });
}

/** Reads the profile, and goes to the line's X and Z. */
function begin(context: CodeContext, name: string, folders: readonly string[]): Piece[] {
  const { words, modes, motion } = context;
  if (words.Q === undefined) {
    throw new Fault("missing-word", `${name} is a lathe cycle here, and needs the number of its profile's sub, Q`, {
      remedy: "If it is meant to select inches or mm, write G20 or G21, or choose the file's dialect with --dialect.",
    });
  }
  if (modes.plane !== "ZX")
    throw new Fault("contour", `${name} works in the ZX plane`, { remedy: "Select it with G18." });
  if (words.has("YABCUVW")) throw new Fault("unused-word", `${name} moves only X and Z`);
  const profile = readProfile(context, words.whole("Q"), folders);
  motion.rapid(motion.target());
  return profile;
}

function roughingCode(
  name: string,
  along: Roughing["along"],
  parts: Roughing["parts"],
  folders: readonly string[],
): Code {
  const run = (context: CodeContext) => {
    const { words, motion, compensation } = context;
    compensation.refuse("a roughing cycle");
    const mm = (value: number | undefined, otherwise: number) =>
      value === undefined ? otherwise : value * motion.unit;
    const spec = { along, parts, allowance: mm(words.D, 0), depth: mm(words.I, 1), retract: mm(words.R, 0.5) };
    roughProfile(context, begin(context, name, folders), spec);
  };
  return defineCode(name, { group: "motion", kind: "once", takes: optional("QDIR"), run });
}

export const latheCycles = (folders: readonly string[]): Code[] => [
  defineCode("G70", {
    group: "motion",
    kind: "once",
    takes: optional("QDEP"),
    run(context) {
      const { words, motion } = context;
      const [{ D = 0, E = 0 }, passes] = [words, words.whole("P", 1, 1000, 1)];
      const allowances = Array.from(
        { length: passes },
        (_, pass) => (D + ((E - D) * (pass + 1)) / passes) * motion.unit,
      );
      finishProfile(context, begin(context, "G70", folders), allowances);
    },
  }),
  ...(["all", "open", "pockets"] as const).flatMap((parts, dot) => [
    roughingCode(dot ? `G71.${dot}` : "G71", "Z", parts, folders),
    roughingCode(dot ? `G72.${dot}` : "G72", "X", parts, folders),
  ]),
];
