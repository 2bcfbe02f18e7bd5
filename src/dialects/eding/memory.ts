// What the controller remembers from one job or typed line to the next. Modes begin afresh with every job, so these
// are variables, under names that no program can write.
import type { Context } from "../kit.ts";

export const recall = ({ variables }: Context, name: string): number | undefined => variables.stored(`eding.${name}`);

export const remember = ({ variables }: Context, name: string, value: number): void =>
  variables.store(`eding.${name}`, value);
