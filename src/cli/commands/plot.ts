import { basename } from "node:path";
import { together } from "../../runtime/observers.ts";
import { ToolpathRecorder } from "../../runtime/toolpath.ts";
import { runVirtual } from "../../runtime/virtual.ts";
import { type JobOptions, virtualJob } from "../job.ts";
import { drawPlot } from "../plot/draw.ts";
import { Peaks } from "../plot/peaks.ts";

export default async function plot(file: string, options: JobOptions & { output?: string }): Promise<number> {
  const job = virtualJob(file, options);
  const path = options.output ?? `${basename(file).replace(/\.\w+$/, "")}.svg`;
  const output = job.open(path);
  const [recorder, peaks] = [new ToolpathRecorder(), new Peaks(job.profile.settings)];
  const outcome = await runVirtual({ ...job.virtual, observer: together(job.observer, recorder, peaks) });
  output.write(drawPlot(basename(file), outcome, recorder.finish(outcome.seconds), peaks));
  const status = job.report(outcome);
  if (!options.json) console.log(`Wrote ${path}`);
  return status;
}
