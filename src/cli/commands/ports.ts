import { listPorts } from "../../drivers/ports.ts";
import { plain } from "../report.ts";

/** Lists the serial ports, without opening any. */
export default async function ports(options: { json?: boolean }): Promise<number> {
  const found = await listPorts();
  const lines = found.flatMap(({ path, device, description, usable }) => [
    path,
    `  ${[description, device !== path && device].filter(Boolean).join(", ")}`,
    ...(usable ? [] : ['  You may not open it: add your user to its group (often "dialout"), and log in again.']),
  ]);
  const none = "No serial ports were found. Check that the board has power, and that its cable carries data.";
  console.log(options.json ? JSON.stringify({ ports: found }) : plain(lines.join("\n") || none));
  return 0;
}
