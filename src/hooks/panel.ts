// What a plugin puts on the operator screen: data only, since guest code never runs in the page.

export type ScreenValue = number | string | boolean;

/** Text in one language, or by language code (`en`, `de`, `pl`). */
export type Label = string | Record<string, string>;

export type Control = { id: string; label: Label } & (
  | { type: "button"; confirm?: Label }
  | { type: "field"; value: ScreenValue; unit?: string; min?: number; max?: number; choices?: string[] }
  | { type: "lamp"; color?: "green" | "amber" | "red" }
  | { type: "readout"; unit?: string; decimals?: number }
  /** Plots each value it is given against time. */
  | { type: "chart"; unit?: string; min?: number; max?: number; seconds?: number }
  /** An SVG drawing, shown as an image, so that nothing in it runs. */
  | { type: "picture"; svg: string }
);

export interface Panel {
  id: string;
  title: Label;
  /** The page that shows it. */
  page?: "run" | "probing" | "tools" | "macros";
  controls: Control[];
}
