// Panels and their events, between the macro host and the screen.
import type { Panel, ScreenValue } from "./panel.ts";

export type * from "./panel.ts";

/** A panel as the screen gets it: with its plugin, and the present value of each control by id. */
export interface ShownPanel extends Panel {
  plugin: string;
  values: Record<string, ScreenValue>;
}

export type ScreenEvent =
  | { type: "button"; plugin: string; panel: string; id: string }
  | { type: "field"; plugin: string; panel: string; id: string; value: ScreenValue }
  | { type: "panel"; plugin: string; panel: string; shown: boolean }
  | { type: "key"; key: string };
