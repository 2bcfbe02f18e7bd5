import type { CodeContext } from "../../kernel/for-dialects.ts";

/** `(MSG, text)` as `["MSG", " text"]`; undefined for a comment with no such keyword. */
export function commentCommand(comment: string): [keyword: string, text: string] | undefined {
  const found = /^\s*([a-z]+)\s*,(.*)$/is.exec(comment);
  return found ? [found[1].toUpperCase(), found[2]] : undefined;
}

export function showMessage(comment: string, context: CodeContext): void {
  const command = commentCommand(comment);
  if (command?.[0] === "MSG") context.machine.message(command[1].trim());
}
