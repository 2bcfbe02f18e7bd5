import { signal } from "@preact/signals";
import type { FunctionComponent } from "preact";
import { labelText, type Phrase, t } from "../text/index.ts";
import { Choice } from "../widgets/basics.tsx";
import { type Declared, keyOf, Panel, panelsOn } from "./panel.tsx";

/** A page with a tab for each panel that plugins put on it, after its own tab if it has one. */
export function panelTabs(page: Declared["page"], own: [Phrase, FunctionComponent] | null, Footer?: FunctionComponent) {
  const chosen = signal("");
  return () => {
    const panels = panelsOn(page);
    const options = panels.map((panel) => [keyOf(panel), labelText(panel.title)] as const);
    if (own) options.unshift(["", t(own[0])]);
    const [current] = options.find(([key]) => key === chosen.value) ?? options[0] ?? [""];
    const panel = panels.find((each) => keyOf(each) === current);
    const Own = own?.[1];
    return (
      <div class="page">
        {panels.length > 0 && (
          <Choice
            look="tabs"
            label={t("Sections")}
            options={options}
            value={current}
            onChange={(to) => (chosen.value = to)}
          />
        )}
        {panel ? (
          <div class="card scroll grow">
            <Panel key={current} panel={panel} />
          </div>
        ) : (
          Own && <Own />
        )}
        {Footer && <Footer />}
      </div>
    );
  };
}
