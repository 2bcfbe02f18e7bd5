import type { Band, Peaks } from "./peaks.ts";
import { type Box, frame, pair, text, ticks } from "./svg.ts";

const COLORS = ["#c62828", "#2e7d32", "#1565c0", "#8e24aa", "#00838f", "#ef6c00", "#6d4c41", "#546e7a", "#9e9d24"];
const QUANTITIES = [
  { title: "Axis speed", limit: "max_speed" },
  { title: "Axis acceleration", limit: "max_accel" },
  { title: "Axis jerk", limit: "max_jerk" },
] as const;

const largest = (band: Band): number => Math.max(...band.high);

/** A chart of values from 0 to `most` over the job's time. */
class Chart {
  readonly parts: string[];
  private readonly box: Box;
  private readonly most: number;
  private readonly slices: number;

  constructor(box: Box, title: string, most: number, seconds: number, slices: number) {
    [this.box, this.most, this.slices] = [box, most, slices];
    const bottom = box.y + box.height;
    this.parts = [
      frame(box, title),
      ...ticks(most, 5).map(
        (value) =>
          this.rule(value, 'stroke="#e6eaee"') + text(box.x - 6, this.y(value) + 4, `${value}`, 'text-anchor="end"'),
      ),
      ...ticks(seconds, 12).map((t) =>
        text(box.x + (box.width * t) / seconds, bottom + 15, `${t} s`, 'text-anchor="middle"'),
      ),
    ];
  }

  y(value: number): number {
    return this.box.y + this.box.height * (1 - Math.min(1, value / this.most));
  }

  rule(value: number, attributes: string): string {
    return `<path d="M${pair(this.box.x, this.y(value))}h${this.box.width}" ${attributes}/>`;
  }

  points(values: Float64Array, scale: number): string[] {
    const { x, width } = this.box;
    return Array.from({ length: this.slices }, (_, i) =>
      pair(x + (width * (i + 0.5)) / this.slices, this.y(values[i] * scale)),
    );
  }
}

export function drawFeed(box: Box, { feed, slices }: Peaks, seconds: number): string {
  const chart = new Chart(box, "Speed along the path, mm/min", 1.1 * largest(feed) || 1, seconds, slices);
  const outline = [...chart.points(feed.high, 1), ...chart.points(feed.low, 1).reverse()];
  return `${chart.parts.join("")}<polygon points="${outline.join(" ")}" fill="#1565c0" fill-opacity="0.35" stroke="#1565c0" stroke-width="0.8"/>`;
}

/** Speed (0), acceleration (1) or jerk (2) of each axis, as a share of that axis's limit. */
export function drawLimits(box: Box, { axes, slices }: Peaks, seconds: number, order: number): string {
  const { title, limit } = QUANTITIES[order];
  const chart = new Chart(box, `${title}, % of the limit`, 115, seconds, slices);
  const moved = axes.filter(({ bands }) => largest(bands[0]) > 0);
  const lines = moved.map(({ axis, bands }, i) => {
    const [color, scale] = [COLORS[axis.index], 100 / axis[limit]];
    const legend = `${axis.name}: ${Math.round(largest(bands[order]))} of ${axis[limit]}`;
    const x = box.x + box.width - (moved.length - 1 - i) * Math.min(150, 850 / moved.length);
    const line = `<polyline points="${chart.points(bands[order].high, scale).join(" ")}" fill="none" stroke="${color}" stroke-width="0.8" stroke-opacity="0.8"/>`;
    return line + text(x, box.y - 7, legend, `text-anchor="end" fill="${color}"`);
  });
  return [...chart.parts, chart.rule(100, 'stroke="#222" stroke-dasharray="6 4"'), ...lines].join("");
}
