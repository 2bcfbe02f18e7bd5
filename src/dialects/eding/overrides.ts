// M48 to M52. A program's own percentage takes the place of the operator's, which M48 brings back.
import { type Code, type Context, callService, defineCode, Fault, hasService, optional } from "../kit.ts";

const DIALS = { feed: "feedOverride", spindle: "spindleOverride" } as const;
type Dial = keyof typeof DIALS;

const ADAPTIVE = "feed.adapt";

function setDial(context: Context, dial: Dial, share: number): void {
  const { modes, machine, setOwn, emit } = context;
  if (modes.own[dial] === undefined) setOwn(dial, machine.status().overrides[dial]);
  emit({ type: "override", [dial]: share });
}

export function restoreOverrides({ modes, setModes, setOwn, emit }: Context): void {
  for (const dial of Object.keys(DIALS)) {
    const share = modes.own[dial];
    if (typeof share !== "number") continue;
    emit({ type: "override", [dial]: share });
    setOwn(dial, null);
  }
  setModes({ feedOverride: true, spindleOverride: true });
}

/** A move whose override is off runs at 100 % by itself. The spindle has to be told. */
function switchOff(context: Context, dial: Dial): void {
  if (dial === "spindle") setDial(context, dial, 1);
  context.setModes({ [DIALS[dial]]: false });
}

/** Unlike M49, a negative P does not undo a percentage that the program has set. */
function setPercent(context: Context, dial: Dial): void {
  const percent = context.words.need("P");
  if (percent >= 0) {
    setDial(context, dial, percent / 100);
    context.setModes({ [DIALS[dial]]: true });
  } else if (context.modes.own[dial] === undefined) switchOff(context, dial);
}

function adaptFeed(context: Context): void {
  const { words, warn } = context;
  const enabled = words.whole("P", 0, 1, 1) === 1;
  const given = Object.entries({ percentAtLeast: words.Q, percentAtMost: words.R, holdAbove: words.S });
  const changes = given.filter((entry): entry is [string, number] => entry[1] !== undefined);
  if (changes.some(([, value]) => value < 0)) throw new Fault("bad-value", "Q, R and S of M52 cannot be negative");
  const table = '[plugins.adaptive-feed] with grant = ["motion"] and its input';
  if (hasService(context, ADAPTIVE)) {
    callService(context, ADAPTIVE, { enabled, ...Object.fromEntries(changes) }, "M52", table);
  } else if (enabled) {
    warn("no-plugin", "M52 was ignored, since no input sets the feed", `Add ${table} to profile.toml.`);
  }
}

const overrideCode = (name: string, takes: Code["takes"], run: Code["run"]) =>
  defineCode(name, { group: "overrides", excludes: "overrides", takes, run });

export const OVERRIDE_CODES: Code[] = [
  overrideCode("M48", {}, restoreOverrides),
  overrideCode("M49", {}, (context) => {
    switchOff(context, "feed");
    switchOff(context, "spindle");
  }),
  overrideCode("M50", { P: "required" }, (context) => setPercent(context, "feed")),
  overrideCode("M51", { P: "required" }, (context) => setPercent(context, "spindle")),
  overrideCode("M52", optional("PQRS"), adaptFeed),
];
