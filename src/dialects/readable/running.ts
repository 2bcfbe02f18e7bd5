// G100 sets axes running. The planner keeps every axis on one path, so a running axis is carried along by the moves and
// dwells that follow: each of them also takes it as far as its speed would in that time.
import { AXES, type Axis, type CodeContext, dataCode, Fault, feedLength, type Position, slot } from "../kit.ts";
import type { Course } from "./course.ts";

/** Per second, by axis. */
type Speeds = Partial<Record<Axis, number>>;

export const RUNNING = slot<Speeds>("job", "running");
const speedsOf = ({ own }: CodeContext): Speeds | undefined => own.get(RUNNING);

function keep({ own }: CodeContext, speeds: Speeds): void {
  const going = Object.entries(speeds).filter(([, speed]) => speed !== 0);
  own.set(RUNNING, going.length > 0 ? Object.fromEntries(going) : undefined);
}

export const G100 = dataCode("G100", {}, (context) => {
  const { words, motion, settings } = context;
  if (!motion.named) throw new Fault("missing-word", "G100 needs an axis, with its speed in percent");
  const speeds = { ...speedsOf(context) };
  for (const axis of AXES.filter((axis) => words.has(axis))) {
    const [percent, fitted] = [words.need(axis), settings.axes[axis]];
    if (!fitted) throw new Fault("no-axis", `this machine has no ${axis} axis to run`);
    if (Math.abs(percent) > 100) throw new Fault("bad-value", `${axis}${percent} must be from -100 to 100 percent`);
    speeds[axis] = (fitted.max_speed * percent) / 100;
  }
  keep(context, speeds);
  if (context.flow.frame.kind === "mdi" && speedsOf(context)) {
    context.warn("no-effect", "a running axis moves only during the moves and dwells that follow", "Type a dwell.");
  }
});

function lengthOf({ at, pieces }: Course, measure: (from: Position, to: Position) => number): number {
  const count = 8 * pieces || 1;
  return Array.from({ length: count }, (_, i) => measure(at(i / count), at((i + 1) / count))).reduce(
    (sum, part) => sum + part,
  );
}

/**
 * A course with the running axes added, and the feed at which it takes as long as it would have; undefined if none
 * runs. An axis that a move names or shifts stops running.
 */
export function carrying(
  context: CodeContext,
  course: Course,
  pace: "rapid" | "feed" | { seconds: number },
): (Course & { feed: number }) | undefined {
  const { words, motion, settings } = context;
  if (!speedsOf(context)) return undefined;
  const isMoved = (axis: number): boolean =>
    (typeof pace === "string" && words.has(AXES[axis])) ||
    [0.37, 1].some((t) => course.at(t)[axis] !== motion.point[axis]);
  keep(
    context,
    Object.fromEntries(AXES.map((name, axis) => [name, isMoved(axis) ? 0 : (speedsOf(context)?.[name] ?? 0)])),
  );
  const speeds = speedsOf(context);
  const rapidS = (from: Position, to: Position): number =>
    Math.max(...AXES.map((name, axis) => Math.abs(to[axis] - from[axis]) / (settings.axes[name]?.max_speed ?? 1)));
  const seconds =
    pace === "rapid"
      ? lengthOf(course, rapidS)
      : pace === "feed"
        ? (60 * lengthOf(course, feedLength)) / motion.modalFeed
        : pace.seconds;
  if (!speeds || !(seconds > 0)) return undefined;
  const carried = {
    ...course,
    at: (t: number) => course.at(t).map((value, axis) => value + (speeds[AXES[axis]] ?? 0) * seconds * t),
  };
  return { ...carried, feed: (60 * lengthOf(carried, feedLength)) / seconds };
}
