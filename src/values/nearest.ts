import { distance } from "fastest-levenshtein";

/** The known name most like `name`, or undefined if there are none. */
function nearest(name: string, known: Iterable<string>): string | undefined {
  const wanted = name.toLowerCase();
  let best: string | undefined;
  let least = Infinity;
  for (const candidate of known) {
    const lower = candidate.toLowerCase();
    const related = lower.startsWith(wanted) || wanted.startsWith(lower);
    const cost = distance(wanted, lower) * (related ? 0.3 : 1);
    if (cost < least) [best, least] = [candidate, cost];
  }
  return best;
}

/** `Did you mean "x"?` for a remedy, or `otherwise` if nothing is known. */
export function didYouMean(name: string, known: Iterable<string>, otherwise?: string): string | undefined {
  const best = nearest(name, known);
  return best === undefined ? otherwise : `Did you mean "${best}"?`;
}
