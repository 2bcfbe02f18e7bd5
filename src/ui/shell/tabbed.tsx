import type { FunctionComponent } from "preact";
import { type Phrase, t } from "../text/index.ts";
import { Tabs } from "../widgets/basics.tsx";
import { go, route } from "./route.ts";

/** A page made of tabs, by the name that each has in the address. */
export function tabbed(page: string, tabs: Record<string, [Phrase, FunctionComponent]>): FunctionComponent {
  return () => {
    const names = Object.keys(tabs);
    const current = names.find((name) => name === route.value[1]) ?? names[0];
    const Tab = tabs[current][1];
    const options = names.map((name) => [name, t(tabs[name][0])] as const);
    return (
      <div class="page">
        <Tabs options={options} value={current} onChange={(tab) => go(page, tab)} />
        <Tab />
      </div>
    );
  };
}
