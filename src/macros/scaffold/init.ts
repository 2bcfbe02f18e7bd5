import { appendFileSync, cpSync, existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { packagePath } from "../../package-root.ts";
import { ProfileFault } from "../../profile/fault.ts";
import { bundledProfiles, loadProfile } from "../../profile/load.ts";
import { didYouMean } from "../../values/nearest.ts";
import { exampleMacro, exampleTest } from "./example.ts";
import { writeTypes } from "./types.ts";

/** No dialect has a code of its own from here on. */
const FIRST_EXAMPLE = 180;

function refuseToOverwrite(dir: string, names: string[]): void {
  const taken = names.filter((name) => existsSync(join(dir, name)));
  if (taken.length === 0) return;
  const remedy = 'Give a new folder. To refresh the types of a profile, use "toolpost types".';
  throw new ProfileFault("exists", `"${dir}" already has ${taken.join(", ")}, so nothing was written`, { remedy });
}

function addExample(dir: string): string {
  const macros = join(dir, "macros");
  mkdirSync(macros, { recursive: true });
  const taken = readdirSync(macros).map((name) => name.toUpperCase().split(".")[0]);
  let number = FIRST_EXAMPLE;
  while (taken.includes(`M${number}`)) number++;
  const code = `M${number}`;
  writeFileSync(join(macros, `${code}.ts`), exampleMacro(code));
  writeFileSync(join(macros, `${code}.test.ts`), exampleTest(code));
  return code;
}

/** Makes a profile from a bundled one, and overwrites nothing. Returns the example macro's code. */
export function initProfile(dir: string, template: string): string {
  const templates = bundledProfiles();
  if (!templates.includes(template)) {
    const remedy = `${didYouMean(template, templates)} The templates are ${templates.join(", ")}.`;
    throw new ProfileFault("no-template", `there is no template "${template}"`, { remedy });
  }
  const source = packagePath("profiles", template);
  const names = readdirSync(source).filter((name) => name !== "state");
  refuseToOverwrite(dir, [...new Set([...names, "macros"])]);
  try {
    mkdirSync(dir, { recursive: true });
    for (const name of names) cpSync(join(source, name), join(dir, name), { recursive: true });
    appendFileSync(join(dir, ".gitignore"), `${existsSync(join(dir, ".gitignore")) ? "\n" : ""}state/\n`);
    writeTypes(loadProfile(resolve(dir)));
    return addExample(dir);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (!code) throw error;
    const remedy = "Give a folder that you may write to, and that is not a file.";
    throw new ProfileFault("unwritable", `cannot make a profile in "${dir}": ${code}`, { remedy });
  }
}
