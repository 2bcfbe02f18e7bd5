import { basename } from "node:path";
import { loadProfile } from "../../profile/load.ts";
import { together } from "../../runtime/observers.ts";
import { ToolpathRecorder } from "../../runtime/toolpath.ts";
import { runVirtual } from "../../runtime/virtual.ts";
import { Job, type JobOptions } from "../job.ts";
import { drawPlot } from "../plot/draw.ts";
import { Peaks } from "../plot/peaks.ts";
import { relaunchFor } from "../relaunch.ts";

export default async function plot(file: string, options: JobOptions & { output?: string }): Promise<number> {
  const profile = loadProfile(options.profile);
  relaunchFor(options.engine ?? profile.settings.sandbox.engine);
  const job = new Job(file, options, profile);
  const path = options.output ?? `${basename(file).replace(/\.\w+$/, "")}.svg`;
  const output = job.open(path);
  const [recorder, peaks] = [new ToolpathRecorder(), new Peaks(profile.settings)];
  const outcome = await runVirtual({ ...job.virtual, observer: together(job.observer, recorder, peaks) });
  output.write(drawPlot(basename(file), outcome, recorder.finish(outcome.seconds), peaks));
  const status = job.report(outcome);
  if (!options.json) console.log(`Wrote ${path}`);
  return status;
}
