import { signal, useSignal } from "@preact/signals";
import { Code, FlaskConical, Plus, Save, Trash2, Undo2, X } from "lucide";
import { useEffect, useRef } from "preact/hooks";
import type { TrialResult } from "../../server/api/views.ts";
import type { Problem } from "../../values/problem.ts";
import { requestJson } from "../link/http.ts";
import { live, log, may } from "../link/state.ts";
import { confirmDelete } from "../pages/jobs.tsx";
import { reported } from "../shell/notices.tsx";
import { go } from "../shell/route.ts";
import { t } from "../text/index.ts";
import { Button, Empty } from "../widgets/basics.tsx";
import { ask, confirm } from "../widgets/dialogs.tsx";
import { baseName, ProblemRow } from "../widgets/problem.tsx";
import { useFetched } from "../widgets/use-fetched.ts";
import type { CodeEditor } from "./code-editor.ts";
import * as documents from "./documents.ts";
import { Trial } from "./trial.tsx";

const SCRIPT = `import type { Machine } from "toolpost";

export default function (m: Machine) {
  m.message("Hello");
}
`;

const trial = signal<{ name: string; text: string; program: string; result: TrialResult } | null>(null);
const rehearsing = signal(false);

export function editFile(name: string): void {
  go("macros", "editor");
  void documents.open(name);
}

const maySave = () => may.edit && !live.machine.readOnly;

const isIn = (name: string, { file }: Problem) =>
  file === name || Boolean(file?.replaceAll("\\", "/").endsWith(`/${name}`));

/** Those that speak of the text as it stands: from loading it, from rehearsing it, or from its last run. */
function problemsOf(document: documents.Document): Problem[] {
  const tried = trial.value?.text === document.text ? trial.value.result.errors : [];
  const loading = [...live.macros, ...live.plugins].map(({ problem }) => problem);
  const last = log.value.findLast(({ kind }) => kind === "error" || kind === "reloaded" || kind === "mdi");
  const saved = documents.isChanged(document) ? [] : [...loading, last?.kind === "error" ? last.problem : null];
  const own = [...saved, ...tried].filter((problem) => !!problem).filter((problem) => isIn(document.name, problem));
  return [...new Map(own.map((problem) => [`${problem.line} ${problem.message}`, problem])).values()];
}

async function newMacro(): Promise<void> {
  const fields = [{ name: "name", label: t("Name"), value: "M101.ts" }];
  const text = t("A macro is named after its code, such as M101.ts, G100.js or M102.ngc.");
  const typed = (await ask<{ name: string }>({ title: t("New macro"), text, fields }))?.name.trim();
  if (!typed) return;
  const name = /\.[a-z]+$/i.test(typed) ? typed : `${typed}.ts`;
  const plain = /\.js$/i.test(name) ? SCRIPT.replace(/^.*\n\n|: Machine/g, "") : "";
  documents.create(name.includes("/") ? name : `macros/${name}`, /\.ts$/i.test(name) ? SCRIPT : plain);
}

async function rehearse({ name, text }: documents.Document): Promise<void> {
  const code = /^[GM]\d+(\.\d+)?/i.exec(baseName(name))?.[0].toUpperCase() ?? "";
  const suggested = trial.value?.name === name ? trial.value.program : code === "M6" ? "T1 M6" : code;
  const answer = await ask<{ program: string }>({
    title: t("Rehearse"),
    text: t("The line runs on the virtual machine, with the text as it is here. Nothing moves, and nothing is saved."),
    fields: [{ name: "program", label: t("Line"), value: suggested }],
    action: t("Rehearse"),
  });
  if (!answer?.program) return;
  rehearsing.value = true;
  const result = await reported(requestJson<TrialResult>("POST", "/trial", { ...answer, draft: { name, text } }));
  rehearsing.value = false;
  if (result) trial.value = { name, text, program: answer.program, result };
}

function saveCurrent(): void {
  if (documents.current.value && maySave()) void documents.save(documents.current.value);
}

function Editing({ document }: { document: documents.Document }) {
  const host = useRef<HTMLDivElement>(null);
  const editor = useSignal<CodeEditor | null>(null);
  const problems = problemsOf(document);
  useEffect(() => {
    void import("./code-editor.ts").then(({ createEditor }) => {
      const options = { ...document, onChange: documents.edit, onSave: saveCurrent };
      if (host.current) editor.value = createEditor(host.current, options);
    });
    return () => editor.value?.destroy();
  }, []);
  useEffect(() => editor.value?.mark(problems), [editor.value, JSON.stringify(problems)]);

  const goTo = (problem: Problem) => isIn(document.name, problem) && editor.value?.goTo(problem.line ?? 1);
  const tried = trial.value?.name === document.name ? trial.value.result : null;
  return (
    <>
      <div class="editor" ref={host} />
      {!tried &&
        problems.map((problem) => (
          <ProblemRow key={problem.message} problem={problem} severity="error" onClick={() => goTo(problem)} />
        ))}
      {tried && (
        <section class="card trial-card" aria-label={t("Rehearsal")}>
          <Trial result={tried} onPick={goTo} />
          <Button icon={X} tone="quiet" label={t("Dismiss")} onClick={() => (trial.value = null)} />
        </section>
      )}
    </>
  );
}

function FileActions({ document }: { document: documents.Document }) {
  const { name, saved } = document;
  const changed = documents.isChanged(document);
  const revert = async () =>
    (await confirm({ title: t("Discard your changes?"), danger: true })) && documents.revert(document);
  const remove = async () => (await confirmDelete(name)) && documents.remove(document);
  return (
    <>
      {changed || !saved ? (
        <Button icon={Undo2} label={t("Discard your changes?")} onClick={revert} />
      ) : (
        <Button icon={Trash2} label={t("Delete {name}?", { name })} disabled={!maySave()} onClick={remove} />
      )}
      <Button icon={FlaskConical} disabled={!may.operate || rehearsing.value} onClick={() => rehearse(document)}>
        {t("Rehearse")}
      </Button>
      <Button icon={Save} tone="primary" disabled={!maySave() || !changed} onClick={saveCurrent}>
        {t("Save")}
      </Button>
    </>
  );
}

export function EditorPage() {
  const document = documents.current.value;
  const [files] = useFetched<string[]>("/sources", document?.saved?.version);
  const names = [...new Set([...(files ?? []), ...Object.keys(documents.drafts.value)])];
  useEffect(() => {
    const name = [documents.current.value?.name, ...names].find((each) => each && names.includes(each));
    if (files && name) void documents.open(name);
  }, [files]);
  return (
    <>
      <div class="row">
        <select
          class="grow"
          aria-label={t("File")}
          value={document?.name}
          onChange={({ currentTarget }) => documents.open(currentTarget.value)}
        >
          {names.map((name) => (
            <option key={name} value={name}>
              {documents.drafts.value[name] ? `${name} •` : name}
            </option>
          ))}
        </select>
        <Button icon={Plus} label={t("New macro")} onClick={newMacro} />
        {document && <FileActions document={document} />}
      </div>
      {live.machine.readOnly && (
        <p class="note">
          {t(
            "This is a bundled profile: you can rehearse changes, but not save them. Make your own with toolpost init.",
          )}
        </p>
      )}
      {document ? (
        <Editing key={`${document.name} ${document.openedAt}`} document={document} />
      ) : (
        files && <Empty icon={Code}>{t("This profile has no macros yet.")}</Empty>
      )}
    </>
  );
}
