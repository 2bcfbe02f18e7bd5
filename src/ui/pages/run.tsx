import { computed, effect, signal } from "@preact/signals";
import { FolderOpen, History, ListStart, RefreshCw, X } from "lucide";
import type { Problem } from "../../kernel/problem.ts";
import type { JobView } from "../../server/api/views.ts";
import { act } from "../link/socket.ts";
import { live, may, status } from "../link/state.ts";
import { keyOf, Panel, panelsOn } from "../panels/panel.tsx";
import { startJob } from "../shell/cycle.tsx";
import { go } from "../shell/route.ts";
import { labelText, t } from "../text/index.ts";
import { counted } from "../text/measures.ts";
import { duration } from "../text/numbers.ts";
import { jobPath } from "../toolpath/job-path.ts";
import { ToolpathView } from "../toolpath/toolpath-view.tsx";
import { Button, Choice, classes, Empty, Icon } from "../widgets/basics.tsx";
import { askNumber } from "../widgets/dialogs.tsx";
import { baseName } from "../widgets/problem.tsx";
import { UploadButton } from "./jobs.tsx";
import { ProfileButtons } from "./profile-buttons.tsx";
import { Program, picked } from "./program.tsx";
import { Report } from "./report.tsx";

const tab = signal("program");
const dismissed = signal<unknown>(null);

const textVersion = computed(() => live.job?.textVersion);
const report = computed(() => (live.job?.rehearsal.state === "done" ? live.job.rehearsal : null));
const problemCount = computed(() => (report.value?.warnings.length ?? 0) + (report.value?.errors.length ?? 0));

effect(() => {
  const { interrupted } = live;
  picked.value = textVersion.value && interrupted?.loaded ? { line: interrupted.line, reveal: true } : null;
});
effect(() => {
  if (live.task === "job" && tab.peek() === "report") tab.value = "program";
});
effect(() => {
  if (problemCount.value > 0 && textVersion.value) tab.value = "report";
});

/** The job's own line that a problem comes from, also if it arose in a macro. */
function lineOf(problem: Problem): number | null {
  const isJob = ({ file }: { file: string | null }) => baseName(file ?? "") === baseName(live.job?.name ?? "");
  return [problem, ...(problem.calledFrom ?? [])].find(isJob)?.line ?? null;
}

function showLine(line: number | null): void {
  if (!line) return;
  picked.value = { line, reveal: true };
  tab.value = "program";
}

function faultyLines(): Map<number, string> {
  const marked = (problems: Problem[] = [], mark: string) => problems.map((each) => [lineOf(each) ?? 0, mark] as const);
  return new Map([...marked(report.value?.warnings, "warning"), ...marked(report.value?.errors, "error")]);
}

async function startFromLine({ lines }: JobView): Promise<void> {
  const suggested = picked.value?.line || 1;
  const field = { label: t("Line"), value: suggested, min: 1, max: lines, whole: true };
  const text = t("Nothing moves until you have approved the tool, offsets, spindle and approach.");
  const line = await askNumber(t("Start from a line"), field, { text, action: t("Prepare") });
  if (line !== null) await startJob({ line });
}

function Timing({ job }: { job: JobView }) {
  const { elapsedS, progress } = status;
  const { rehearsal } = job;
  let [share, caption, time] = [progress?.share ?? 0, t("Time left"), progress ? duration(progress.leftS) : "–"];
  if (elapsedS === null && rehearsal.state === "done") [caption, time] = [t("Run time"), duration(rehearsal.seconds)];
  if (!progress && rehearsal.state === "running") {
    [share, caption, time] = [rehearsal.share, t("Rehearsing"), `${Math.round(rehearsal.share * 100)} %`];
  }
  const figure = (name: string, value: string) => (
    <div class="figure">
      <small>{name}</small>
      <b>{value}</b>
    </div>
  );
  return (
    <>
      {elapsedS !== null && figure(t("Elapsed"), duration(elapsedS))}
      {figure(caption, time)}
      <progress class={classes(progress && "go")} value={share} aria-label={caption} />
    </>
  );
}

function Position({ lines }: { lines: number }) {
  if (live.task !== "job") return <small>{t("Lines: {count}", { count: counted(lines) })}</small>;
  return <small>{t("Line {line} of {count}", { line: counted(status.line), count: counted(lines) })}</small>;
}

