// QuickJS asks whether to stop only between a script's own steps, and one built-in can run for hours. The build that
// the sandbox loads asks from inside its built-ins too.
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { meterWasm } from "../meter-wasm.js";

const PACKAGE = "@jitl/quickjs-wasmfile-release-sync";
/** About a millisecond of work. */
const FUEL = 500_000;

export default function () {
  const path = (name) => createRequire(import.meta.url).resolve(`${PACKAGE}/${name}`);
  const glue = readFileSync(path("emscripten-module"), "utf8");
  const [, poll] = /(\w+):function\(\w+\)\{return \w+\.callbacks\.shouldInterrupt\(/.exec(glue) ?? [];
  mkdirSync("dist", { recursive: true });
  writeFileSync("dist/quickjs.wasm", meterWasm(readFileSync(path("wasm")), poll, FUEL));
  copyFileSync(path("package.json").replace(/package\.json$/, "LICENSE"), "dist/quickjs.licence.txt");
}
