import type { CommandOf } from "../../server/api/commands.ts";
import { act, send } from "../link/socket.ts";
import { live, may, status } from "../link/state.ts";
import { t } from "../text/index.ts";
import { confirm } from "../widgets/dialogs.tsx";
import { ProblemRow } from "../widgets/problem.tsx";
import { report } from "./notices.tsx";
import { go } from "./route.ts";

export function isResumable(): boolean {
  const { activity } = status;
  return activity.kind === "held" || (activity.kind === "paused" && activity.prompt.type === "pause");
}

export const canStart = (): boolean => (isResumable() ? may.operate : may.move && live.job !== null);

function confirmDespiteRehearsal(): Promise<boolean> {
  const rehearsal = live.job?.rehearsal;
  const error = rehearsal?.state === "done" ? rehearsal.errors[0] : null;
  return confirm({
    title: error ? t("The rehearsal failed") : t("The rehearsal has not finished"),
    text: error ? <ProblemRow problem={error} severity="error" /> : t("The job has not been checked to its end."),
    action: t("Start anyway"),
    danger: true,
  });
}

export async function startJob(from?: CommandOf<"start">["from"]): Promise<void> {
  go("run");
  const refusal = await send({ type: "start", from });
  if (!refusal) return;
  if (refusal.code !== "rehearsing" && refusal.code !== "rehearsal-failed") report(refusal);
  else if (await confirmDespiteRehearsal()) await act({ type: "start", from, force: true });
}

export const startOrResume = (): Promise<unknown> => (isResumable() ? act({ type: "resume" }) : startJob());
