// Runs a job, so that src/cached.ts can keep the bytecode that jobs need.
import { execFileSync } from "node:child_process";

export const slow = true;

export default () =>
  execFileSync(process.execPath, ["bin/toolpost.js", "rehearse", "profiles/mill/jobs/demo.nc", "--json"], {
    env: { ...process.env, TOOLPOST_BUILDING: "1" },
  });
