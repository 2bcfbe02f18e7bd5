// if, while and sub. Nothing can jump into a block, so each call keeps an exact stack of those that it is in.
import { type CodeContext, expectEnd, type Mark, readExpression, type Scanner, slot } from "../../kit.ts";
import { endOfBlock, flowFault, plainName, type Statement, SUB_NAME } from "./structure.ts";
import { gosub } from "./subs.ts";

type Open = { keyword: "if" | "else" } | { keyword: "while"; start: Mark };

const OPEN_BLOCKS = slot<Open[]>("call", "blocks");

function openBlocks({ own }: CodeContext): Open[] {
  const blocks = own.get(OPEN_BLOCKS) ?? [];
  own.set(OPEN_BLOCKS, blocks);
  return blocks;
}

function readCondition(scanner: Scanner, context: CodeContext): boolean {
  const value = readExpression(scanner, context);
  scanner.keyword("THEN");
  expectEnd(scanner, context);
  return value !== 0;
}

function readName(scanner: Scanner, context: CodeContext): string {
  const name = scanner.match(SUB_NAME)?.[0];
  if (!name) throw scanner.fault("the name of a sub");
  expectEnd(scanner, context);
  return plainName(name);
}

const skipPast = ({ flow }: CodeContext, mark: Mark) => flow.jump(flow.after(mark));

function enterIf(scanner: Scanner, context: CodeContext): void {
  const holds = readCondition(scanner, context);
  const [branchEnd, end] = [endOfBlock(context, "if", true), endOfBlock(context, "if")];
  if (holds) openBlocks(context).push({ keyword: "if" });
  else {
    if (branchEnd.offset !== end.offset) openBlocks(context).push({ keyword: "else" });
    skipPast(context, branchEnd);
  }
}

function enterWhile(scanner: Scanner, context: CodeContext): void {
  const holds = readCondition(scanner, context);
  const end = endOfBlock(context, "while");
  if (holds) openBlocks(context).push({ keyword: "while", start: context.flow.here });
  else skipPast(context, end);
}

function close(scanner: Scanner, context: CodeContext, closer: string, ...openers: Open["keyword"][]): Open {
  expectEnd(scanner, context);
  const open = openBlocks(context).pop();
  if (open && openers.includes(open.keyword)) return open;
  const remedy = open && `The ${open.keyword} before it is still open.`;
  throw flowFault(`this ${closer} has no ${openers[0]}`, remedy);
}

export const FLOW_STATEMENTS: Record<string, Statement> = {
  if: enterIf,
  else(scanner, context) {
    close(scanner, context, "else", "if");
    skipPast(context, endOfBlock(context, "if"));
  },
  endif: (scanner, context) => close(scanner, context, "endif", "if", "else"),
  while: enterWhile,
  endwhile(scanner, context) {
    const open = close(scanner, context, "endwhile", "while");
    if (open.keyword === "while") context.flow.loop(open.start);
  },
  sub(scanner, context) {
    readName(scanner, context);
    skipPast(context, endOfBlock(context, "sub"));
  },
  endsub(scanner, context) {
    expectEnd(scanner, context);
    if (context.flow.frame.sub === undefined) throw flowFault("this endsub has no sub");
    context.flow.leave();
  },
  gosub: (scanner, context) => gosub(context, readName(scanner, context)),
};
