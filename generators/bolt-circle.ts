import type { Shop, Values, Writer } from "toolpost";
import { begin, centred, cutting, DEPTH, label, size, steps } from "./lib/milling.ts";

/** The drill comes back at speed to this far above where it had got to. */
const GAP_MM = 0.5;

export const form = (shop: Shop) => ({
  title: label("Bolt circle", "Lochkreis", "Otwory na okręgu"),
  description: label(
    "Drills evenly spaced holes on a circle or an arc.",
    "Bohrt gleichmäßig verteilte Löcher auf einem Kreis oder Bogen.",
    "Wierci równo rozłożone otwory na okręgu lub łuku.",
  ),
  parameters: {
    diameter: size(label("Circle diameter", "Lochkreisdurchmesser", "Średnica okręgu"), 50),
    holes: { label: label("Holes", "Löcher", "Liczba otworów"), default: 6, integer: true, min: 1, max: 1000 },
    start: { label: label("Angle of the first", "Winkel des ersten", "Kąt pierwszego"), default: 0, unit: "°" },
    span: {
      label: label("Angle covered", "Überdeckter Winkel", "Kąt rozłożenia"),
      default: 360,
      unit: "°",
      min: -360,
      max: 360,
    },
    depth: size(DEPTH, 5),
    peck: { label: label("Peck (0: none)", "Zustellung (0: keine)", "Skok (0: brak)"), default: 0, unit: "mm", min: 0 },
    ...centred,
    ...cutting(shop),
  },
});

export default function (g: Writer, v: Values<ReturnType<typeof form>["parameters"]>): void {
  // On a whole circle the last hole stops short of the first; on an arc it is at the end.
  const pitchDeg = v.span / (Math.abs(v.span) === 360 ? v.holes : Math.max(1, v.holes - 1));
  const hole = (i: number) => g.onCircle(v.diameter / 2, v.start + i * pitchDeg, { X: v.x, Y: v.y });
  const gap = Math.min(GAP_MM, v.clearance);
  const safeZ = begin(g, v, hole(0).X, hole(0).Y);

  for (let i = 0; i < v.holes; i++) {
    g.rapid(hole(i));
    let reached = v.top;
    for (const Z of steps(v.top, v.top - v.depth, v.peck || v.depth)) {
      g.rapid({ Z: v.top + gap });
      g.rapid({ Z: reached + gap });
      g.feed({ Z }, v.plunge);
      reached = Z;
    }
    g.rapid({ Z: safeZ });
  }
}
