// M48 to M52. A program's own percentage takes the place of the operator's, which M48 brings back.
import { type Code, type CodeContext, defineCode, Fault, optional, slot } from "../kit.ts";

const DIALS = { feed: "feedOverride", spindle: "spindleOverride" } as const;
type Dial = keyof typeof DIALS;

/** The operator's own setting, while a program has put its percentage in that place. */
const operators = (dial: string) => slot<number>("job", dial);

const ADAPTIVE = "feed.adapt";

function setDial(context: CodeContext, dial: Dial, share: number): void {
  const { machine, own } = context;
  if (own.get(operators(dial)) === undefined) own.set(operators(dial), machine.status().overrides[dial]);
  machine.emit({ type: "override", [dial]: share });
}

export function restoreOverrides({ setModes, own, machine }: CodeContext): void {
  for (const dial of Object.keys(DIALS)) {
    const share = own.get(operators(dial));
    if (typeof share !== "number") continue;
    machine.emit({ type: "override", [dial]: share });
    own.set(operators(dial), undefined);
  }
  setModes({ feedOverride: true, spindleOverride: true });
}

/** A move whose override is off runs at 100 % by itself. The spindle has to be told. */
function switchOff(context: CodeContext, dial: Dial): void {
  if (dial === "spindle") setDial(context, dial, 1);
  context.setModes({ [DIALS[dial]]: false });
}

/** Unlike M49, a negative P does not undo a percentage that the program has set. */
function setPercent(context: CodeContext, dial: Dial): void {
  const percent = context.words.need("P");
  if (percent >= 0) {
    setDial(context, dial, percent / 100);
    context.setModes({ [DIALS[dial]]: true });
  } else if (context.own.get(operators(dial)) === undefined) switchOff(context, dial);
}

function adaptFeed(context: CodeContext): void {
  const { words, warn } = context;
  const enabled = words.whole("P", 0, 1, 1) === 1;
  const given = Object.entries({ percentAtLeast: words.Q, percentAtMost: words.R, holdAbove: words.S });
  const changes = given.filter((entry): entry is [string, number] => entry[1] !== undefined);
  if (changes.some(([, value]) => value < 0)) throw new Fault("bad-value", "Q, R and S of M52 cannot be negative");
  const table = '[plugins.adaptive-feed] with grant = ["motion"] and its input';
  if (context.services.has(ADAPTIVE)) {
    context.services.call(ADAPTIVE, { enabled, ...Object.fromEntries(changes) }, "M52", table);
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
