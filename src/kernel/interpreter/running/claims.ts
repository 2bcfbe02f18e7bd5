// Who owns a code: the profile's macro, else a sub in one of its libraries, else one plugin, else the dialect.
import { Fault } from "../../../values/problem.ts";
import type { Claim, Words } from "../api.ts";
import { type Code, defineCode } from "../code.ts";
import type { Context } from "../context.ts";
import { LIMITS } from "../limits.ts";

/** `g05.10` is `G5.1`. */
function canonical(code: string): string {
  const [, letter, number] = /^([GM])(\d+(?:\.\d+)?)$/i.exec(code.trim()) ?? [];
  if (letter) return `${letter.toUpperCase()}${number.replace(/^0+(?=\d)/, "")}`;
  throw new Fault("bad-code", `"${code}" is not a G or M code`, { remedy: "Name it like G105, G105.2 or M101." });
}

export class Claims {
  private readonly context: Context;
  private readonly byCode = new Map<string, Claim[]>();
  private readonly running: Claim[] = [];

  constructor(context: Context) {
    this.context = context;
  }

  /** An owner may claim its own code again, as it does when it is reloaded: the later claim serves. */
  add(claim: Claim): () => void {
    const code = canonical(claim.code);
    const others = () => (this.byCode.get(code) ?? []).filter((other) => other !== claim);
    const rival = others().find(({ rank, owner }) => rank === claim.rank && owner !== claim.owner);
    if (rival) {
      throw new Fault("code-claimed", `${code} is claimed by both ${rival.owner} and ${claim.owner}`, {
        remedy: "A code has one owner. Remove one of them, or give it another code.",
      });
    }
    this.byCode.set(code, [claim, ...others()]);
    return () => {
      if (others().length > 0) this.byCode.set(code, others());
      else this.byCode.delete(code);
    };
  }

  get changer(): Claim | undefined {
    return this.byCode.get("M6")?.find(({ rank }) => rank === "changer");
  }

  runChanger(): boolean {
    const { changer } = this;
    changer?.run({}, () => this.context.tools.changeByHand());
    return changer !== undefined;
  }

  /** How many macros are running, one inside another. */
  get depth(): number {
    return this.running.length;
  }

  /** Whether a macro or plugin would run this code now. */
  has(name: string): boolean {
    return this.next(name) !== undefined;
  }

  /** What runs for a code of the running dialect. A claim keeps the place and the words of the code it overrides. */
  resolve(name: string): Code | undefined {
    const { context } = this;
    const { dialect } = context;
    const builtin = dialect.findCode?.(name, context) ?? dialect.codes.get(name);
    const claim = this.byCode.size > 0 ? this.next(name, builtin !== undefined) : undefined;
    if (!claim) return builtin;
    // M6 asks for its claim itself, from inside the transaction.
    if (name === "M6")
      return builtin ? { ...builtin, takesAny: true } : defineCode(name, { ...CHANGE, takesAny: true });
    const takesAxes = claim.takesAxes ?? (!builtin && name.startsWith("G"));
    const run = () => {
      if (context.replay && !claim.replays) context.replay.skipClaim(name, builtin);
      else this.run(name, () => runBuiltin(context, name, builtin), builtin !== undefined);
    };
    const spec = builtin ?? {
      group: takesAxes && name.startsWith("G") ? ("nonModal" as const) : ("user" as const),
      excludes: null,
    };
    return {
      ...defineCode(name, {
        ...spec,
        axes: takesAxes ? "own" : builtin?.axes,
        takesAny: true,
        straight: undefined,
        run,
      }),
      requiredMask: 0,
    };
  }

  /** Runs the first claim in rank that is not running already, or else `builtin`. */
  run(name: string, builtin: () => void, exact = false): void {
    const { context, running } = this;
    const beforeRun = this.next(name, exact)?.beforeRun;
    if (beforeRun) context.callOut(beforeRun);
    const claim = this.next(name, exact);
    if (!claim) {
      builtin();
      return;
    }
    if (running.length >= LIMITS.macroDepth) {
      throw new Fault("too-deep", `macros are nested deeper than the limit of ${LIMITS.macroDepth}`);
    }
    const { frame } = context.flow;
    const { depth } = context.scopes;
    const words: Words = frame.block.toWords();
    if (name.includes(".")) words.dot = Number(name.split(".")[1]);
    let mustEnd = (name === "M2" || name === "M30") && claim.rank !== "library";
    const next = () => {
      mustEnd = false;
      context.stream.atomic(() => context.scopes.outside(depth, () => this.run(name, builtin, exact)));
    };
    running.push(claim);
    try {
      context.callOut(() => claim.run(words, next));
      if (mustEnd) next();
    } finally {
      running.pop();
    }
  }

  /** A claim on `G105` covers `G105.2`, unless that is a code of its own (`exact`), as G92.1 is. */
  private next(name: string, exact = false): Claim | undefined {
    const dotted = !exact && name.includes(".") ? this.byCode.get(name.split(".")[0]) : undefined;
    const named = this.byCode.get(name);
    if (!named && !dotted) return undefined;
    const busy = (claim: Claim) => this.running.some(({ owner, code }) => owner === claim.owner && code === claim.code);
    const free = [...(named ?? []), ...(dotted ?? [])].filter((claim) => !busy(claim) && claim.rank !== "changer");
    return free.find(({ rank }) => rank === "macro") ?? free.find(({ rank }) => rank === "library") ?? free[0];
  }

  /** The error for a code that is unknown only because its own macro is running. */
  recursion(name: string): Fault | undefined {
    const codes = this.running.map(({ code }) => canonical(code));
    if (!codes.includes(name) && !codes.includes(name.split(".")[0])) return undefined;
    return new Fault("too-deep", `the call of ${name} is recursive (${[...codes, name].join(" calls ")})`, {
      remedy: "Inside its own macro a code runs what the macro overrides, and this one overrides nothing.",
    });
  }
}

const CHANGE = { group: "tool", run: ({ tools }: Context) => tools.change() } as const;

function runBuiltin(context: Context, name: string, builtin: Code | undefined): void {
  if (!builtin) throw new Fault("no-builtin", `${name} overrides nothing, so there is no built-in code to run`);
  builtin.run(context);
}
