import type { Claim } from "../../kernel/interpreter/api.ts";

const ENDS = ["M2", "M30"];

/** What follows a program's end is subs or scraps, so an override that leaves out `m.builtin()` ends it all the same. */
export function keepingEnd(code: string, run: Claim["run"]): Claim["run"] {
  if (!ENDS.includes(code)) return run;
  return (words, builtin) => {
    let ended = false;
    run(words, () => {
      ended = true;
      builtin();
    });
    if (!ended) builtin();
  };
}
