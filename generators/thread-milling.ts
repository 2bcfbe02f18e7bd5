import type { Shop, Values, Writer } from "toolpost";
import { begin, centred, cutting, DEPTH, label, sideFeed, size, steps, TOOL_DIAMETER } from "./lib/milling.ts";

/** How much less than the major diameter the minor one is, in pitches: of a nut, and of a bolt (ISO metric). */
const NUT_MINOR = 1.0825;
const BOLT_MINOR = 1.2269;
/** How far the cutter is from a bolt when it goes down. */
const APPROACH_MM = 2;

export const form = (shop: Shop) => ({
  title: label("Thread milling", "Gewindefräsen", "Frezowanie gwintu"),
  description: label(
    "Climb-mills a 60° thread with a single-form cutter, in a drilled hole or on a turned pin.",
    "Fräst ein 60°-Gewinde im Gleichlauf mit einem Einzahnfräser, in einem Kernloch oder auf einem Zapfen.",
    "Frezuje współbieżnie gwint 60° frezem jednoostrzowym, w otworze lub na czopie.",
  ),
  parameters: {
    side: { label: label("Thread", "Gewinde", "Gwint"), default: "internal", choices: ["internal", "external"] },
    hand: { label: label("Hand", "Gangrichtung", "Kierunek"), default: "right", choices: ["right", "left"] },
    diameter: size(label("Major diameter", "Nenndurchmesser", "Średnica nominalna"), 12),
    pitch: size(label("Pitch", "Steigung", "Skok"), 1.75),
    depth: size(DEPTH, 10),
    tool_diameter: size(TOOL_DIAMETER, 8),
    passes: { label: label("Passes", "Durchgänge", "Przejścia"), default: 2, integer: true, min: 1, max: 50 },
    ...centred,
    ...cutting(shop),
    ...sideFeed(shop),
  },
});

export default function (g: Writer, v: Values<ReturnType<typeof form>["parameters"]>): void {
  const internal = v.side === "internal";
  const minor = v.diameter - v.pitch * (internal ? NUT_MINOR : BOLT_MINOR);
  if (minor <= 0) g.fail("the pitch is too coarse for this diameter");
  if (internal && v.tool_diameter >= minor) {
    g.fail(`a ${v.tool_diameter} mm cutter does not fit the ${minor.toFixed(2)} mm hole`, "Use a smaller cutter.");
  }
  const center = { X: v.x, Y: v.y };
  const [first, last] = internal ? [minor, v.diameter] : [v.diameter, minor];
  const toolAside = internal ? -v.tool_diameter : v.tool_diameter;
  const restX = internal ? v.x : v.x + (first + toolAside) / 2 + APPROACH_MM;

  // Climbing is anticlockwise inside and clockwise outside; a right-hand thread rises as it turns anticlockwise.
  const turns = Math.ceil(v.depth / v.pitch + 0.5);
  const levels = [v.top - v.depth, v.top - v.depth + turns * v.pitch];
  const [startZ, endZ] = internal === (v.hand === "right") ? levels : levels.toReversed();
  const safeZ = begin(g, v, restX, v.y);

  for (const diameter of steps(first, last, Math.abs(last - first) / v.passes)) {
    const X = v.x + (diameter + toolAside) / 2;
    // The feed is meant at the cutting edge, which inside a hole goes faster than the tool's centre.
    const feed = internal ? (v.feed * (diameter + toolAside)) / diameter : v.feed;
    const lead = { center: { X: (X + restX) / 2, Y: v.y }, feed };
    g.feed({ Z: startZ }, v.plunge);
    g.arc({ X, Y: v.y }, lead);
    g.arc({ Z: endZ }, { center, clockwise: !internal, turns, feed });
    g.arc({ X: restX, Y: v.y }, lead);
  }
  g.rapid({ Z: Math.max(safeZ, endZ) });
}
