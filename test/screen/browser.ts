import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

const onPath = ["chromium", "chromium-browser", "google-chrome"].flatMap((name) =>
  (process.env.PATH ?? "").split(delimiter).map((dir) => join(dir, name)),
);

export const CHROMIUM = [...onPath, chromium.executablePath()].find((path) => existsSync(path));

export const launch = (args: string[] = []) => chromium.launch({ executablePath: CHROMIUM, args });
