// Only an `Error` knows its line. So that `throw "no pocket"` has one too, the guest notes where such a throw is.
import jsTokens from "js-tokens";

/** What can start a value that is not `new Error(…)`, and cannot follow a property or method named `throw`. */
const PLAIN_VALUE = /^(?!new$)["'`{[\w]/;

export function markThrows(code: string): string {
  if (!/\bthrow\b(?! new )/.test(code)) return code;
  const tokens = [...jsTokens(code)];
  const words = tokens.filter(({ type }) => type !== "WhiteSpace");
  for (const [i, word] of words.entries()) {
    const isKeyword = word.value === "throw" && !words[i - 1]?.value.endsWith(".");
    if (isKeyword && PLAIN_VALUE.test(words[i + 1]?.value ?? "")) word.value = "throw __throwing(),";
  }
  return tokens.map(({ value }) => value).join("");
}
