// The operator screen: everything it needs is in dist/ui, so it works with no internet.
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

export const slow = true;

const macroApiSource = () =>
  readdirSync("src/macros/api")
    .map((name) => readFileSync(`src/macros/api/${name}`, "utf8"))
    .join("\n");

/** The licence of each library that ended up in the bundle. */
function licences(inputs) {
  const folders = inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
  return [...new Set(folders)].sort().map((folder) => {
    const { name, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
    const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
    return `${name}\n\n${file ? readFileSync(`${folder}/${file}`, "utf8") : license}`;
  });
}

export default async () => {
  rmSync("dist/ui", { recursive: true, force: true });
  const { metafile } = await build({
    entryPoints: [
      "src/ui/main.tsx",
      "src/ui/index.html",
      "src/ui/icon.svg",
      { in: "src/ui/styles/index.css", out: "main" },
    ],
    outdir: "dist/ui",
    outbase: "src/ui",
    loader: { ".html": "copy", ".svg": "copy", ".woff2": "file" },
    define: { MACRO_API_SOURCE: JSON.stringify(macroApiSource()) },
    bundle: true,
    splitting: true,
    minify: true,
    format: "esm",
    target: ["chrome111", "firefox115", "safari16.4"],
    legalComments: "none",
    metafile: true,
    logLevel: "warning",
  });
  const used = Object.keys(metafile.inputs).filter((path) => existsSync(path));
  writeFileSync("dist/ui/licences.txt", licences(used).join(`\n\n${"-".repeat(80)}\n\n`));
};
