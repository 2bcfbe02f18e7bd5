import * as z from "zod";

const TCP = /^tcp:\/\/(?:\[([\da-f:.]+)\]|([\w.-]+))(?::(\d{1,5}))?\/?$/i;

/** The host and port of `tcp://HOST[:PORT]`, or null for a serial port. */
export function tcpAddress(port: string): { host: string; port: number | undefined } | null {
  const match = TCP.exec(port);
  return match && { host: match[1] ?? match[2], port: match[3] ? Number(match[3]) : undefined };
}

function wellFormed(port: string): boolean {
  const tcp = tcpAddress(port);
  if (!tcp) return port !== "" && !port.includes("://");
  return tcp.port === undefined || (tcp.port > 0 && tcp.port < 65_536);
}

/** The `port` key of a board or device. */
export const portKey = z
  .string()
  .refine(wellFormed, 'must be a serial port such as "/dev/ttyUSB0" or "COM3", or "tcp://HOST:PORT"');
