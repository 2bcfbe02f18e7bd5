// Finds any line of a program without holding the program in memory. One pass notes the byte at which every
// STRIDE-th line starts; a page of lines is then read from the nearest such mark. Both passes stream, so the
// supervisor is never busy for longer than one chunk takes.
import { createReadStream } from "node:fs";
import { open } from "node:fs/promises";
import { basename } from "node:path";
import { decode, detectEncoding, type Encoding, readUnit } from "../../kernel/index.ts";

const STRIDE = 256;
const LONGEST_SHOWN_BYTES = 2000;
const LF = 10;
const CR = 13;

export interface LineIndex {
  lines: number;
  /** Up to `count` lines, from line `from` on; the first line is 1. Very long lines are cut short. */
  read(from: number, count: number): Promise<string[]>;
}

/** Tells `line` where each line starts and ends, from byte `start` on, until it returns false. */
async function scan(path: string, encoding: Encoding, start: number, line: (start: number, end: number) => boolean) {
  const { width } = encoding;
  let offset = start;
  let lineStart = start;
  let previous = 0;
  for await (const chunk of createReadStream(path, { start, highWaterMark: 1 << 17 }) as AsyncIterable<Buffer>) {
    for (let at = 0; at + width <= chunk.length; at += width) {
      const unit = width === 1 ? chunk[at] : readUnit(chunk, at / width, encoding);
      if (unit === LF || unit === CR) {
        if (!(unit === LF && previous === CR) && !line(lineStart, offset + at)) return;
        lineStart = offset + at + width;
      }
      previous = unit;
    }
    offset += chunk.length;
  }
  if (lineStart + width <= offset) line(lineStart, offset - (offset % width));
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
  const encoding = detectEncoding((await bytesAt(path, [[0, 4096]]))[0], basename(path));
  const marks: number[] = [];
  let lines = 0;
  await scan(path, encoding, 0, (start) => {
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
      await scan(path, encoding, marks[mark], (start, end) => {
        if (++number >= from) spans.push([start, Math.min(end, start + LONGEST_SHOWN_BYTES)]);
        return spans.length < count;
      });
      const texts = (await bytesAt(path, spans)).map((bytes) => decode(bytes, encoding));
      return texts.map((text) => text.replace(/^\ufeff/, ""));
    },
  };
}
