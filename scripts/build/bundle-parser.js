// The parser that rewrites async functions. Few scripts need it, so it is loaded on demand, and synchronously.
import { build } from "esbuild";
import { writeLicences } from "../licences.js";

export default async function () {
  const result = await build({
    stdin: { contents: 'export { parse } from "acorn";', resolveDir: "." },
    outfile: "dist/acorn.cjs",
    bundle: true,
    platform: "node",
    minify: true,
    metafile: true,
  });
  writeLicences("dist/acorn.licence.txt", [result]);
}
