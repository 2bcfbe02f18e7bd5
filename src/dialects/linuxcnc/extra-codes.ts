import {
  type Block,
  type Context,
  callService,
  defineCode,
  Fault,
  hasService,
  type Modes,
  optional,
  pickModes,
  planeCode,
  setOutput,
} from "../kit.ts";

/**
 * `$` names one of several spindles. There is one, so `$0` and `$-1` (all) are accepted. On a plasma table the others
 * are a scribe and a spot, and go to whoever has claimed the line's spindle code.
 */
export function spindleWord(words: Block, { settings, claims, replay }: Context): void {
  const { $ } = words;
  if ($ === undefined) return;
  const code = words.codes.find((name) => /^M[345]$/.test(name));
  if (replay && code === "M5" && $ !== 0) replay.obstacle = null;
  if ($ === 0 || $ === -1) words.$ = undefined;
  else if (settings.spindle.type !== "torch" || !code || !claims.has(code)) {
    throw new Fault("bad-value", `there is no spindle $${$}`, { remedy: "This machine has one spindle, $0." });
  } else if (replay) {
    // The built-in code would light the torch in its place.
    if (code !== "M5") replay.obstacle = `spindle $${$} is on at this line, and only $0 can be started again`;
    words.codes = words.codes.filter((name) => name !== code);
    words.$ = words.S = undefined;
  }
}

const SAVED = [
  "units",
  "plane",
  "parallelPlane",
  "distance",
  "arcCenters",
  "feedMode",
  "feed",
  "speed",
  "speedMode",
  "maxRpm",
  "workSystem",
  "toolOffset",
  "toolOffsetFollows",
  "retract",
  "diameter",
  "path",
  "toleranceMm",
  "feedOverride",
  "spindleOverride",
  "holdable",
] as const satisfies (keyof Modes)[];

/** What M70 has saved at this call level, as what puts it back. Outside a job it has to outlast the MDI line. */
const savedByLevel = new WeakMap<object, () => void>();
const levelOf = (context: Context) => (context.flow.frame.kind === "mdi" ? context : context.flow.frame);

function saveModes(context: Context): void {
  const { spindle, ahead, setModes, compensation } = context;
  const [modes, turning, outputs] = [pickModes(context.modes, SAVED), spindle.state, ahead.outputs];
  const compensating = ahead.compensation !== null;
  savedByLevel.set(levelOf(context), () => {
    if (!compensating) compensation.stop();
    setModes(modes);
    spindle.turn(turning);
    for (const name of ["mist", "flood"]) {
      if (!outputs[name] !== !ahead.outputs[name]) setOutput(context, name, outputs[name] === true);
    }
  });
}

function restoreModes(context: Context): void {
  const restore = savedByLevel.get(levelOf(context));
  if (!restore)
    throw new Fault("no-saved-modes", "M72 has nothing to restore", {
      remedy: "Save the modes with M70, in the same sub.",
    });
  restore();
}

function saveUntilReturn(context: Context): void {
  const { frame } = context.flow;
  saveModes(context);
  if (frame.kind === "call") frame.onLeave.push(() => frame.parent?.done || savedByLevel.get(frame)?.());
}

function orientSpindle({ words, spindle }: Context): void {
  const { R = 0 } = words;
  if (R < 0 || R > 360) throw new Fault("bad-value", "the angle R of M19 must be from 0 to 360");
  spindle.orient(R);
}

/** Posts turn it on as a matter of course, so with no plugin to vary the feed it only sets the mode. */
function adaptFeed(context: Context): void {
  const enabled = context.words.P !== 0;
  context.setOwn("adaptiveFeed", enabled || null);
  if (hasService(context, "feed.adapt"))
    callService(context, "feed.adapt", { enabled }, "M52", "[plugins.adaptive-feed]");
}

export const EXTRA_CODES = [
  planeCode("G17.1", "XY", true),
  planeCode("G18.1", "ZX", true),
  planeCode("G19.1", "YZ", true),
  defineCode("M19", { group: "spindle", takes: optional("RQP"), run: orientSpindle }),
  defineCode("M52", {
    group: "overrides",
    takes: optional("P"),
    run: adaptFeed,
  }),
  defineCode("M70", { group: "savedModes", run: saveModes }),
  defineCode("M71", { group: "savedModes", run: (context) => void savedByLevel.delete(levelOf(context)) }),
  defineCode("M72", { group: "savedModes", run: restoreModes }),
  defineCode("M73", { group: "savedModes", run: saveUntilReturn }),
];
