// What the controller holds until it is switched off, and what it stores.
import { type CodeContext, slot, viaJson } from "../kit.ts";

export const recall = <T = number>({ own }: CodeContext, name: string): T | undefined =>
  own.get(slot<T>("power", `motus/${name}`));

export const remember = ({ own }: CodeContext, name: string, value: number | readonly number[]): void =>
  own.set(slot("power", `motus/${name}`), value);

export const stored = <T>({ own }: CodeContext, name: string): T | undefined =>
  own.get(slot<T>("stored", `motus/${name}`));

/** `value` must be plain data. */
export const store = ({ own }: CodeContext, name: string, value: object): void =>
  own.set(slot("stored", `motus/${name}`), viaJson(value));

/** Sets the program's variables from `first` on. */
export function setVariables({ variables }: CodeContext, first: number, values: readonly number[]): void {
  for (const [index, value] of values.entries()) variables.set(first + index, value + 0);
}
