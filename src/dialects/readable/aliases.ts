// Words that stand for a code or a letter. What is in brackets may be left out.
import type { Scanner } from "../kit.ts";

const ALIASES: Record<string, string[]> = {
  G0: ["rapid(move)(to)", "move(to)"],
  G1: ["feed(to)"],
  G2: ["circle c(lock)w(ise)", "helical(motion) c(lock)w(ise)"],
  G3: ["circle c(ounter)(-)c(lock)w(ise)", "helical(motion) c(ounter)(-)c(lock)w(ise)"],
  G4: ["dwell", "pause"],
  G15: ["cancel polar(coordinates)(mode)"],
  G16: ["set polar(origin)(to)"],
  G17: ["(use)x(-)y(plane)"],
  G18: ["(use)z(-)x(plane)"],
  G19: ["(use)y(-)z(plane)"],
  G20: ["(set)inch(units)"],
  G21: ["(set)metric(units)"],
  G31: ["probe(ing)(move)(to)", "probing(move)(to)"],
  G43: ["apply tool(length)(offset)"],
  G49: ["cancel tool(length)(offset)"],
  G53: ["(select)(default)fixture(0)"],
  ...Object.fromEntries([1, 2, 3, 4, 5, 6].map((number) => [`G${53 + number}`, [`(select)fixture ${number}`]])),
  G61: ["exact(stop)(mode)"],
  G64: ["cancel exact(stop)(mode)", "constant(velocity)(mode)", "maintain(motor) momentum(mode)"],
  G69: ["cancel(coordinate) rotation"],
  G73: ["chip breaking drill"],
  G80: ["cancel fixed cycles"],
  G81: ["drill"],
  G82: ["drill(,) dwell"],
  G83: ["chip clearing drill"],
  G85: ["drill(,) feed out"],
  G86: ["drill(,) dwell(,) spindle off(,) out"],
  G89: ["drill(,) dwell(,) feed out"],
  G90: ["(set)abs(olute)(coordinate)(s)(mode)"],
  G91: ["(set)inc(remental)(coordinate)(s)(mode)"],
  G92: ["preload(coordinate)(s)", "preset(coordinate)(s)"],
  G100: ["run"],
  G101: ["rotate vector(s)"],
  G102: ["set vector"],
  G103: ["set polar center"],
  G104: ["set polar axis"],
  G105: ["set polar zero"],
  G107: ["set drill vector"],
  G108: ["set vector position"],
  D: ["dia(meter)"],
  F: ["(set)feedrate(to)"],
  I: ["center x"],
  J: ["center y"],
  K: ["center z"],
  L: ["max(imum) segment angle"],
  P: ["time", "duration"],
  Q: ["peck", "delta"],
  R: ["(arc)radius", "release(plane)", "angle"],
  S: ["spindle speed"],
  T: ["(select)tool(number)"],
};

/** Blanks may stand between any two parts. A lone S, as in `coordinates S500`, is never taken for a plural. */
function patternOf(notation: string): RegExp {
  const parts = notation.split(/(\([^)]*\))| /).filter(Boolean);
  const source = parts.map((part) =>
    part === "(s)" ? "s?" : part.startsWith("(") ? `(?:\\s*${part.slice(1, -1)})?` : `\\s*${part}`,
  );
  return new RegExp(`${source.join("")}(?![a-z_])`, "iy");
}

const PATTERNS = Object.entries(ALIASES).flatMap(([meaning, notations]) =>
  notations.map((notation) => ({ meaning, pattern: patternOf(notation) })),
);

/** Takes the longest alias that comes next, and gives the code or letter that it stands for. */
export function readAlias(scanner: Scanner): string | undefined {
  const start = scanner.at;
  let best = { meaning: undefined as string | undefined, end: start };
  for (const { meaning, pattern } of PATTERNS) {
    if (scanner.match(pattern) && scanner.at > best.end) best = { meaning, end: scanner.at };
    scanner.at = start;
  }
  scanner.at = best.end;
  return best.meaning;
}