function JobHeader({ job }: { job: JobView }) {
  return (
    <header class="job-header">
      <div class="job-name">
        <h2 title={job.name}>{job.name}</h2>
        <Position lines={job.lines} />
      </div>
      <Timing job={job} />
      {live.task !== "job" && (
        <>
          <Button icon={ListStart} disabled={!may.move} onClick={() => startFromLine(job)}>
            {t("From line")}
          </Button>
          <Button icon={FolderOpen} label={t("Open a job")} onClick={() => go("jobs")} />
        </>
      )}
    </header>
  );
}

function Interruption() {
  const { interrupted } = live;
  if (!interrupted || dismissed.value === interrupted) return null;
  const { name, line, unchanged, loaded } = interrupted;
  const resume = () => (loaded ? startJob("interruption") : act({ type: "loadInterrupted" }));
  return (
    <section class="banner calm" aria-label={t("Interrupted job")}>
      <Icon of={History} />
      <div class="banner-text">
        {t("{name} was interrupted at line {line}.", { name, line: counted(line) })}
        {!unchanged && <p>{t("The file has changed since. Find the place, and start from that line.")}</p>}
      </div>
      <Button tone="primary" disabled={!may.move || (loaded && !unchanged)} onClick={resume}>
        {loaded ? t("Resume there") : t("Load")}
      </Button>
      <Button icon={X} tone="quiet" label={t("Dismiss")} onClick={() => (dismissed.value = interrupted)} />
    </section>
  );
}

function Rehearsal({ job: { blockDelete } }: { job: JobView }) {
  return (
    <div class="scroll padded">
      {report.value ? (
        <Report report={report.value} onPick={(problem) => showLine(lineOf(problem))} />
      ) : (
        <p class="note">{t("Rehearsing")}…</p>
      )}
      <fieldset class="row" disabled={!may.move}>
        <Button icon={RefreshCw} onClick={() => act({ type: "rehearse" })}>
          {t("Rehearse again")}
        </Button>
        <Button pressed={blockDelete} onClick={() => act({ type: "rehearse", blockDelete: !blockDelete })}>
          {t("Skip / lines")}
        </Button>
        <Button onClick={() => act({ type: "unload" })}>{t("Unload")}</Button>
      </fieldset>
    </div>
  );
}

function NoJob() {
  return (
    <Empty>
      <p>{t("No job is loaded. Open one, or drop a file here.")}</p>
      <div class="row">
        <Button icon={FolderOpen} tone="primary" onClick={() => go("jobs")}>
          {t("Open a job")}
        </Button>
        <UploadButton />
      </div>
    </Empty>
  );
}

function Details() {
  const { job } = live;
  const badge = problemCount.value > 0 && (
    <b class={classes("badge", Boolean(report.value?.errors.length) && "error")}>{problemCount.value}</b>
  );
  const tabs = [
    {
      name: "program",
      title: t("Program"),
      body: job ? <Program key={job.textVersion} job={job} faultyLines={faultyLines()} /> : <NoJob />,
    },
    job && { name: "report", title: [t("Rehearsal"), badge], body: <Rehearsal job={job} /> },
    live.machine.buttons.length > 0 && {
      name: "buttons",
      title: t("Buttons"),
      body: (
        <div class="scroll padded">
          <ProfileButtons />
        </div>
      ),
    },
    ...panelsOn("run").map((panel) => ({
      name: keyOf(panel),
      title: labelText(panel.title),
      body: (
        <div class="scroll padded">
          <Panel key={keyOf(panel)} panel={panel} />
        </div>
      ),
    })),
  ].filter((each) => !!each);
  const current = tabs.find(({ name }) => name === tab.value) ?? tabs[0];
  const options = tabs.map(({ name, title }) => [name, title] as const);
  return (
    <div class="details">
      <Choice
        look="tabs"
        label={t("Sections")}
        options={options}
        value={current.name}
        onChange={(to) => (tab.value = to)}
      />
      {current.body}
    </div>
  );
}

export function RunPage() {
  return (
    <div class="page">
      <Interruption />
      {live.job && <JobHeader job={live.job} />}
      <div class="run-body">
        <ToolpathView key={live.job?.name} path={jobPath.value} tracking onPickLine={showLine} />
        <Details />
      </div>
    </div>
  );
}
