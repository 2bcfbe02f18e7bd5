// What the bundled generators share: where the work is, how it is cut, and how a program starts.
import type { Parameter, Shop, Values, Writer } from "toolpost";

export const label = (en: string, de: string, pl: string) => ({ en, de, pl });

export const size = (text: Parameter["label"], usual: number) => ({
  label: text,
  default: usual,
  unit: "mm",
  above: 0,
});

export const placing = (x: Parameter["label"], y: Parameter["label"]) => ({
  x: { label: x, default: 0, unit: "mm", heading: label("Position", "Lage", "Położenie") },
  y: { label: y, default: 0, unit: "mm" },
  top: { label: label("Top surface Z", "Oberfläche Z", "Powierzchnia Z"), default: 0, unit: "mm" },
});

export const centred = placing(label("Centre X", "Mitte X", "Środek X"), label("Centre Y", "Mitte Y", "Środek Y"));

export const cutting = (shop: Shop) => ({
  tool: {
    label: label("Tool number (0: no change)", "Werkzeugnummer (0: kein Wechsel)", "Numer narzędzia (0: bez wymiany)"),
    default: 0,
    integer: true,
    min: 0,
    page: label("Cutting", "Schnittwerte", "Skrawanie"),
  },
  rpm: { label: label("Spindle speed", "Drehzahl", "Obroty"), default: shop.rpm, unit: "rpm", above: 0 },
  plunge: {
    label: label("Plunge feed", "Eintauchvorschub", "Posuw zagłębiania"),
    default: shop.plungeFeed,
    unit: "mm/min",
    above: 0,
  },
  clearance: size(label("Clearance above the top", "Sicherheitsabstand", "Wysokość bezpieczna"), shop.safeZ),
});

export const sideFeed = (shop: Shop) => ({
  feed: { label: label("Feed", "Vorschub", "Posuw"), default: shop.feed, unit: "mm/min", above: 0 },
});

export const DEPTH = label("Depth", "Tiefe", "Głębokość");
export const TOOL_DIAMETER = label("Tool diameter", "Werkzeugdurchmesser", "Średnica narzędzia");

export const area = (width: number, length: number) => ({
  width: size(label("Width in X", "Breite in X", "Szerokość w X"), width),
  length: size(label("Length in Y", "Länge in Y", "Długość w Y"), length),
});

export const clearing = (toolDiameter: number, stepdown: number, stepover: number) => ({
  tool_diameter: { ...size(TOOL_DIAMETER, toolDiameter), heading: label("Tool", "Werkzeug", "Narzędzie") },
  stepdown: size(label("Depth per pass", "Zustellung", "Głębokość przejścia"), stepdown),
  stepover: {
    label: label("Stepover", "Seitliche Zustellung", "Krok boczny"),
    default: stepover,
    unit: "%",
    min: 1,
    max: 80,
  },
});

type Common = Values<ReturnType<typeof cutting> & typeof centred>;

/** Changes the tool, starts the spindle, and comes to stand above a point. Returns the height to travel at. */
export function begin(g: Writer, values: Common, X: number, Y: number): number {
  const safeZ = values.top + values.clearance;
  if (values.tool > 0) g.changeTool(values.tool);
  g.write({ M: 3, S: values.rpm });
  g.rapid({ Z: safeZ });
  g.rapid({ X, Y });
  return safeZ;
}

/** Even steps from `from` to `to`, none longer than `most`. It ends on `to`, and leaves out `from`. */
export function steps(from: number, to: number, most: number): number[] {
  const count = Math.ceil(Math.abs(to - from) / most - 1e-9);
  return Array.from({ length: count }, (_, i) => from + ((to - from) * (i + 1)) / count);
}
