import { type CheckResult, checkHardware } from "../../drivers/index.ts";
import { loadProfile } from "../../profile/load.ts";
import { plain } from "../report.ts";

/** Checks a profile against its board and devices. Nothing moves. */
export default async function doctor(options: { profile: string; json?: boolean }): Promise<number> {
  const { settings } = loadProfile(options.profile);
  const checks: CheckResult[] = [
    { level: "ok", message: `the profile "${settings.name}" is valid` },
    ...(await checkHardware(settings)),
  ];
  const ok = checks.every(({ level }) => level !== "error");
  const lines = checks.map(({ level, message, remedy }) => {
    return `${level.padEnd(9)}${message}${remedy ? `\n${"".padEnd(9)}${remedy}` : ""}`;
  });
  console.log(options.json ? JSON.stringify({ ok, checks }) : plain(lines.join("\n")));
  return ok ? 0 : 1;
}
