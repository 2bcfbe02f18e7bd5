import { execFileSync } from "node:child_process";

// Tests that start the command or a live machine run dist/, so it has to match the source.
export default () => void execFileSync(process.execPath, ["scripts/build.js", "--quick"], { stdio: "inherit" });
