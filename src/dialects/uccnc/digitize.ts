// M40 and M41. Each point goes to the file as it is touched, so a scan that is cut short keeps what it found.
import { AXES, type Axis, type Code, type CodeContext, defineCode, type Position, programUnit, slot } from "../kit.ts";
import type { Settings } from "./settings.ts";

type Options = Settings["digitize"];

const CHANNEL = "digitize";
const SCANS = slot<number>("stored", "uccnc/scans");
/** Empty outside a scan, which may span several jobs and typed lines. */
const POINTS = slot<number>("power", "uccnc/points");

const scans = ({ own }: CodeContext) => own.get(SCANS) ?? 0;
const fileName = (context: CodeContext, { file }: Options) => file.replaceAll("{n}", String(scans(context)));

interface Touch {
  /** In the program's coordinates and units. */
  point: Position;
  /** The axis that the probe moved along, and which way. */
  axis: number;
  direction: number;
}

export function collectPoint(context: CodeContext, options: Options, { point, axis, direction }: Touch): void {
  const { own, logs } = context;
  const count = own.get(POINTS);
  if (count === undefined) return;
  const ball = AXES[axis] === "Z" ? 0 : options.probe_radius_mm / programUnit(context, axis);
  const surface = point.with(axis, point[axis] + direction * ball);
  const cells = [...(options.axes as Iterable<Axis>)].map(
    (name) => (options.axis_names ? name : "") + surface[AXES.indexOf(name)].toFixed(6),
  );
  if (!logs.isOpen(CHANNEL)) logs.open(CHANNEL, fileName(context, options), true);
  logs.write(CHANNEL, cells.join(options.commas ? "," : " "));
  own.set(POINTS, count + 1);
}

function begin(context: CodeContext, options: Options): void {
  const { own, logs } = context;
  own.set(SCANS, scans(context) + 1);
  logs.open(CHANNEL, fileName(context, options));
  own.set(POINTS, 0);
}

function finish(context: CodeContext, options: Options): void {
  const { own, logs, machine, warn } = context;
  const count = own.get(POINTS);
  if (count === undefined) {
    warn("digitize", "M41 was ignored, since no M40 had started a scan");
    return;
  }
  logs.close(CHANNEL);
  own.set(POINTS, undefined);
  const kept = logs.areKept ? `saved as logs/${fileName(context, options)}` : "a real run saves them";
  machine.message(`Digitised ${count} point${count === 1 ? "" : "s"}: ${kept}`);
}

export const digitizeCodes = ({ digitize }: Settings): Code[] => [
  defineCode("M40", { group: "user", excludes: CHANNEL, run: (context) => begin(context, digitize) }),
  defineCode("M41", { group: "user", excludes: CHANNEL, run: (context) => finish(context, digitize) }),
];
