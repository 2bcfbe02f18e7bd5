import { runJobProcess } from "../runtime/live/job.ts";

await runJobProcess({ motion: process.argv[2], supervisor: process.argv[3] });
