import { execFileSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { packagePath } from "../../src/package-root.ts";
import { folder } from "../support/index.ts";

/** As on a machine with no compiler, where the optional isolated-vm cannot be built. */
const env = { ...process.env, CC: "false", CXX: "false", npm_config_prefer_offline: "true" };
const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, env, encoding: "utf8", stdio: "pipe" });

function install(spec) {
  const dir = folder({ "package.json": '{ "type": "module" }' });
  run(dir, "npm", "install", spec);
  const toolpost = (...args) => run(dir, join(dir, "node_modules/.bin/toolpost"), ...args);
  return { dir, toolpost, root: join(dir, "node_modules/toolpost") };
}

const REPORT_BYTECODE = `
  const vm = require("node:vm");
  vm.Script = class extends vm.Script {
    constructor(source, options) {
      super(source, options);
      console.log("bytecode rejected:", this.cachedDataRejected);
    }
  };`;

test("from the packed tarball, every template passes its own tests and rehearses its jobs", () => {
  const packed = folder();
  run(packagePath(), "npm", "pack", "--pack-destination", packed);
  const { dir, toolpost, root } = install(join(packed, readdirSync(packed)[0]));
  const job = JSON.parse(toolpost("run", join(root, "profiles/mill/jobs/demo.nc"), "--json"));
  expect(job).toMatchObject({ ok: true, tools: [1, 2, 3] });
  folder({ "report.cjs": REPORT_BYTECODE, "job.nc": "G0 X1\nM2\n" }, dir);
  const reported = run(dir, "node", "-r", "./report.cjs", join(root, "bin/toolpost.js"), "check", "job.nc");
  expect(reported.match(/(?<=bytecode rejected: )\w+/g)).toEqual(["false", "false"]);
  for (const template of readdirSync(join(root, "profiles"))) {
    toolpost("init", template, "--template", template);
    toolpost("test", template);
    const jobs = join(dir, template, "jobs");
    for (const name of existsSync(jobs) ? readdirSync(jobs) : []) {
      const result = JSON.parse(toolpost("rehearse", join(jobs, name), "--profile", template, "--json"));
      expect(result.error, `${template}: ${name}`).toBeNull();
    }
  }
  const exported = run(
    dir,
    "node",
    "-e",
    'import("toolpost/testing").then((kit) => console.log(Object.keys(kit).length))',
  );
  expect(Number(exported)).toBeGreaterThan(0);
  expect(existsSync(join(root, "dist/types/index.d.ts"))).toBe(true);
});

test("from a git URL, it runs a job in virtual time and on a live machine", () => {
  const { dir, toolpost } = install(`git+${pathToFileURL(packagePath())}`);
  folder({ "job.nc": "G21 T1 M6\nG1 X2 F1200\nM2\n" }, dir);
  for (const flags of [[], ["--realtime"]]) {
    expect(JSON.parse(toolpost("run", "job.nc", "--json", ...flags))).toMatchObject({
      ok: true,
      tool: 1,
      position: { X: 2 },
    });
  }
});
