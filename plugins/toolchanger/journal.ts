// Each step that may move a tool is written down, on disk, before it is taken. Whatever ends a change early, the last
// entry says what is known. A change that finishes leaves none.
import type { Machine } from "toolpost";

export interface Entry {
  from: number;
  to: number;
  /** `carrying` holds `tool`. In `releasing`, `gripping` and `byHand` it may be in the spindle or not. */
  stage: "carrying" | "releasing" | "empty" | "gripping" | "byHand";
  /** The tool that is being dealt with, and the pocket that the spindle is at or on its way to. */
  tool: number;
  pocket?: number;
}

export const lastEntry = (m: Machine): Entry | undefined => m.storage.get<Entry>("journal");

export function write(m: Machine, entry: Entry): void {
  m.storage.set("journal", entry);
  m.storage.flush();
}

export const close = (m: Machine): void => m.storage.delete("journal");

/** The tool that is most likely in the spindle. */
export const likeliest = ({ stage, tool }: Entry): number => (stage === "empty" || stage === "releasing" ? 0 : tool);

export function describe({ from, to, stage, tool, pocket }: Entry): string {
  const facts = {
    carrying: tool === 0 ? "The spindle was empty." : `The spindle was holding tool ${tool}.`,
    releasing: `Tool ${tool} was being let go of in pocket ${pocket}.`,
    empty: "The spindle was empty.",
    gripping: `Tool ${tool} was being gripped in pocket ${pocket}.`,
    byHand: "A tool was being changed by hand.",
  };
  return `The change from tool ${from} to tool ${to} did not finish. ${facts[stage]}`;
}
