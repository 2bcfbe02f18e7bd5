// Builds dist/. Each file of scripts/build/ is one step, run in the order of their names.
// With --quick, steps that export `slow` are left out.
import { readdirSync, rmSync } from "node:fs";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const quick = process.argv.includes("--quick");
rmSync(quick ? "dist/chunks" : "dist", { recursive: true, force: true });
for (const name of readdirSync("scripts/build").sort()) {
  const step = await import(`./build/${name}`);
  if (!(quick && step.slow)) await step.default();
}
