// Lets `npm start`, `npm test` and `npm run bench` work on a fresh clone.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";

if (!existsSync("node_modules/.package-lock.json")) {
  console.error("Installing. Where there is a C++ compiler, the optional isolated-vm engine takes a minute to build.");
  execSync("npm ci --include=dev", { stdio: "inherit" });
} else {
  execSync(`node scripts/build.js${existsSync("dist/types") ? " --quick" : ""}`, { stdio: "inherit" });
}
