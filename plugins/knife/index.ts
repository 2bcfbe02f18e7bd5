import type { Host, Machine } from "toolpost";
import { Knife, type Settings } from "./knife.ts";

/** It runs before taps that bend the path, such as a height map, so that it sees corners as they were programmed. */
const STAGE = -10;
/** Any direction, and half a turn on from it. */
const LEAST_TRAVEL_DEG = 540;

export default function (host: Host<Settings>, m: Machine): void {
  const { settings, hooks } = host;
  const { axis } = settings;
  const limits = host.info.axes[axis];
  if (!limits || !"ABC".includes(axis)) m.fail(`the knife's axis must be A, B or C, not ${axis}`);
  if (!limits.roll_over && limits.max - limits.min < LEAST_TRAVEL_DEG) {
    m.fail(
      `the knife needs ${LEAST_TRAVEL_DEG}° of travel on ${axis}`,
      `Widen [axes.${axis}], or give it roll_over = true.`,
    );
  }
  const knife = new Knife(settings, limits.roll_over ? { min: -Infinity, max: Infinity } : limits);

  hooks.move.tap({ name: "knife", stage: STAGE }, (m, move) => knife.steer(m, move));
  hooks.job.start.tap("knife", () => {
    knife.inJob = true;
  });
  hooks.job.end.tap("knife", (m, { error }) => {
    knife.inJob = false;
    knife.dropHeld(m, error !== null);
  });
}
