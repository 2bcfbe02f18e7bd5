import type { Shop, Values, Writer } from "toolpost";
import { area, begin, clearing, cutting, DEPTH, label, placing, sideFeed, size, steps } from "./lib/milling.ts";

/** How far the tool's edge is from the work when it goes down. */
const APPROACH_MM = 2;

export const form = (shop: Shop) => ({
  title: label("Facing", "Planfräsen", "Planowanie"),
  description: label(
    "Flattens a rectangle in passes along X. The tool goes down beside the work.",
    "Plant ein Rechteck in Bahnen entlang X. Das Werkzeug taucht neben dem Werkstück ein.",
    "Wyrównuje prostokąt przejściami wzdłuż X. Narzędzie schodzi obok materiału.",
  ),
  parameters: {
    ...area(shop.stock.X, shop.stock.Y),
    depth: size(DEPTH, 0.5),
    one_way: { label: label("Climb cuts only", "Nur Gleichlauf", "Tylko współbieżnie"), default: false },
    ...clearing(20, 0.5, 70),
    ...placing(
      label("Left edge X", "Linke Kante X", "Lewa krawędź X"),
      label("Front edge Y", "Vordere Kante Y", "Przednia krawędź Y"),
    ),
    ...cutting(shop),
    ...sideFeed(shop),
  },
});

export default function (g: Writer, v: Values<ReturnType<typeof form>["parameters"]>): void {
  const radius = v.tool_diameter / 2;
  const [left, right] = [v.x - radius - APPROACH_MM, v.x + v.width + radius + APPROACH_MM];
  // The tool's back edge steps across the work, and a little past it. With the stock behind it, right to left climbs.
  const rows = steps(v.y, v.y + v.length + radius / 10, (v.tool_diameter * v.stepover) / 100).map(
    (edge) => edge - radius,
  );
  const safeZ = begin(g, v, right, rows[0]);

  for (const Z of steps(v.top, v.top - v.depth, v.stepdown)) {
    for (const [row, Y] of rows.entries()) {
      if (row === 0 || v.one_way) {
        g.rapid({ Z: safeZ });
        g.rapid({ X: right, Y });
        g.feed({ Z }, v.plunge);
      } else g.feed({ Y }, v.feed);
      g.feed({ X: v.one_way || row % 2 === 0 ? left : right }, v.feed);
    }
  }
  g.rapid({ Z: safeZ });
}
