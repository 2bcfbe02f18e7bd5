// Starting a job from a line: `replay.ts` runs it up to there without moving, `resume.ts` makes that state real, and
// `approach.ts` brings the tool back in. docs/from-line.md tells it as the operator sees it.
import type { Restarts } from "../kernel/index.ts";
import { storeContact } from "./contacts.ts";
import { JobReplay, noteStart } from "./replay.ts";

export const restarts: Restarts = {
  jobBegins(context, file, from) {
    if (from) return new JobReplay(context, file, from);
    noteStart(context, file);
    return null;
  },
  jobFinished: (context) => noteStart(context, null),
  probed: storeContact,
};
