// QuickJS asks whether to stop only between a script's own steps, and one built-in can run for hours. The build that
// the sandbox loads asks from inside its built-ins too.
import { copyFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { meterWasm } from "../meter-wasm.js";

const PACKAGE = "@jitl/quickjs-wasmfile-release-sync";
/** About a millisecond of work. */
const FUEL = 500_000;

const manifestAt = (path) => JSON.parse(readFileSync(path, "utf8"));

/**
 * The .wasm is frozen into dist/, but its JavaScript is installed on the user's computer, and the two fit only within
 * one version. So each QuickJS package must be asked for at exactly the version of the .wasm, by us and by each other.
 */
export function checkPins(manifest, version, from = import.meta.url) {
  for (const [name, wanted] of Object.entries(manifest.dependencies ?? {})) {
    if (!name.includes("quickjs")) continue;
    // Not every package exports its package.json, so it is looked for where Node looks.
    const folders = createRequire(from).resolve.paths(name);
    const path = folders.map((folder) => join(folder, name, "package.json")).find(existsSync);
    const installed = manifestAt(path);
    if (wanted !== version || installed.version !== version) {
      const found = `${manifest.name} asks for ${name} ${wanted} and has ${installed.version}`;
      throw new Error(`${found}, but QuickJS's .wasm is ${version}. Pin all its packages to one exact version.`);
    }
    checkPins(installed, version, path);
  }
}

export default function () {
  const path = (name) => createRequire(import.meta.url).resolve(`${PACKAGE}/${name}`);
  checkPins(manifestAt("package.json"), manifestAt(path("package.json")).version);
  const glue = readFileSync(path("emscripten-module"), "utf8");
  const [, poll] = /(\w+):function\(\w+\)\{return \w+\.callbacks\.shouldInterrupt\(/.exec(glue) ?? [];
  mkdirSync("dist", { recursive: true });
  writeFileSync("dist/quickjs.wasm", meterWasm(readFileSync(path("wasm")), poll, FUEL));
  copyFileSync(path("package.json").replace(/package\.json$/, "LICENSE"), "dist/quickjs.licence.txt");
}
