import { LocateFixed } from "lucide";
import { live } from "../link/state.ts";
import { panelsOn } from "../panels/panel.tsx";
import { panelTabs } from "../panels/panel-tabs.tsx";
import { t } from "../text/index.ts";
import { Empty, Lamp } from "../widgets/basics.tsx";

function ProbeLamp() {
  const on = live.io.inputs.probe === true;
  return (
    <p class="row note">
      <Lamp on={on} color="amber" label={t("Probe")} />
      {on ? t("The probe is touching.") : t("The probe is clear. Touch it by hand to test it before a cycle.")}
    </p>
  );
}

const Cycles = panelTabs("probing", null, ProbeLamp);

export function ProbingPage() {
  if (panelsOn("probing").length > 0) return <Cycles />;
  return (
    <div class="page">
      <div class="card grow">
        <Empty icon={LocateFixed}>
          <p>{t("Probing cycles come with the probing plugin. Turn it on in profile.toml:")}</p>
          <pre>{'[plugins.probing]\ngrant = ["motion"]'}</pre>
        </Empty>
      </div>
      <ProbeLamp />
    </div>
  );
}
