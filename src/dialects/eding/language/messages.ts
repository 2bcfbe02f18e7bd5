// Messages, dialogs and log files.
import {
  type CodeContext,
  expectEnd,
  Fault,
  type Fields,
  readComment,
  readOperand,
  type Scanner,
  wholeNumber,
} from "../../kit.ts";
import type { Statement } from "./structure.ts";

const DIALOG_RESULT = 5398;
const MOST_FIELDS = 15;
const LOG = "eding";

/** With up to six decimals, and no zeros at its end. */
export const shown = (value: number): string => String(Number(value.toFixed(6)));

function readString(scanner: Scanner): string | undefined {
  if (scanner.peek() !== '"') return undefined;
  const text = scanner.match(/"([^"]*)"/y)?.[1];
  if (text === undefined) throw new Fault("syntax", "the text has no closing quotation mark");
  return text;
}

/** Passes over comments, and says whether the line ends there. */
function isOver(scanner: Scanner, context: CodeContext): boolean {
  while (readComment(scanner, context) !== undefined);
  return scanner.done;
}

/** Strings and values, joined as they come. */
function readText(scanner: Scanner, context: CodeContext): string {
  let text = "";
  while (!isOver(scanner, context)) text += readString(scanner) ?? shown(readOperand(scanner, context));
  return text;
}

export function readFileName(scanner: Scanner): string {
  const name = readString(scanner) ?? scanner.match(/[^\s;(]+/y)?.[0];
  if (!name) throw scanner.fault("the name of a file");
  return name;
}

/** A statement names a variable by its bare number. */
export function readVariableNumber(scanner: Scanner, context: CodeContext): number {
  const value = readOperand(scanner, context);
  const number = wholeNumber(value);
  if (number === undefined) throw new Fault("bad-variable", `${value} is not the number of a variable`);
  return number;
}

/** A macro has the operator jog to a place, and then reads it. A job goes on from where it stopped. */
const afterJogging = ({ flow }: CodeContext): { stay?: true } =>
  flow.start.text === flow.job?.text ? {} : { stay: true };

export function waitForOperator(context: CodeContext, text?: string): void {
  const { stay } = afterJogging(context);
  if (stay) context.machine.wait({ type: "pause", reason: "program", text, stay });
  else context.machine.pause("program", text);
}

/** The variable behind each label. A label that comes again is numbered. */
function readFields(scanner: Scanner, context: CodeContext): Map<string, number> {
  const numbers = new Map<string, number>();
  while (!isOver(scanner, context)) {
    const label = readString(scanner)?.trim();
    if (label === undefined) throw scanner.fault("a label in quotation marks");
    numbers.set(numbers.has(label) ? `${label} (${numbers.size + 1})` : label, readVariableNumber(scanner, context));
  }
  if (numbers.size > MOST_FIELDS) throw new Fault("syntax", `a dialog has at most ${MOST_FIELDS} fields`);
  return numbers;
}

function dialog(scanner: Scanner, context: CodeContext): void {
  const { variables } = context;
  const title = readString(scanner);
  if (title === undefined) throw scanner.fault("a title in quotation marks");
  const numbers = [...readFields(scanner, context)];
  const fields: Fields = Object.fromEntries(numbers.map(([label, number]) => [label, variables.read(number)]));
  const answer = context.machine.wait({ type: "dialog", title, fields, ...afterJogging(context) });
  for (const [label, number] of numbers) {
    // A field may only be there to show a variable that cannot be set.
    if (answer && answer[label] !== fields[label]) variables.set(number, Number(answer[label]));
  }
  variables.store(DIALOG_RESULT, answer ? 1 : -1);
}

export const MESSAGE_STATEMENTS: Record<string, Statement> = {
  msg: (scanner, context) => context.machine.message(readText(scanner, context)),
  warnmsg(scanner, context) {
    const text = readText(scanner, context);
    context.machine.message(text);
    waitForOperator(context, text);
  },
  errmsg(scanner, context) {
    throw new Fault("errmsg", readText(scanner, context) || "the program stopped itself with errmsg");
  },
  dlgmsg: dialog,
  dlmsg: dialog,
  logfile(scanner, context) {
    const name = readFileName(scanner);
    const append = isOver(scanner, context) || readOperand(scanner, context) !== 0;
    expectEnd(scanner, context);
    context.logs.open(LOG, name, append);
  },
  logmsg(scanner, context) {
    const { logs, warn } = context;
    const text = readText(scanner, context);
    if (logs.isOpen(LOG)) logs.write(LOG, text);
    else warn("log", "logmsg was ignored, since no log is open", 'Open one first, as in: logfile "notes.txt" 1');
  },
};
