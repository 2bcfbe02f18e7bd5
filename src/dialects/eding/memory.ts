// What the controller remembers from one job or typed line to the next.
import { type CodeContext, slot } from "../kit.ts";

const memory = (name: string) => slot<number>("power", `eding/${name}`);

export const recall = ({ own }: CodeContext, name: string): number | undefined => own.get(memory(name));
export const remember = ({ own }: CodeContext, name: string, value: number): void => own.set(memory(name), value);
