// Turns a script and its imports into CommonJS. An import that cannot be had is noted, and thrown when the guest
// reaches it: that gives it a line, and a `require(…)` in a comment does no harm.
import { realpathSync, statSync } from "node:fs";
import { dirname, extname, isAbsolute, join, relative, resolve, sep } from "node:path";
import type * as Sucrase from "sucrase";
import { requireCached } from "../../cached.ts";
import { readText } from "../../profile/text.ts";
import { Fault, type Problem, problemOf } from "../../values/problem.ts";
import { makeBlocking } from "./blocking.ts";
import type { Module, Program } from "./bundle.ts";
import { markThrows } from "./throws.ts";

export const SCRIPT_EXTENSIONS = [".ts", ".js", ".mts", ".mjs", ".cjs"];
const MAX_MODULES = 500;
const REQUIRE = /\brequire\((['"])([^'"\n]+)\1\)/g;

/** A watcher compiles the whole profile on each save; this spares it the files that have not changed. */
const compiled = new Map<string, { source: string; code: string }>();

type ParseError = Error & { pos?: number; loc?: { line: number } };

function transpile(source: string, typed: boolean): string {
  const { transform } = requireCached<typeof Sucrase>("sucrase");
  const transforms: Sucrase.Transform[] = typed ? ["typescript", "imports"] : ["imports"];
  return transform(source, { transforms, disableESTransforms: true }).code;
}

/** In TypeScript, sucrase blames an arrow for any mistake in its body; parsing the body alone finds the real one. */
function innermost(error: ParseError, source: string): ParseError {
  const arrow = /^(:[^;=\n]*)?=>/.exec(source.slice(error.pos));
  if (error.pos === undefined || !arrow) return error;
  const bodyAt = error.pos + arrow[0].length;
  const body = `${source.slice(0, bodyAt).replace(/[^\n]/g, "")}${source.slice(bodyAt)}`;
  try {
    transpile(body, true);
    return error;
  } catch (inner) {
    return innermost(inner as ParseError, body);
  }
}

function toCommonJs(file: string, text: string): string {
  if (extname(file) === ".json") return `exports.__esModule = true; exports.default = ${toJson(file, text)};`;
  const [source, typed] = [text.replace(/^#!.*/, ""), /\.m?ts$/i.test(file)];
  try {
    return transpile(source, typed);
  } catch (error) {
    const { message, loc } = typed ? innermost(error as ParseError, source) : (error as ParseError);
    const line = loc && source.split("\n")[loc.line - 1];
    const cause = message.replace(/ \(\d+:\d+\)$/, "").replace(/^./, (first) => first.toLowerCase());
    const remedy = line && /[“”„‘’]/.test(line) ? "Use straight quotes in place of the typographic ones." : undefined;
    throw new Fault("syntax", `syntax error: ${cause}`, { file, line: loc?.line ?? null, text: line, remedy });
  }
}

const toJson = (file: string, source: string): string => JSON.stringify(parseJson(file, source));

export function parseJson(file: string, source: string): unknown {
  try {
    return JSON.parse(source);
  } catch (error) {
    const { message } = error as Error;
    const offset = Number(/position (\d+)/.exec(message)?.[1] ?? Number.NaN);
    const line = Number.isNaN(offset) ? null : source.slice(0, offset).split("\n").length;
    const remedy = "JSON has double quotes, no comments, and no comma after the last entry.";
    throw new Fault("syntax", `not valid JSON: ${message.replace(/ in JSON at.*|, ".*/s, "")}`, { file, line, remedy });
  }
}

function isInside(dir: string, path: string): boolean {
  const rest = relative(dir, path);
  return rest !== ".." && !rest.startsWith(`..${sep}`) && !isAbsolute(rest);
}

export function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The files that an import of `path` may mean. */
export function candidates(path: string): string[] {
  const named = [...SCRIPT_EXTENSIONS, ".json"].includes(extname(path).toLowerCase());
  if (named) return [path, path.replace(/js$/, "ts")];
  return [path, join(path, "index")].flatMap((stem) => SCRIPT_EXTENSIONS.map((extension) => stem + extension));
}

/** The script that `specifier` names from `dir`. Links are followed before it is checked to lie under `root`. */
export function locate(specifier: string, dir: string, root: string): string {
  const refuse = (cause: string, remedy: string) =>
    new Fault("import", `cannot import "${specifier}": ${cause}`, { remedy });
  if (!/^\.\.?(\/|$)/.test(specifier)) {
    const remedy = `Import files by a relative path, such as "./lib/rack.ts". Use m.files or m.storage to keep data.`;
    throw refuse("the sandbox has no Node modules or packages", remedy);
  }
  const outside = () => refuse("it is outside the profile's folders of code", "Copy the file into macros/lib.");
  const path = resolve(dir, specifier);
  if (!isInside(root, path)) throw outside();
  const file = candidates(path).find(isFile);
  if (!file) throw refuse("there is no such script", "Check the path, which starts from the file that imports it.");
  const [real, realRoot] = [realpathSync(file), realpathSync(root)];
  if (!isInside(realRoot, real) || isInside(join(realRoot, "state"), real)) throw outside();
  return file;
}

export function readCode(file: string): string {
  const text = readText(file);
  if (text === null) throw new Fault("unreadable", "the file is gone, or is a link to nothing", { file });
  return text;
}

function readModule(file: string): Module {
  const source = readCode(file);
  let known = compiled.get(file);
  if (known?.source !== source) {
    known = { source, code: markThrows(toCommonJs(file, source)) };
    compiled.set(file, known);
  }
  return { file, ...known, imports: {} };
}

/** Compiles `entry` and what it imports from under `root`. Throws a `Fault` if `entry` itself does not compile. */
export function compileProgram(entry: string, root: string): Program {
  const modules: Record<string, Module> = {};
  const add = (file: string): string => {
    const id = relative(root, file).replaceAll(sep, "/");
    if (Object.hasOwn(modules, id)) return id;
    if (Object.keys(modules).length >= MAX_MODULES) throw new Fault("import", `over ${MAX_MODULES} files are imported`);
    const module = readModule(file);
    modules[id] = module;
    for (const [, , specifier] of module.code.matchAll(REQUIRE)) {
      if (specifier !== "toolpost") module.imports[specifier] = attempt(specifier, dirname(file));
    }
    return id;
  };
  const attempt = (specifier: string, dir: string): string | Problem => {
    try {
      return add(locate(specifier, dir, root));
    } catch (error) {
      return problemOf(error);
    }
  };
  const id = add(entry);
  makeBlocking(Object.values(modules));
  return { entry: id, modules };
}
