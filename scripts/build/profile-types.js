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
const NOTE = /^ *\/\/.*\n/gm;

const read = (name) => readFileSync(`src/${name}.ts`, "utf8").replace(NOTE, "");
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
  const api = API.map((name) => read(name).replace(IMPORT, "")).join("");
  const testing = read("macros/api/testing").replace(IMPORT, 'import type $1 from "toolpost";\n') + TESTING;
  const parts = [block('declare module "toolpost"', api), block('declare module "toolpost/testing"', testing), CONSOLE];
  mkdirSync("dist", { recursive: true });
  writeFileSync("dist/profile-types.d.ts", parts.join("\n"));
};
