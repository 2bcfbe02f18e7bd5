// M40 and M41. Each point goes to the file as it is touched, so a scan that is cut short keeps what it found.
import { AXES, type Axis, type Code, type Context, defineCode, type Position, programUnit } from "../kit.ts";
import type { Settings } from "./settings.ts";

type Options = Settings["digitize"];

const CHANNEL = "digitize";
const SCANS = "uccnc/scans";
/** Variables, since a scan may span several jobs and typed lines. */
const [SCANNING, POINTS] = ["_uccnc_scanning", "_uccnc_points"];

const scans = ({ state }: Context) => Number(state.storage[SCANS] ?? 0);
const fileName = (context: Context, { file }: Options) => file.replaceAll("{n}", String(scans(context)));

interface Touch {
  /** In the program's coordinates and units. */
  point: Position;
  /** The axis that the probe moved along, and which way. */
  axis: number;
  direction: number;
}

export function collectPoint(context: Context, options: Options, { point, axis, direction }: Touch): void {
  const { variables, logs } = context;
  if (!variables.stored(SCANNING)) return;
  const ball = AXES[axis] === "Z" ? 0 : options.probe_radius_mm / programUnit(context, axis);
  const surface = point.with(axis, point[axis] + direction * ball);
  const cells = [...(options.axes as Iterable<Axis>)].map(
    (name) => (options.axis_names ? name : "") + surface[AXES.indexOf(name)].toFixed(6),
  );
  if (!logs.isOpen(CHANNEL)) logs.open(CHANNEL, fileName(context, options), true);
  logs.write(CHANNEL, cells.join(options.commas ? "," : " "));
  variables.store(POINTS, (variables.stored(POINTS) ?? 0) + 1);
}

function begin(context: Context, options: Options): void {
  const { variables, logs, patch } = context;
  patch({ storage: { [SCANS]: scans(context) + 1 } });
  logs.open(CHANNEL, fileName(context, options));
  variables.store(SCANNING, 1);
  variables.store(POINTS, 0);
}

function finish(context: Context, options: Options): void {
  const { variables, logs, message, warn } = context;
  if (!variables.stored(SCANNING)) {
    warn("digitize", "M41 was ignored, since no M40 had started a scan");
    return;
  }
  logs.close(CHANNEL);
  variables.store(SCANNING, 0);
  const count = variables.stored(POINTS);
  const kept = context.options.writeLogs ? `saved as logs/${fileName(context, options)}` : "a real run saves them";
  message(`Digitised ${count} point${count === 1 ? "" : "s"}: ${kept}`);
}

export const digitizeCodes = ({ digitize }: Settings): Code[] => [
  defineCode("M40", { group: "user", excludes: CHANNEL, run: (context) => begin(context, digitize) }),
  defineCode("M41", { group: "user", excludes: CHANNEL, run: (context) => finish(context, digitize) }),
];
