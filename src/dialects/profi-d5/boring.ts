import { type CodeContext, CYCLES, type CycleSpec, Fault, type Hole, stoppedBore, turning } from "../kit.ts";

interface Bar {
  orient_deg: number;
  shift_sign: 1 | -1;
}

/** Q along X, or along Y under G19, on the plane's two axes. */
function shiftOf(hole: Hole, { modes, motion }: CodeContext, { shift_sign }: Bar): [number, number] {
  const by = hole.need("Q") * motion.unit * shift_sign;
  return modes.plane === "ZX" ? [0, by] : [by, 0];
}

export const boringCycles = (bar: Bar): Record<string, CycleSpec> => ({
  G76: {
    words: "PQ",
    drill(hole, context) {
      const [direction, aside] = [turning(context, "G76"), shiftOf(hole, context, bar)];
      hole.feed(hole.bottom);
      context.spindle.orient(bar.orient_deg);
      hole.dwell();
      hole.rapid(hole.bottom, aside);
      hole.rapid(hole.clear, aside);
      hole.rapid(hole.clear);
      context.spindle.turn(direction);
    },
  },
  G85: CYCLES.G85,
  G86: { drill: (hole, context) => CYCLES.G86.drill({ ...hole, dwell() {} }, context) },
  G87: {
    words: "Q",
    upwards: true,
    arrive({ r, bottom }) {
      if (r === bottom) throw new Fault("bad-value", "the R level of G87 must be below the level that it bores up to");
    },
    drill(hole, context) {
      const { spindle, motion } = context;
      const [direction, aside] = [turning(context, "G87"), shiftOf(hole, context, bar)];
      spindle.orient(bar.orient_deg);
      hole.rapid(motion.point[hole.axis], aside);
      hole.rapid(hole.r, aside);
      hole.rapid(hole.r);
      spindle.turn(direction);
      hole.feed(hole.bottom);
      spindle.orient(bar.orient_deg);
      hole.rapid(hole.bottom, aside);
      hole.rapid(hole.start, aside);
      hole.rapid(hole.start);
      spindle.turn(direction);
    },
  },
  G88: stoppedBore("G88", (hole) => {
    hole.feed(hole.r);
    hole.rapid(hole.clear);
  }),
  G89: {
    words: "P",
    drill(hole) {
      CYCLES.G89.drill({ ...hole, clear: hole.r });
      hole.rapid(hole.clear);
    },
  },
});
