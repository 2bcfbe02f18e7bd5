// Gives a code to a macro or a plugin's tap.
import type { Claim, Words } from "../../kernel/index.ts";
import type { Environment } from "./environment.ts";

/** What follows a program's end is subs or scraps, so an override that leaves out `m.builtin()` ends it all the same. */
const ENDS = ["M2", "M30"];

/** Lines are read long before they are carried out, and code that is saved in between would come too late for them. */
function awaitTurn({ followsSaves, calls, interpreter }: Environment): void {
  const mayWait = calls.length === 0 && interpreter.readAhead.state.modes.compensation === "off";
  if (followsSaves && mayWait) interpreter.wait({ type: "idle" });
}

/** Returns what takes the code back. */
export function claimCode(env: Environment, claim: Claim): () => void {
  const key = `${claim.rank} ${claim.code}`;
  const run = (words: Words, builtin: () => void): void => {
    if (!claim.replays) awaitTurn(env);
    const latest = env.claims.get(key);
    let owesBuiltin = !latest || ENDS.includes(claim.code);
    latest?.run(words, () => {
      owesBuiltin = false;
      builtin();
    });
    if (owesBuiltin) builtin();
  };
  const undo = env.interpreter.claim({ ...claim, run });
  env.claims.set(key, claim);
  return () => {
    env.claims.delete(key);
    undo();
  };
}
