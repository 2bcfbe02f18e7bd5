import {
  type Code,
  type CodeContext,
  defineCode,
  type Group,
  optional,
  type SharedModes,
} from "../../kernel/for-dialects.ts";
import type { Plane } from "../../values/axes.ts";
import { Fault } from "../../values/problem.ts";

/** A code that only sets modes. */
export const modeCode = (name: string, group: Group, modes: Partial<SharedModes>): Code =>
  defineCode(name, { group, run: ({ setModes }) => setModes(modes) });

/** A code whose axis words are its data, such as an origin, and make no move. */
export const dataCode = (name: string, takes: Code["takes"], run: Code["run"]): Code =>
  defineCode(name, { group: "nonModal", axes: "own", takes, run });

export const planeCode = (name: string, plane: Plane, parallelPlane = false): Code =>
  defineCode(name, {
    group: "plane",
    run({ compensation, setModes }) {
      compensation.refusePlane(plane, parallelPlane);
      setModes({ plane, parallelPlane });
    },
  });

/** A feed means nothing in another mode, so it is forgotten. */
const feedModeCode = (name: string, feedMode: SharedModes["feedMode"]) =>
  defineCode(name, {
    group: "feedMode",
    run: ({ modes, setModes }) => setModes(modes.feedMode === feedMode ? {} : { feedMode, feed: 0 }),
  });

function surfaceSpeed({ words, modes, setModes, spindle }: CodeContext): void {
  if (words.D !== undefined && words.D <= 0) throw new Fault("bad-value", "the top speed D of G96 must be above zero");
  if (modes.speedMode !== "surface") words.need("S");
  setModes({ speedMode: "surface", maxRpm: words.D ?? modes.maxRpm });
  if (words.S === undefined) spindle.update();
}

/** With no S, the spindle keeps the speed that it has. */
function constantSpeed({ words, modes, setModes, spindle, motion }: CodeContext): void {
  if (modes.speedMode === "rpm") return;
  setModes({
    speedMode: "rpm",
    speed: spindle.rpmAt(motion.point[0]),
    maxRpm: modes.maxRpmLasts ? modes.maxRpm : null,
  });
  if (words.S === undefined) spindle.update();
}

/** The S of G50 or G92 on some controllers: a ceiling on the spindle speed, for the rest of the job. */
export function limitSpindle({ setModes, spindle }: CodeContext, maxRpm: number): void {
  if (!(maxRpm > 0)) throw new Fault("bad-value", "the spindle's top speed must be above zero");
  setModes({ maxRpm, maxRpmLasts: true });
  spindle.update();
}

export const MODE_CODES = [
  planeCode("G17", "XY"),
  planeCode("G18", "ZX"),
  planeCode("G19", "YZ"),
  modeCode("G20", "units", { units: "inch" }),
  modeCode("G21", "units", { units: "mm" }),
  modeCode("G7", "diameter", { diameter: true }),
  modeCode("G8", "diameter", { diameter: false }),
  modeCode("G61", "path", { path: "exactPath" }),
  modeCode("G61.1", "path", { path: "exactStop" }),
  defineCode("G64", {
    group: "path",
    takes: optional("PQ"),
    run({ words, motion, setModes }) {
      const { P = 0, Q = 0 } = words;
      if (P < 0 || Q < 0) throw new Fault("bad-value", "the tolerance of G64 cannot be negative");
      setModes({ path: "blend", toleranceMm: P > 0 ? P * motion.unit : null });
    },
  }),
  modeCode("G90", "distance", { distance: "absolute" }),
  modeCode("G91", "distance", { distance: "incremental" }),
  modeCode("G90.1", "arcCenters", { arcCenters: "absolute" }),
  modeCode("G91.1", "arcCenters", { arcCenters: "incremental" }),
  feedModeCode("G93", "inverseTime"),
  feedModeCode("G94", "perMinute"),
  feedModeCode("G95", "perRevolution"),
  defineCode("G96", { group: "speedMode", takes: optional("D"), run: surfaceSpeed }),
  defineCode("G97", { group: "speedMode", run: constantSpeed }),
  modeCode("G98", "retract", { retract: "start" }),
  modeCode("G99", "retract", { retract: "r" }),
];
