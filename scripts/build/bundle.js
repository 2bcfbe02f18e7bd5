// One bundle per entry point. Node starts far sooner on a few files than on hundreds.
import { readdirSync } from "node:fs";
import { build } from "esbuild";

const typescriptIn = (dir) =>
  readdirSync(dir)
    .filter((name) => name.endsWith(".ts"))
    .map((name) => ({ in: `${dir}/${name}`, out: name.slice(0, -3) }));

export default () =>
  build({
    entryPoints: [...typescriptIn("src/entries"), ...typescriptIn("src").filter(({ out }) => out !== "package-root")],
    outdir: "dist",
    chunkNames: "chunks/[name]-[hash]",
    bundle: true,
    splitting: true,
    packages: "external",
    platform: "node",
    format: "esm",
    target: "node20.19",
    logLevel: "warning",
  });
