import { spawnSync } from "node:child_process";

const FLAG = "--no-node-snapshot";

/**
 * isolated-vm needs a flag that Node takes only when it starts. If guests are to run on it in this process, this runs
 * the same command again with that flag, and exits as it does.
 */
export function relaunchFor(engine: string | undefined): void {
  if (engine !== "isolated-vm" || process.execArgv.includes(FLAG) || process.env.NODE_OPTIONS?.includes(FLAG)) return;
  const { status } = spawnSync(process.execPath, [FLAG, ...process.execArgv, ...process.argv.slice(1)], {
    stdio: "inherit",
  });
  process.exit(status ?? 1);
}
