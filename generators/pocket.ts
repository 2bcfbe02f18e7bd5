import type { Shop, Values, Writer } from "toolpost";
import { area, begin, centred, clearing, cutting, DEPTH, label, sideFeed, size, steps } from "./lib/milling.ts";

const RAMP_SLOPE = Math.tan((5 * Math.PI) / 180);
/** A ramp shorter than this would be a plunge in all but name. */
const SHORTEST_RAMP_MM = 0.25;

export const form = (shop: Shop) => ({
  title: label("Pocket", "Tasche", "Kieszeń"),
  description: label(
    "Clears a rectangle or a circle from the middle out, climb milling, with a ramp into each level.",
    "Räumt ein Rechteck oder einen Kreis von innen nach außen im Gleichlauf, mit einer Rampe in jede Ebene.",
    "Wybiera prostokąt lub okrąg od środka, współbieżnie, z wejściem po rampie.",
  ),
  parameters: {
    round: { label: label("Round, as wide as X", "Rund, so breit wie X", "Okrągła, o szerokości X"), default: false },
    ...area(40, 30),
    corner_radius: { label: label("Corner radius", "Eckenradius", "Promień naroża"), default: 5, unit: "mm", min: 0 },
    depth: size(DEPTH, 3),
    ...clearing(6, 1, 45),
    ...centred,
    ...cutting(shop),
    ...sideFeed(shop),
  },
});

type Pocket = Values<ReturnType<typeof form>["parameters"]>;

/** A path of the tool's centre about the pocket's: its half width and length, and its corner radius. */
interface Ring {
  a: number;
  b: number;
  corner: number;
}

/** Goes down to `Z` back and forth along the longer axis, and ends in the middle. */
function ramp(g: Writer, v: Pocket, { a, b }: Ring, Z: number): void {
  const reach = Math.min(Math.max(a, b), v.tool_diameter);
  const legs = reach < SHORTEST_RAMP_MM ? [] : steps(g.at.Z ?? v.top, Z, reach * RAMP_SLOPE);
  for (const [leg, depth] of legs.entries()) {
    const aside = leg % 2 === 0 ? reach : -reach;
    g.feed({ X: v.x + (a >= b ? aside : 0), Y: v.y + (a >= b ? 0 : aside), Z: depth }, v.plunge);
  }
  g.feed({ X: v.x, Y: v.y, Z }, v.plunge);
}

/** Once round anticlockwise, from the middle of the right side. */
function cutRing(g: Writer, v: Pocket, { a, b, corner }: Ring): void {
  g.feed({ X: v.x + a, Y: v.y }, v.feed);
  for (const [quarter, [signX, signY]] of [
    [1, 1],
    [-1, 1],
    [-1, -1],
    [1, -1],
  ].entries()) {
    const center = { X: v.x + signX * (a - corner), Y: v.y + signY * (b - corner) };
    g.feed(g.onCircle(corner, 90 * quarter, center));
    const end = g.onCircle(corner, 90 * (quarter + 1), center);
    if (corner > 0.01) g.arc(end, { center });
    else g.feed(end);
  }
  g.feed({ X: v.x + a, Y: v.y });
}

export default function (g: Writer, v: Pocket): void {
  const [length, cornerRadius] = v.round ? [v.width, v.width / 2] : [v.length, v.corner_radius];
  const radius = v.tool_diameter / 2;
  const wall = { a: v.width / 2 - radius, b: length / 2 - radius, corner: Math.max(0, cornerRadius - radius) };
  const deepest = Math.min(wall.a, wall.b);
  if (deepest < 0) g.fail(`a ${v.tool_diameter} mm tool does not fit the pocket`, "Use a smaller tool.");
  if (wall.corner > deepest + 1e-9) g.fail("the corner radius is more than half of the pocket's smaller side");
  if (cornerRadius < radius) g.notice(`The corners will have the tool's radius, ${radius} mm.`);
  const insets = [deepest, ...steps(deepest, 0, (v.tool_diameter * v.stepover) / 100)];

  const safeZ = begin(g, v, v.x, v.y);
  g.feed({ Z: v.top }, v.plunge);
  for (const Z of steps(v.top, v.top - v.depth, v.stepdown)) {
    ramp(g, v, wall, Z);
    for (const inset of insets)
      cutRing(g, v, { a: wall.a - inset, b: wall.b - inset, corner: Math.max(0, wall.corner - inset) });
    g.feed({ X: v.x, Y: v.y }, v.feed);
  }
  g.rapid({ Z: safeZ });
}
