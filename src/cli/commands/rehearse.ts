import { loadProfile } from "../../profile/load.ts";
import { runVirtual } from "../../runtime/virtual.ts";
import { Job, type JobOptions } from "../job.ts";
import { relaunchFor } from "../relaunch.ts";

export default async function rehearse(file: string, options: JobOptions, mode: "rehearse" | "check"): Promise<number> {
  const profile = loadProfile(options.profile);
  relaunchFor(options.engine ?? profile.settings.sandbox.engine);
  const job = new Job(file, options, profile);
  return job.report(await runVirtual({ ...job.virtual, mode }), { timed: mode === "rehearse" });
}
