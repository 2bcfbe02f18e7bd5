// Rewrites `async` functions as generators, which the guest runs on its own promises (see ../guest/promises.ts).
// Every statement stays on its line.
import type * as Acorn from "acorn";
import { requireCached } from "../../cached.ts";
import { Fault } from "../../values/problem.ts";
import type { Module } from "./bundle.ts";

type Edit = [at: number, removed: number, inserted: string];
type Node = Acorn.AnyNode;

const isNode = (value: unknown): value is Node => typeof (value as Node | null)?.type === "string";

function parse(code: string): Node | null {
  const acorn = requireCached<typeof Acorn>("acorn");
  try {
    return acorn.parse(code, { ecmaVersion: "latest", allowReturnOutsideFunction: true, preserveParens: true });
  } catch {
    // The engine will say what is wrong with it.
    return null;
  }
}

/** What goes before a node's children, and after them. */
function editsOf(node: Node, parent: Node, { file, source, code }: Module): [Edit[], Edit[]] {
  const refuse = (what: string): Fault => {
    const line = code.slice(0, node.start).split("\n").length;
    const remedy = "Calls to the machine block until they are done, so async and await can simply be removed.";
    const details = { file, line, text: source.split("\n")[line - 1], remedy };
    return new Fault("syntax", `a script that uses promises cannot have ${what}`, details);
  };
  if (node.type === "AwaitExpression") return [[[node.start, 5, "__await(yield ("]], [[node.end, 0, "))"]]];
  if (node.type === "ForOfStatement" && node.await) throw refuse("for await");
  if (!("async" in node && node.async)) return [[], []];
  if (node.generator) throw refuse("an async generator");
  const isMethod = parent.type === "MethodDefinition" || (parent.type === "Property" && parent.method);
  const keyword: Edit = [code.indexOf("async", isMethod ? parent.start : node.start), 5, ""];
  const { start, end, type } = node.body;
  const call = /\barguments\b/.test(code.slice(start, end)) ? "apply(this, arguments)" : "call(this)";
  const [open, close] =
    type === "BlockStatement"
      ? ["{ return __async(function* () ", `.${call}); }`]
      : ["__async(function* () { return ", `; }.${call})`];
  return [[keyword, [start, 0, open]], [[end, 0, close]]];
}

export function lowerAsync(module: Module): string {
  const { code } = module;
  const edits: Edit[] = [];
  const visit = (node: Node, parent: Node): void => {
    const [before, after] = editsOf(node, parent, module);
    edits.push(...before);
    for (const child of Object.values(node).flat().filter(isNode)) visit(child, node);
    edits.push(...after);
  };
  const tree = /\basync\b/.test(code) && parse(code);
  if (tree) visit(tree, tree);
  let [lowered, copied] = ["", 0];
  for (const [at, removed, inserted] of edits.sort(([a], [b]) => a - b)) {
    lowered += code.slice(copied, at) + inserted;
    copied = at + removed;
  }
  return lowered + code.slice(copied);
}
