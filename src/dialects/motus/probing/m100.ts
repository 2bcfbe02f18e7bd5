// The older probing, which is set up in variables, and the point cloud that it can fill.
import {
  type Code,
  type CodeContext,
  compose,
  defineCode,
  dot,
  Fault,
  invert,
  MM_PER_INCH,
  optional,
  scaled,
  scaling,
  sum,
  type Vector,
  xyz,
} from "../../kit.ts";
import { type Flat, mapPoint } from "../frames/geometry.ts";
import { tableMap } from "../frames/points.ts";
import { recall, remember, setVariables } from "../memory.ts";
import { functionCode } from "../service/functions.ts";
import { SETTER_LENGTH, STEPS, secondRotary, setting } from "../service/machine-settings.ts";
import type { Settings } from "../settings.ts";
import type { Finding } from "./operations.ts";
import { clearResults, keepResult, measure, programPoint, type Request, stepTo } from "./results.ts";
import { attempt, fail } from "./status.ts";

/** #5000 to #5014, and then the size of the unit that they were given in. */
const SETUP_LENGTH = 16;
const SETUP_ONLY = 4;
const CLOUD_SIZE = 100_000;
/** Where the plane that was probed along X, Y or Z goes. */
const PLANE_VARIABLES = [5032, 5036, 5028];

function requestOf(context: CodeContext, setup: readonly number[]): Request {
  const { words, motion } = context;
  const [, tipUnit, , , tipRadius, timeoutS, operation] = setup;
  const lengths = setup.map((value) => value * setup[SETUP_LENGTH - 1]);
  if (![0, 1, 2].includes(tipUnit)) fail("input");
  const given = [words.P, words.Q, words.R].map((value) => value && value * motion.unit);
  const end = motion.point.map((value, axis) => given[axis] ?? value);
  return {
    operation,
    step: operation === 0 ? stepTo(context, end) : xyz(given.map((value) => value ?? 0)),
    size: given[2] ?? 0,
    hop: lengths[7],
    clearance: lengths[8],
    stepover: lengths[9],
    indices: setup.slice(10, 13),
    approach: lengths[13],
    backOff: lengths[14],
    timeoutS: timeoutS || Infinity,
    radius: tipUnit === 0 ? undefined : tipRadius * (tipUnit === 1 ? MM_PER_INCH : 1),
    radiiFromSettings: true,
  };
}

function report(context: CodeContext, chosen: Settings, found: Finding): void {
  const { point, direction, size = 0, axis, faces = [] } = found;
  const fromSetter = (of: Vector) => sum(of, [0, 0, setting(context, chosen, SETTER_LENGTH) / STEPS]);
  const lengths = [...fromSetter(point), size].map((mm) => mm / context.motion.unit);
  const setPlane = (plane: Flat, along: number) => {
    const distance = dot(plane.direction, fromSetter(plane.point)) * STEPS;
    setVariables(context, PLANE_VARIABLES[along], [...plane.direction, distance]);
  };
  setVariables(context, 5021, [...programPoint(context, chosen, point), ...lengths]);
  faces.forEach(setPlane);
  if (direction && axis !== undefined) setPlane({ point, direction }, axis);
  else if (direction) setVariables(context, 5028, direction);
}

function probeBySetup(context: CodeContext, chosen: Settings): void {
  const given = Array.from({ length: SETUP_LENGTH - 1 }, (_, index) => context.variables.read(5000 + index));
  const setup = [...given, context.motion.unit];
  remember(context, "setup", setup);
  const operate = () => {
    if (setup[0] & SETUP_ONLY) return;
    const found = measure(context, chosen, requestOf(context, setup));
    keepResult(context, found);
    report(context, chosen, found);
  };
  attempt(context, setup[0], operate, (status) => setVariables(context, 5020, [status]));
}

function probeIntoCloud(context: CodeContext, chosen: Settings): void {
  const [setup, count] = [recall<number[]>(context, "setup"), recall(context, "cloud_count")];
  if (!setup || count === undefined) fail("noCloud");
  if (count >= CLOUD_SIZE) fail("cloudFull");
  let point = mapPoint(tableMap(context, chosen), xyz(context.motion.point));
  const operate = () => {
    point = measure(context, chosen, requestOf(context, setup)).point;
  };
  attempt(context, setup[0], operate, (status) => {
    const { point: here } = context.motion;
    remember(context, `cloud_${count}`, [...point, here[3], here[secondRotary(context)], status]);
    remember(context, "cloud_count", count + 1);
  });
}

/** From the table to the program's coordinates and units. */
const readingMap = (context: CodeContext, chosen: Settings) =>
  compose(scaling(scaled([1, 1, 1], 1 / context.motion.unit)), invert(tableMap(context, chosen)));

function rewindCloud(context: CodeContext, chosen: Settings, next: number): void {
  remember(context, "cloud_next", next);
  remember(context, "cloud_map", readingMap(context, chosen));
}

function readFromCloud(context: CodeContext): void {
  const [next = 0, count = 0] = ["cloud_next", "cloud_count"].map((name) => recall(context, name));
  const [values, map] = [recall<number[]>(context, `cloud_${next}`), recall<number[]>(context, "cloud_map")];
  if (!values || !map || next >= count) {
    throw new Fault("probe-buffer", `the point cloud holds ${count} points, and there is none left to read`, {
      remedy: "Go back to its start with M102 P1.",
    });
  }
  setVariables(context, context.words.whole("Q", 1), [...mapPoint(map, xyz(values)), ...values.slice(3)]);
  remember(context, "cloud_next", next + 1);
}

const legacyCode = (name: string, run: Code["run"]) =>
  defineCode(name, { group: "user", excludes: "special", needs: "probe", takes: optional("PQR"), run });

export const legacyProbingCodes = (chosen: Settings): Code[] => [
  legacyCode("M100", (context) => probeBySetup(context, chosen)),
  legacyCode("M101", (context) => probeIntoCloud(context, chosen)),
  functionCode("M102", {
    0: readFromCloud,
    1: (context) => rewindCloud(context, chosen, Math.max(0, Math.round(context.words.R ?? 0))),
    2(context) {
      remember(context, "cloud_count", 0);
      rewindCloud(context, chosen, 0);
    },
    3: clearResults,
  }),
];
