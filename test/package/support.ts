import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { folder } from "../support/index.ts";

/** As on a machine with no compiler, where the optional isolated-vm cannot be built. */
const env = { ...process.env, CC: "false", CXX: "false", npm_config_prefer_offline: "true" };
export const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, env, encoding: "utf8", stdio: "pipe" });

export function install(spec) {
  const dir = folder({ "package.json": '{ "type": "module" }' });
  run(dir, "npm", "install", spec);
  const toolpost = (...args) => run(dir, join(dir, "node_modules/.bin/toolpost"), ...args);
  return { dir, toolpost, root: join(dir, "node_modules/toolpost") };
}
