// One bundle per entry point. Node starts far sooner on a few small files than on hundreds, so the libraries that every
// command loads go in as well.
import { readdirSync, readFileSync } from "node:fs";
import { build } from "esbuild";
import { writeLicences } from "../licences.js";

const INLINED = ["commander", "fastest-levenshtein", "smol-toml", "tapable", "zod"];

const COMMON = {
  bundle: true,
  platform: "node",
  target: "node20.19",
  minifyWhitespace: true,
  lineLimit: 200,
  metafile: true,
  logLevel: "warning",
};

const typescriptIn = (dir) =>
  readdirSync(dir)
    .filter((name) => name.endsWith(".ts"))
    .map((name) => ({ in: `${dir}/${name}`, out: name.slice(0, -3) }));

export default async function () {
  const { dependencies, optionalDependencies } = JSON.parse(readFileSync("package.json", "utf8"));
  const installed = [...Object.keys({ ...dependencies, ...optionalDependencies }), "vitest"];
  const results = await Promise.all([
    build({
      ...COMMON,
      entryPoints: [...typescriptIn("src/entries"), ...typescriptIn("src").filter(({ out }) => out !== "package-root")],
      outdir: "dist",
      chunkNames: "chunks/[name]-[hash]",
      format: "esm",
      splitting: true,
      external: installed.filter((name) => !INLINED.includes(name)),
      // The CommonJS libraries among them require Node's own modules.
      banner: {
        js: 'import { createRequire as __requireFrom } from "node:module"; const require = __requireFrom(import.meta.url);',
      },
    }),
    // The macro compiler is loaded on demand, and synchronously.
    build({
      ...COMMON,
      stdin: { contents: 'export { transform } from "sucrase";', resolveDir: "." },
      outfile: "dist/sucrase.cjs",
      format: "cjs",
      minify: true,
    }),
  ]);
  writeLicences("dist/licences.txt", results);
}
