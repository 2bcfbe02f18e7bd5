// Gives a code to a macro or a plugin's tap.
import type { Claim, Words } from "../../kernel/interpreter/api.ts";
import type { Site } from "./site.ts";

/** What follows a program's end is subs or scraps, so an override that leaves out `m.builtin()` ends it all the same. */
const ENDS = ["M2", "M30"];

/** Lines are read long before they are carried out, and code that is saved in between would come too late for them. */
function awaitTurn({ followsSaves, calls, interpreter }: Site): void {
  const mayWait = calls.length === 0 && interpreter.state.modes.compensation === "off";
  if (followsSaves && mayWait) interpreter.wait({ type: "idle" });
}

/** Returns what takes the code back. */
export function claimCode(site: Site, claim: Claim): () => void {
  const key = `${claim.rank} ${claim.code}`;
  const run = (words: Words, builtin: () => void): void => {
    if (!claim.replays) awaitTurn(site);
    const latest = site.claims.get(key);
    let owesBuiltin = !latest || ENDS.includes(claim.code);
    latest?.run(words, () => {
      owesBuiltin = false;
      builtin();
    });
    if (owesBuiltin) builtin();
  };
  const undo = site.interpreter.claim({ ...claim, run });
  site.claims.set(key, claim);
  return () => {
    site.claims.delete(key);
    undo();
  };
}
