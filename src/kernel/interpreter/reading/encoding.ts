import { isUtf8 } from "node:buffer";
import { Fault } from "../../../values/problem.ts";

export interface Encoding {
  /** Bytes in a code unit, and which of them is the lowest. */
  width: 1 | 2 | 4;
  bigEndian: boolean;
}

export const NARROW: Encoding = { width: 1, bigEndian: false };

const FORMATS: [magic: string, name: string][] = [
  ["PK\x03\x04", "a ZIP archive or an office document"],
  ["\x1f\x8b", "a gzip archive"],
  ["%PDF", "a PDF document"],
  ["{\\rtf", "a rich-text document"],
  ["\x89PNG", "a picture"],
  ["\xff\xd8\xff", "a picture"],
  ["\xd0\xcf\x11\xe0", "an office document"],
];

/** With or without a byte order mark: G-code is ASCII, so wide text is mostly zeros in fixed places. */
function wideEncoding(head: Buffer): Encoding | undefined {
  for (const width of [4, 2] as const) {
    for (const bigEndian of [false, true]) {
      const units = Math.floor(head.length / width);
      let ascii = 0;
      for (let i = 0; i < units; i++) {
        const unit = readUnit(head, i, { width, bigEndian });
        if (i === 0 && unit === 0xfeff) return { width, bigEndian };
        if (unit >= 9 && unit < 127) ascii++;
      }
      if (ascii > 0.7 * units) return { width, bigEndian };
    }
  }
  return undefined;
}

export function readUnit(raw: Buffer, index: number, { width, bigEndian }: Encoding): number {
  return bigEndian ? raw.readUIntBE(index * width, width) : raw.readUIntLE(index * width, width);
}

function looksBinary(head: Buffer): boolean {
  const body = head.toString("latin1").replace(/^\0+|\0+$/g, "");
  const controls = body.replace(/[\t-\r]|[^\0-\cP]/g, "");
  return controls.length > 2 && controls.length > body.length / 100;
}

/** Tells a file's encoding from its first bytes, and refuses what is not text. */
export function detectEncoding(head: Buffer, file: string): Encoding {
  const format = FORMATS.find(([magic]) => head.toString("latin1", 0, magic.length) === magic)?.[1];
  const wide = format || !head.includes(0) ? undefined : wideEncoding(head);
  if (wide) return wide;
  if (!format && !looksBinary(head)) return NARROW;
  const message = format
    ? `this is not G-code text: it looks like ${format}`
    : "this is a binary file, not G-code text";
  throw new Fault("not-text", message, { file, remedy: "Save the program as plain text, or post it again from CAM." });
}

/** Eight-bit text is UTF-8 where it can be, and otherwise Latin-1. */
export function decode(raw: Buffer, encoding: Encoding): string {
  if (encoding.width === 1) return raw.toString(isUtf8(raw) ? "utf8" : "latin1");
  let text = "";
  for (let i = 0; i < raw.length / encoding.width; i++) {
    text += String.fromCodePoint(Math.min(readUnit(raw, i, encoding), 0x10ffff));
  }
  return text;
}
