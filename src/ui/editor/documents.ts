// The files being edited. Unsaved text is kept in the tab's storage, so changing page or reloading loses none.
import { effect, signal } from "@preact/signals";
import type { SourceFile } from "../../server/api/views.ts";
import { encodeName, problemIn, request, requestJson } from "../link/http.ts";
import { confirmReplace } from "../pages/jobs.tsx";
import { report, reported } from "../shell/notices.tsx";
import { t } from "../text/index.ts";

const STORED = "toolpost.editor";

export interface Document {
  name: string;
  text: string;
  /** What is on disk; null for a new file. */
  saved: SourceFile | null;
  /** Changes when the text is replaced from outside the editor. */
  openedAt: number;
}

const stored: { drafts: Record<string, Document>; open: Document | null } = {
  drafts: {},
  open: null,
  ...JSON.parse(sessionStorage.getItem(STORED) ?? "{}"),
};

export const drafts = signal(stored.drafts);
export const current = signal(stored.open);

effect(() => sessionStorage.setItem(STORED, JSON.stringify({ drafts: drafts.value, open: current.value })));

const pathOf = (name: string) => `/sources/${encodeName(name)}`;
const withoutDraft = (name: string) => Object.fromEntries(Object.entries(drafts.value).filter(([key]) => key !== name));

export const isChanged = ({ text, saved }: Document): boolean => text !== saved?.text;

function show(document: Document): void {
  current.value = document;
  drafts.value = isChanged(document) ? { ...drafts.value, [document.name]: document } : withoutDraft(document.name);
}

export function edit(text: string): void {
  if (current.value) show({ ...current.value, text });
}

export const create = (name: string, text: string): void => show({ name, text, saved: null, openedAt: Date.now() });

export async function open(name: string): Promise<void> {
  if (drafts.value[name]) return show(drafts.value[name]);
  const saved = await reported(requestJson<SourceFile>("GET", pathOf(name)));
  const shown = current.value;
  if (!saved || (shown?.name === name && (shown.text === saved.text || isChanged(shown)))) return;
  show({ name, text: saved.text, saved, openedAt: Date.now() });
}

/** Drops what was typed. */
export async function revert({ name, saved }: Document): Promise<void> {
  drafts.value = withoutDraft(name);
  current.value = null;
  if (saved) await open(name);
}

export async function save({ name, text, saved }: Document, replaces = saved?.version ?? null): Promise<void> {
  try {
    const written = await requestJson<SourceFile>("PUT", pathOf(name), { text, replaces });
    if (current.value?.name === name) show({ ...current.value, saved: written });
    else drafts.value = withoutDraft(name);
  } catch (error) {
    const problem = problemIn(error);
    if (problem.code !== "changed" && problem.code !== "exists") return report(problem);
    if (!(await confirmReplace(name, t("It was changed elsewhere since you opened it.")))) return;
    const present = await reported(requestJson<SourceFile>("GET", pathOf(name)));
    if (present) await save({ name, text, saved, openedAt: 0 }, present.version);
  }
}

export async function remove(document: Document): Promise<void> {
  if (await reported(request("DELETE", pathOf(document.name)))) await revert({ ...document, saved: null });
}
