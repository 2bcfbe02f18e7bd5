// Joins the public types into the one file that `toolpost init` puts in a profile, so that it needs nothing installed.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";

const API = [
  "hooks/public",
  "macros/api/values",
  "hooks/panel",
  "macros/api/machine",
  "macros/api/host",
  "macros/api/generator",
];
const IMPORT = /^(?:import|export) type (\{[^}]*\}|\*) from .*\n/gm;
const TAKEN = /^export type \{ (\w+) \} from "\.\.\/\.\.\/(values\/.*)\.ts";\n/gm;
const NOTE = /^ *\/\/.*\n/gm;

const read = (name) => readFileSync(`src/${name}.ts`, "utf8").replace(NOTE, "");

/** The paragraph of a file that declares this type. */
function declarationOf(type, file) {
  const found = read(file)
    .split("\n\n")
    .find((text) => new RegExp(`^export (type|interface) ${type} `, "m").test(text));
  if (!found) throw new Error(`src/${file}.ts does not declare ${type}`);
  return `\n${found.trim()}\n`;
}

/** What `toolpost` exports, as one text that imports nothing. */
export const publicTypes = () =>
  API.map((name) =>
    read(name)
      .replace(TAKEN, (_, type, file) => declarationOf(type, file))
      .replace(IMPORT, ""),
  )
    .join("")
    .replace(/\n{3,}/g, "\n\n");

const block = (head, body) => `${head} {\n${body.trim().replace(/^(?=.)/gm, "  ")}\n}\n`;

const TESTING = `
export const test: Test;
export const virtualMachine: OpenMachine;
export const sweep: Sweep;
export const assert: Assert;`;

const CONSOLE = `/** Writes to the log, as \`m.log\` does. */
declare var console: Console;
interface Console {
${["log", "info", "debug", "warn", "error"].map((name) => `  ${name}(...values: unknown[]): void;`).join("\n")}
}
`;

export default () => {
  const api = publicTypes();
  const testing = read("macros/api/testing").replace(IMPORT, 'import type $1 from "toolpost";\n') + TESTING;
  const parts = [block('declare module "toolpost"', api), block('declare module "toolpost/testing"', testing), CONSOLE];
  mkdirSync("dist", { recursive: true });
  writeFileSync("dist/profile-types.d.ts", parts.join("\n"));
};
