import { act } from "../link/socket.ts";
import { live, may } from "../link/state.ts";
import { units } from "../preferences.ts";
import { t } from "../text/index.ts";
import { counted, dateTime } from "../text/measures.ts";
import { duration, fixed } from "../text/numbers.ts";
import { Button, Card, Facts } from "../widgets/basics.tsx";
import { confirm } from "../widgets/dialogs.tsx";

function travelled(amount: number, rotary: boolean): string {
  if (rotary) return `${fixed(amount / 360, 1)} × 360°`;
  return units.value === "inch" ? `${fixed(amount / 304.8, 1)} ft` : `${fixed(amount / 1000, 2)} m`;
}

async function reset(): Promise<void> {
  const question = { title: t("Set all statistics to zero?"), action: t("Reset"), danger: true };
  if (await confirm(question)) await act({ type: "resetStatistics" });
}

export function StatisticsPage() {
  const totals = live.statistics;
  const switched = Object.entries(totals.switched).map(([name, count]): [string, string] => [
    t("{name} switched on", { name }),
    counted(count),
  ]);
  return (
    <>
      <div class="scroll columns">
        <Card title={t("Time")}>
          <Facts
            of={[
              [t("Since start-up"), duration(totals.sessionS)],
              [t("Switched on"), duration(totals.onS)],
              [t("Running jobs"), duration(totals.jobS)],
              [t("Spindle on"), duration(totals.spindleS)],
              [t("Cutting"), duration(totals.cuttingS)],
            ]}
          />
        </Card>
        <Card title={t("Counts")}>
          <Facts
            of={[
              [t("Jobs finished"), counted(totals.jobsFinished)],
              [t("Jobs ended early"), counted(totals.jobsFailed)],
              [t("Tool changes"), counted(totals.toolChanges)],
              [t("Spindle starts"), counted(totals.spindleStarts)],
              ...switched,
            ]}
          />
        </Card>
        <Card title={t("Distance")}>
          <Facts
            of={live.machine.axes.map(({ name, rotary }) => [name, travelled(totals.distance[name] ?? 0, rotary)])}
          />
        </Card>
        <Card title={t("Recent jobs")}>
          {totals.recent.length === 0 && <p class="note">{t("Nothing has happened yet.")}</p>}
          <ul class="signals">
            {totals.recent.map(({ name, startedAt, seconds, finished }) => (
              <li key={startedAt} title={dateTime(startedAt)}>
                <span class="grow">{name}</span>
                <b>{duration(seconds)}</b>
                <span class={finished ? "tag go" : "tag hold"}>{finished ? t("Finished") : t("Stopped")}</span>
              </li>
            ))}
          </ul>
        </Card>
      </div>
      <div class="row">
        <p class="note grow">{t("Counted since {date}", { date: dateTime(totals.since) })}</p>
        <Button disabled={!may.edit} onClick={reset}>
          {t("Reset")}
        </Button>
      </div>
    </>
  );
}
