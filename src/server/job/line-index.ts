// Finds any line of a program without holding the program in memory. One pass notes the byte at which every
// STRIDE-th line starts; a page of lines is then read from the nearest such mark. Both passes stream, so the
// supervisor is never busy for longer than one chunk takes.
import { createReadStream } from "node:fs";
import { open } from "node:fs/promises";
import { decode, utf16Of } from "../files/decode.ts";

const STRIDE = 256;
const LONGEST_SHOWN_BYTES = 2000;
const LF = 10;
const CR = 13;

export interface LineIndex {
  lines: number;
  /** Up to `count` lines, from line `from` on; the first line is 1. Very long lines are cut short. */
  read(from: number, count: number): Promise<string[]>;
}

type Utf16 = ReturnType<typeof utf16Of>;

/** Tells `line` where each line starts and ends, from byte `start` on, until it returns false. */
async function scan(path: string, utf16: Utf16, start: number, line: (start: number, end: number) => boolean) {
  const width = utf16 ? 2 : 1;
  let offset = start;
  let lineStart = start;
  let previous = 0;
  for await (const chunk of createReadStream(path, { start, highWaterMark: 1 << 17 }) as AsyncIterable<Buffer>) {
    if (utf16 === "utf-16be") chunk.subarray(0, chunk.length & ~1).swap16();
    for (let at = 0; at < chunk.length; at += width) {
      const unit = utf16 ? chunk[at] | (chunk[at + 1] << 8) : chunk[at];
      if (unit === LF || unit === CR) {
        if (!(unit === LF && previous === CR) && !line(lineStart, offset + at)) return;
        lineStart = offset + at + width;
      }
      previous = unit;
    }
    offset += chunk.length;
  }
  if (lineStart < offset) line(lineStart, offset);
}

async function bytesAt(path: string, spans: [start: number, end: number][]): Promise<Buffer[]> {
  const file = await open(path);
  try {
    const read = async ([start, end]: [number, number]) => {
      const { buffer, bytesRead } = await file.read(Buffer.alloc(end - start), 0, end - start, start);
      return buffer.subarray(0, bytesRead);
    };
    return await Promise.all(spans.map(read));
  } finally {
    await file.close();
  }
}

export async function indexLines(path: string): Promise<LineIndex> {
  const utf16 = utf16Of((await bytesAt(path, [[0, 2]]))[0]);
  const marks: number[] = [];
  let lines = 0;
  await scan(path, utf16, 0, (start) => {
    if (lines++ % STRIDE === 0) marks.push(start);
    return true;
  });
  return {
    lines,
    async read(from, count) {
      if (from > lines) return [];
      const mark = Math.floor((from - 1) / STRIDE);
      const spans: [number, number][] = [];
      let number = mark * STRIDE;
      await scan(path, utf16, marks[mark], (start, end) => {
        if (++number >= from) spans.push([start, Math.min(end, start + LONGEST_SHOWN_BYTES)]);
        return spans.length < count;
      });
      return (await bytesAt(path, spans)).map((bytes) =>
        utf16 ? new TextDecoder(utf16).decode(bytes) : decode(bytes),
      );
    },
  };
}
