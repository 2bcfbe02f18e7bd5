// The declarations of the two public entry points.
import { execSync } from "node:child_process";

export const slow = true;

export default () => execSync("npx tsc -p tsconfig.types.json", { stdio: "inherit" });
