import { existsSync } from "node:fs";
import { join } from "node:path";
import { initProfile } from "../../macros/scaffold/init.ts";

export default function init(dir: string, { template = "mill" }: { template?: string }): number {
  const code = initProfile(dir, template);
  const demo = existsSync(join(dir, "jobs/demo.nc")) ? ["  toolpost rehearse jobs/demo.nc --profile ."] : [];
  const lines = [
    `Made a profile in ${dir}, from the template "${template}".`,
    `Describe your machine in profile.toml; macros/${code}.ts is an example macro, with its test beside it.`,
    "",
    `  cd ${/^[\w./-]+$/.test(dir) ? dir : JSON.stringify(dir)}`,
    "  toolpost test",
    ...demo,
  ];
  console.log(lines.join("\n"));
  return 0;
}
