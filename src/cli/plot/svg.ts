import { plain } from "../report.ts";

export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

export const text = (x: number, y: number, content: string, attributes = ""): string =>
  `<text x="${x.toFixed(1)}" y="${y.toFixed(1)}" ${attributes}>${plain(content).replace(/[&<>"]/g, (c) => `&#${c.charCodeAt(0)};`)}</text>`;

export const frame = ({ x, y, width, height }: Box, title: string): string =>
  `<rect x="${x}" y="${y}" width="${width}" height="${height}" fill="#fff" stroke="#ccd2d8"/>${text(x, y - 7, title, 'font-weight="600"')}`;

export const pair = (x: number, y: number): string => `${x.toFixed(1)} ${y.toFixed(1)}`;

/** Round values from 0 to `most`, about `count` of them. */
export function ticks(most: number, count: number): number[] {
  const magnitude = 10 ** Math.floor(Math.log10(most / count));
  const step = magnitude * ([1, 2, 5].find((factor) => factor * magnitude * count >= most) ?? 10);
  return Array.from({ length: Math.floor(most / step + 1e-9) + 1 }, (_, i) => Number((i * step).toPrecision(10)));
}
