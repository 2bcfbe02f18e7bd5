import { isPluggedIn } from "../../drivers/pendant/receiver.ts";
import { listPorts } from "../../drivers/ports.ts";
import { plain } from "../report.ts";

/** Lists the serial ports and the pendant, without opening any. */
export default async function ports(options: { json?: boolean }): Promise<number> {
  const [found, pendant] = await Promise.all([listPorts(), isPluggedIn()]);
  const lines = found.flatMap(({ path, device, description, usable }) => [
    path,
    `  ${[description, device !== path && device].filter(Boolean).join(", ")}`,
    ...(usable ? [] : ['  You may not open it: add your user to its group (often "dialout"), and log in again.']),
  ]);
  const none = "No serial ports were found. Check that the board has power, and that its cable carries data.";
  const text = `${lines.join("\n") || none}${pendant ? "\nAn XHC WHB04B pendant is plugged in." : ""}`;
  console.log(options.json ? JSON.stringify({ ports: found, pendant }) : plain(text));
  return 0;
}
