import { arcFromWords, type Code, type CodeContext, defineCode, optional, pointOnArc, wrap } from "../kit.ts";
import { type Course, courseOf } from "./course.ts";
import { PROBE_STOP } from "./expressions.ts";
import { carrying, RUNNING } from "./running.ts";

/** A curved probing move is made of this many straight ones for each of its pieces. */
const PROBES_PER_PIECE = 8;

function follow(context: CodeContext, course: Course, kind: "rapid" | "feed"): void {
  const { motion } = context;
  const carried = carrying(context, course, kind);
  const { at, pieces } = carried ?? course;
  const feed = carried?.feed;
  if (pieces > 0) motion.curve(at, { pieces, feed, rapid: kind === "rapid" && !carried });
  else motion[carried ? "feed" : kind](at(1), { feed });
}

const hasMove = ({ words, motion }: CodeContext): boolean => words.moves || motion.named !== 0;

const straight = (name: string, kind: "rapid" | "feed"): Code =>
  wrap(name, {
    takes: optional("L"),
    run(context, original) {
      if (context.words.moves || (context.own.get(RUNNING) && hasMove(context)))
        follow(context, courseOf(context), kind);
      else original();
    },
  });

const arc = (name: string, clockwise: boolean): Code =>
  wrap(name, {
    takes: optional("IJKRL"),
    run(context, original) {
      if (!context.own.get(RUNNING) || !(hasMove(context) || context.words.has("IJK"))) return original();
      const [from, shape] = [context.motion.point, arcFromWords(context, clockwise)];
      const pieces = Math.ceil(Math.abs(shape.sweep));
      follow(context, { at: (t) => pointOnArc(from, shape, t), pieces }, "feed");
    },
  });

function probeAlong(context: CodeContext): void {
  const { at, pieces } = courseOf(context);
  const count = PROBES_PER_PIECE * pieces || 1;
  let outcome = "miss";
  for (let i = 1; i <= count && outcome === "miss"; i++) {
    ({ outcome } = context.motion.probe({
      to: context.ahead.toMachine(at(i / count)),
      feed: context.motion.modalFeed,
    }));
  }
  context.own.set(PROBE_STOP, outcome === "contact" ? 0 : outcome === "miss" ? 1 : -1);
}

function dwell(context: CodeContext): void {
  const { words, motion, machine } = context;
  const [seconds, here] = [words.P ?? 0, motion.point];
  const carried = carrying(context, { at: () => here, pieces: 0 }, { seconds });
  if (carried) motion.feed(carried.at(1), { feed: carried.feed });
  else machine.emit({ type: "dwell", seconds });
}

export const MOVE_CODES = [
  straight("G0", "rapid"),
  straight("G1", "feed"),
  arc("G2", true),
  arc("G3", false),
  defineCode("G4", { group: "dwell", takes: optional("P"), run: dwell }),
  defineCode("G31", { group: "motion", needs: "probe", takes: optional("L"), run: probeAlong }),
];
