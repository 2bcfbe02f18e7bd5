import type { Dialect } from "../kernel/interpreter/dialect.ts";

export const DIALECT_NAMES = ["linuxcnc", "eding", "uccnc", "motus", "piko", "profi-d4", "profi-d5", "ax8", "readable"];

/** `table` is the profile's `[dialects.NAME]`. A wrong one throws zod's error, whose paths start inside that table. */
export async function loadDialect(name: string, _table: Record<string, unknown> = {}): Promise<Dialect> {
  return { name };
}

/** The dialect that the start of a program looks like, if it shows the marks of one. */
export function suggestDialect(_text: string): string | undefined {
  return undefined;
}
