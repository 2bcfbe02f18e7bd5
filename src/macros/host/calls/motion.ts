// The calls that move the machine.
import * as z from "zod";
import { AXES } from "../../../kernel/axes.ts";
import { Fault } from "../../../kernel/problem.ts";
import { flag } from "../../sandbox/check.ts";
import { moveSchema, named, split } from "../points.ts";
import { ANYWHERE, frame, type Operations, OWNER, operation, point, signal } from "./define.ts";

/** A move takes the virtual machine far longer than a read. */
const MOVE_WEIGHT = 20;

const to = point.refine(
  (given) => Object.values(given).some((value) => value !== undefined),
  "it names no axis, or only ones that are undefined",
);
const feed = z.number().positive();
const inFrame = { frame: frame.default("work") };
const options = z.strictObject(inFrame).prefault({});
const probeOptions = z
  .strictObject({
    ...inFrame,
    input: z.string().default("probe"),
    away: flag.default(false),
    optional: flag.optional(),
  })
  .prefault({});

/** JavaScript writes a tiny number, such as what rounding leaves of a zero, as `5e-17`: G-code would read an E word. */
const withoutExponents = (text: string): string =>
  text.replace(/\([^)\n]*|;.*|<[\w -]*>|(?<![\d.])(\d(?:\.\d+)?e-\d+)/g, (all, tiny) =>
    tiny ? Number(tiny).toFixed(12) : all,
  );

export const motion: Operations = {
  gcode: operation(
    OWNER,
    { text: z.string() },
    (site, _, { text }) => site.interpreter.runLines(withoutExponents(text)),
    MOVE_WEIGHT,
  ),

  rapid: operation(
    OWNER,
    { to, options },
    (site, _, { to, options }) => site.interpreter.moveTo(to, null, options.frame),
    MOVE_WEIGHT,
  ),

  feed: operation(
    OWNER,
    { to, feed, options },
    (site, _, { to, feed, options }) => site.interpreter.moveTo(to, feed, options.frame),
    MOVE_WEIGHT,
  ),

  dwell: operation(OWNER, { seconds: z.number().nonnegative() }, ({ interpreter }, _, { seconds }) => {
    interpreter.emit({ type: "dwell", seconds });
    interpreter.wait({ type: "idle" });
  }),

  probe: operation(
    OWNER,
    { to, feed, options: probeOptions },
    (site, _, { to, feed, options: { optional, ...options } }) => {
      const input = signal(site, "inputs", options.input);
      const contact = site.interpreter.probe(to, feed, options);
      if (contact || optional) return contact;
      const message = `the probe move ended, and input "${input}" had not ${options.away ? "let go" : "tripped"}`;
      throw new Fault("probe-miss", message, { remedy: "Check the sensor, and that the move reaches far enough." });
    },
    MOVE_WEIGHT,
  ),

  home: {
    modes: OWNER,
    weight: MOVE_WEIGHT,
    run: (site, call, axes, name) => homeAxes.run(site, call, [axes], name),
  },

  builtin: operation(
    OWNER,
    {},
    (_, call) => {
      if (!call.builtin) throw new Fault("no-builtin", "m.builtin is only for a macro or tap that owns a code");
      call.builtin();
    },
    MOVE_WEIGHT,
  ),

  position: operation(ANYWHERE, inFrame, (site, call, { frame }) => {
    const { interpreter } = site;
    if (call.mode === "owner") return interpreter.position(frame);
    if (call.mode === "inline") return interpreter.expected(frame);
    const position = named(site, interpreter.machine.status().position);
    return frame === "machine" ? position : interpreter.convert(position, "work");
  }),

  convert: operation(ANYWHERE, { point, into: frame }, (site, _, { point, into }) =>
    site.interpreter.convert(point, into),
  ),

  split: operation(ANYWHERE, { move: moveSchema, maxLengthMm: z.number().positive() }, (site, _, given) =>
    split(site, given.move, given.maxLengthMm),
  ),
};

const homeAxes = operation(OWNER, { axes: z.array(z.enum(AXES)) }, ({ interpreter }, _, { axes }) => {
  interpreter.wait({ type: "home", axes });
});
