import { checkDevices } from "../../drivers/devices.ts";
import type { Verdict } from "../../drivers/verdict.ts";
import { axesOf } from "../../kernel/index.ts";
import { loadProfile } from "../../profile/load.ts";
import type { ProfileSettings } from "../../profile/schema/index.ts";
import { plain } from "../report.ts";

/** What a profile may leave out, but a real machine should not. */
function* precautions(settings: ProfileSettings): Iterable<Verdict> {
  if (!Object.values(settings.inputs).some(({ role }) => role === "estop")) {
    const remedy = 'Wire the stop to cut the power, and one of its contacts to an input with role = "estop".';
    yield { level: "warning", message: "no input tells toolpost of an emergency stop", remedy };
  }
  for (const { name, home, roll_over } of axesOf(settings)) {
    if (home?.input !== undefined || roll_over) continue;
    const remedy = `Its soft limits are only as good as where it stands when it is homed. See [axes.${name}.home].`;
    yield { level: "warning", message: `axis ${name} has no home switch`, remedy };
  }
}

async function checkBoard(settings: ProfileSettings): Promise<Verdict[]> {
  const { driver } = settings;
  if (driver.type === "sim") return [{ level: "ok", message: "the driver is the simulator, which needs no board" }];
  if (driver.type !== "klipper") return [];
  const { checkKlipper } = await import("../../drivers/klipper/check.ts");
  return [...(await checkKlipper({ ...settings, driver })), ...precautions(settings)];
}

/** Checks a profile against its board and devices. Nothing moves. */
export default async function doctor(options: { profile: string; json?: boolean }): Promise<number> {
  const { settings } = loadProfile(options.profile);
  const checks: Verdict[] = [
    { level: "ok", message: `the profile "${settings.name}" is valid` },
    ...(await checkBoard(settings)),
    ...(await checkDevices(settings)),
  ];
  const ok = checks.every(({ level }) => level !== "error");
  const lines = checks.map(({ level, message, remedy }) => {
    return `${level.padEnd(9)}${message}${remedy ? `\n${"".padEnd(9)}${remedy}` : ""}`;
  });
  console.log(options.json ? JSON.stringify({ ok, checks }) : plain(lines.join("\n")));
  return ok ? 0 : 1;
}
