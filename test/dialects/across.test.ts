// What must hold in a dialect whatever its own codes are.

import { parse } from "smol-toml";
import { describe, expect, test } from "vitest";
import { checkProfile } from "../../src/profile/load.ts";
import { profileToml, rehearse } from "../support/index.ts";
import { dialectRig } from "./support.ts";

const machineSettings = checkProfile("", { settings: parse(profileToml()), tools: {}, world: {} }).settings;

describe.each(["ax8", "profi-d4", "profi-d5", "readable", "piko", "motus"])("%s", (dialect) => {
  const feed = dialect === "readable" ? "F10" : "F600";
  const job = (...lines) => ["%", ...[...lines, "M30"].map((line) => `N1 ${line}`)].join("\r\n");

  test("a macro gets every word, and leaves the caller's modes alone", async () => {
    const files = {
      "macros/M150.js": `export default (m, w) => { m.message([w.T, w.H, w.D, w.L].join()); m.gcode("G20 G0 Y1"); };`,
    };
    const program = job(`G91 G1 X2 ${feed}`, "M150 T2 H3 D4 L5", "X2");
    expect(await rehearse({ dialect, program, files })).toMatchObject({
      error: null,
      messages: ["2,3,4,5"],
      path: ["feed X2 F600", "rapid Y25.4", "feed X4 F600"],
    });
  });

  test("the tool changer does M6, and the length applies as the dialect has it", async () => {
    const toml = '[plugins.toolchanger]\ngrant = ["motion", "outputs"]';
    const { error, tool, position } = await rehearse({ dialect, toml, program: job("M6 T2", "G0 Z-30") });
    expect([error, tool, position.Z]).toEqual([null, 2, dialect === "readable" ? -30 : -10]);
  });

  test("after a failed change, a typed M61 lets it cut again", async () => {
    const machine = await dialectRig(dialect, { machineSettings });
    machine.interpreter.claim({ code: "M6", owner: "broken", rank: "changer", run() {} });
    expect(machine.run(job("M6 T2")).error.code).toBe("tool-change");
    expect(machine.run(job(`G1 X3 ${feed}`)).error.code).toBe("tool-unknown");
    machine.interpreter.restart();
    machine.interpreter.runMdi("M61 Q1");
    expect(machine.run(job(`G1 X3 ${feed}`))).toMatchObject({ error: null, path: "feed X3" });
  });
});
