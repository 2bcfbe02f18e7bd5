// Who answers a job's dialogs: the list from --answers, then the terminal.
import { readSync } from "node:fs";
import { isatty } from "node:tty";
import * as z from "zod";
import type { Fields, Prompt } from "../kernel/index.ts";
import { ProfileFault } from "../profile/fault.ts";
import { didYouMean } from "../values/nearest.ts";
import { Fault } from "../values/problem.ts";
import { plain } from "./report.ts";

type Dialog = Extract<Prompt, { type: "dialog" }>;
type Value = Fields[string];

/** An answer names its fields, or lists their values in order. */
type Answer = Fields | Value[] | null;

export const hasTerminal = (): boolean => isatty(0) && isatty(2);

export function parseAnswers(json: string | undefined): Answer[] {
  if (json === undefined) return [];
  const value = z.union([z.number(), z.string(), z.boolean()]);
  try {
    return z.array(z.union([z.null(), z.array(value), z.record(z.string(), value)])).parse(JSON.parse(json));
  } catch {
    const remedy = `Write it as in --answers '[{"depth": 3}, null]', where null cancels a dialog.`;
    throw new ProfileFault("usage", "--answers is not a JSON list of answers", { remedy });
  }
}

/** The dialog's defaults, with the answer laid over them. */
export function fill({ title, fields }: Dialog, answer: Answer): Fields | null {
  if (answer === null) return null;
  const names = Object.keys(fields);
  const given = Array.isArray(answer)
    ? answer.map((value, i): [string, Value] => [names[i] ?? `${i + 1}`, value])
    : Object.entries(answer);
  for (const [name, value] of given) {
    if (!Object.hasOwn(fields, name)) {
      throw new Fault("answer", `the dialog "${title}" has no field "${name}"`, { remedy: didYouMean(name, names) });
    }
    if (typeof value !== typeof fields[name]) {
      throw new Fault(
        "answer",
        `"${name}" in the dialog "${title}" takes a ${typeof fields[name]}, not ${JSON.stringify(value)}`,
      );
    }
  }
  return { ...fields, ...Object.fromEntries(given) };
}

export const unanswered = ({ title, fields }: Dialog): Fault =>
  new Fault("no-answer", `nobody answered the dialog "${title}"`, {
    remedy: `Run it in a terminal, or add an answer, as in --answers '${JSON.stringify([fields])}'.`,
  });

/** What was typed for a field, as the type of its default; undefined if it is not of that type. */
function typed(text: string, usual: Value): Value | undefined {
  if (text === "") return usual;
  if (typeof usual === "string") return text;
  if (typeof usual === "number") return /^[-+]?(\d+\.?\d*|\.\d+)$/.test(text) ? Number(text) : undefined;
  return /^(y|yes|true)$/i.test(text) ? true : /^(n|no|false)$/i.test(text) ? false : undefined;
}

/** A dialog as questions on a terminal: it yields each and is given the line typed, or null at Ctrl-D. */
export function* interview({ title, fields }: Dialog): Generator<string, Fields | null, string | null> {
  const answers = { ...fields };
  let heading = `${plain(title)} (Enter keeps a value, Ctrl-D cancels)\n`;
  if (Object.keys(fields).length === 0)
    return (yield `${plain(title)} (Enter goes on, Ctrl-D cancels) `) === null ? null : {};
  for (const [name, usual] of Object.entries(fields)) {
    for (;;) {
      const text = yield `${heading}  ${plain(`${name} [${usual}]`)}: `;
      if (text === null) return null;
      const value = typed(text.trim(), usual);
      heading =
        value !== undefined ? "" : `  Type ${typeof usual === "number" ? "a number, such as 1.5" : "yes or no"}.\n`;
      if (value === undefined) continue;
      answers[name] = value;
      break;
    }
  }
  return answers;
}

function askBlocking(dialog: Dialog): Fields | null {
  const questions = interview(dialog);
  const buffer = Buffer.alloc(4096);
  let step = questions.next(null);
  while (!step.done) {
    process.stderr.write(`\r\x1b[K${step.value}`);
    const size = readSync(0, buffer);
    step = questions.next(size === 0 ? null : buffer.toString("utf8", 0, size));
  }
  return step.value;
}

/** In virtual time there is nothing for an operator to do at a pause, so only dialogs are asked. */
export const virtualOperator =
  (answers: Answer[]) =>
  (prompt: Prompt): Fields | null => {
    if (prompt.type === "pause") return null;
    if (answers.length > 0) return fill(prompt, answers.shift() as Answer);
    if (hasTerminal()) return askBlocking(prompt);
    throw unanswered(prompt);
  };
