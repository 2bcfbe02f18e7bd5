import type { Completion, CompletionContext, CompletionResult } from "@codemirror/autocomplete";
import { live } from "../link/state.ts";
import { readApi } from "./api-members.ts";

/** Set by the build. */
declare const MACRO_API_SOURCE: string;

const api = readApi(MACRO_API_SOURCE);

/** The types of names that are not annotated, as in JavaScript and in taps. */
const BY_CONVENTION: Record<string, string> = { m: "Machine", machine: "Machine", host: "Host" };

const SIGNALS_OF = {
  output: "outputs",
  input: "inputs",
  waitFor: "inputs",
  protect: "inputs",
  analog: "analogInputs",
  setAnalog: "analogOutputs",
} as const;

const WORD = /^[\w$]*$/;

function members(context: CompletionContext): CompletionResult | null {
  const before = context.matchBefore(/[\w$]+(\([^()]*\))?(\.[\w$]+(\([^()]*\))?)*\.[\w$]*/);
  if (!before) return null;
  const [root, ...path] = before.text.replace(/\([^()]*\)/g, "").split(".");
  const typed = path.pop() ?? "";
  const annotations = [...context.state.doc.toString().matchAll(/([\w$]+)\s*:\s*([A-Z]\w+)/g)];
  const type = annotations.find(([, name]) => name === root)?.[2] ?? BY_CONVENTION[root];
  const options = api.membersAt(type, path).map(({ name, isMethod, signature, comment }): Completion => {
    return { label: name, type: isMethod ? "method" : "property", detail: signature, info: comment || undefined };
  });
  return options.length ? { from: context.pos - typed.length, options, validFor: WORD } : null;
}

/** This machine's own inputs and outputs, in the calls that take one. */
function signals(context: CompletionContext): CompletionResult | null {
  const [, call, typed] = /\.(\w+)\(\s*["'`](\w*)$/.exec(context.matchBefore(/.*/)?.text ?? "") ?? [];
  const table = Object.entries(SIGNALS_OF).find(([name]) => name === call)?.[1];
  if (!table) return null;
  const options = Object.keys(live.io[table]).map((label) => ({ label, type: "constant" }));
  return { from: context.pos - typed.length, options, validFor: WORD };
}

export const completeMacro = (context: CompletionContext) => signals(context) ?? members(context);
