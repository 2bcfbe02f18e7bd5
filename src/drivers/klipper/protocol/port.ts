import { SerialPort } from "serialport";
import { Fault } from "../../../kernel/problem.ts";

const CAUSES: [pattern: RegExp, cause: string, remedy: string][] = [
  [/no such file|not found/i, "there is no such port", 'Check the cable. "toolpost ports" lists what is plugged in.'],
  [
    /permission|denied/i,
    "permission was denied",
    "Add your user to the port's group (often dialout), and log in again.",
  ],
  [
    /lock|busy/i,
    "another program is using it",
    "Stop that program, such as Klipper's own service or another toolpost.",
  ],
];

export function openPort(path: string, baudRate: number): Promise<SerialPort> {
  return new Promise((resolve, reject) => {
    // Dropping DTR on close would reset some boards, and with them the outputs that are to be kept.
    const port = new SerialPort({ path, baudRate, hupcl: false }, (error) => {
      if (!error) return resolve(port);
      const [, cause, remedy] = CAUSES.find(([pattern]) => pattern.test(error.message)) ?? [];
      reject(new Fault("board-port", `cannot open ${path}: ${cause ?? error.message}`, { remedy }));
    });
  });
}
