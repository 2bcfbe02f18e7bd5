import { acceptCompletion } from "@codemirror/autocomplete";
import { type Diagnostic, forceLinting, linter, lintGutter } from "@codemirror/lint";
import { type EditorState, StateEffect } from "@codemirror/state";
import { EditorView, keymap, tooltips } from "@codemirror/view";
import { basicSetup } from "codemirror";
import type { Problem } from "../../values/problem.ts";
import { languageFor, syntaxFaults } from "./languages.ts";

interface Options {
  name: string;
  text: string;
  onChange(text: string): void;
  onSave(): void;
}

export interface CodeEditor {
  /** Marks these at their lines, until the text is changed. */
  mark(problems: Problem[]): void;
  goTo(line: number): void;
  destroy(): void;
}

const marked = StateEffect.define<null>();

const lineAt = ({ doc }: EditorState, line: number | null) => doc.line(Math.min(Math.max(line ?? 1, 1), doc.lines));

function diagnosticOf(state: EditorState, { line, message, remedy }: Problem): Diagnostic {
  const { from, to, text } = lineAt(state, line);
  const indent = text.length - text.trimStart().length;
  return { from: from + indent, to, severity: "error", message: remedy ? `${message}. ${remedy}` : message };
}

export function createEditor(parent: HTMLElement, { name, text, onChange, onSave }: Options): CodeEditor {
  let problems: Problem[] = [];
  const save = () => {
    onSave();
    return true;
  };
  const faults = ({ state }: EditorView) =>
    problems.length ? problems.map((problem) => diagnosticOf(state, problem)) : syntaxFaults(name, state);
  const view = new EditorView({
    parent,
    doc: text,
    extensions: [
      basicSetup,
      languageFor(name),
      keymap.of([
        { key: "Mod-s", run: save },
        { key: "Tab", run: acceptCompletion },
      ]),
      lintGutter(),
      tooltips({ tooltipSpace: () => parent.getBoundingClientRect() }),
      linter(faults, {
        needsRefresh: ({ transactions }) =>
          transactions.some(({ effects }) => effects.some((effect) => effect.is(marked))),
      }),
      EditorView.contentAttributes.of({ "aria-label": name }),
      EditorView.updateListener.of(({ docChanged, state }) => {
        if (!docChanged) return;
        problems = [];
        onChange(state.doc.toString());
      }),
    ],
  });
  return {
    mark(found) {
      problems = found;
      view.dispatch({ effects: marked.of(null) });
      forceLinting(view);
    },
    goTo(line) {
      view.dispatch({ selection: { anchor: lineAt(view.state, line).from }, scrollIntoView: true });
      view.focus();
    },
    destroy: () => view.destroy(),
  };
}
