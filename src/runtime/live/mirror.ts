import { applyPatch, type Controller, type MachineEvent, type Status } from "../../kernel/index.ts";

/** What the job process and the supervisor each know of the controller. Only the controller's news changes it. */
export type Mirror = { -readonly [Key in "capabilities" | "state" | "phase"]: Controller[Key] } & { status: Status };

export type News = { type: "status"; status: Status } | { type: "event"; event: MachineEvent };

export function mirrorOf(controller: Controller): Mirror {
  const { capabilities, state, phase } = controller;
  return { capabilities, state: structuredClone(state), phase, status: controller.status() };
}

export function update(mirror: Mirror, news: News): void {
  if (news.type === "status") mirror.status = news.status;
  else if (news.event.type === "state") applyPatch(mirror.state, news.event.patch);
  else if (news.event.type === "phase") mirror.phase = news.event.phase;
}
