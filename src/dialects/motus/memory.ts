// What the controller holds until it is switched off. It lies in named variables, which no program of this dialect can
// spell; what outlasts the power is in storage.
import type { Context, Json } from "../kit.ts";

export const recall = ({ variables }: Context, name: string): number | undefined => variables.stored(`_motus_${name}`);

export function remember(context: Context, name: string, value: number): void {
  context.variables.store(`_motus_${name}`, value);
}

export function recallList(context: Context, name: string, length: number): number[] | undefined {
  if (recall(context, `${name}_0`) === undefined) return undefined;
  return Array.from({ length }, (_, index) => recall(context, `${name}_${index}`) ?? 0);
}

export function rememberList(context: Context, name: string, values: readonly number[]): void {
  for (const [index, value] of values.entries()) remember(context, `${name}_${index}`, value);
}

export const stored = <T>({ state }: Context, name: string): T | undefined =>
  state.storage[`motus/${name}`] as T | undefined;

/** `value` must be plain data. */
export function store({ patch }: Context, name: string, value: object): void {
  patch({ storage: { [`motus/${name}`]: JSON.parse(JSON.stringify(value)) as Json } });
}

/** Sets the program's variables from `first` on. */
export function setVariables({ variables }: Context, first: number, values: readonly number[]): void {
  for (const [index, value] of values.entries()) variables.set(first + index, value + 0);
}
