// LinuxCNC's stand-alone interpreter, and its canonical calls as commands like ours.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { PLANE_AXES } from "../../src/values/axes.ts";
import { folderWith, TOOLS } from "./support.ts";

export const hasRs274 = !spawnSync("rs274", ["-h"], { timeout: 20_000 }).error;

/** It prints program coordinates, and each offset as it changes. */
class Canon {
  commands = [];
  unit = 1;
  feed = 0;
  plane = "XY";
  angle = 0;
  offsets = { work: Array(6).fill(0), shift: Array(6).fill(0), tool: Array(6).fill(0) };

  mm = (numbers) => numbers.slice(0, 6).map((value, axis) => (axis < 3 ? value * this.unit : value));

  machine(numbers) {
    const { work, shift, tool } = this.offsets;
    const [x, y, ...rest] = this.mm(numbers).map((value, axis) => value + shift[axis]);
    const [cos, sin] = [Math.cos(this.angle), Math.sin(this.angle)];
    return [
      ...[x * cos - y * sin, x * sin + y * cos, ...rest].map((value, axis) => value + work[axis] + tool[axis]),
      0,
      0,
      0,
    ];
  }

  arc([endA, endB, centerA, centerB, turns, across, ...rotary]) {
    const axes = PLANE_AXES[this.plane];
    const spread = (...values) => this.machine([...[0, 1, 2].map((axis) => values[axes.indexOf(axis)]), ...rotary]);
    const center = spread(centerA, centerB, across);
    return {
      type: "arc",
      to: spread(endA, endB, across),
      center: [center[axes[0]], center[axes[1]]],
      turns,
      feed: this.feed,
    };
  }

  take(name, text) {
    const numbers = text.split(/,? +/).map(Number);
    const calls = {
      USE_LENGTH_UNITS: () => (this.unit = text === "CANON_UNITS_MM" ? 1 : 25.4),
      SELECT_PLANE: () => (this.plane = text.slice(-2).replace("XZ", "ZX")),
      SET_FEED_RATE: () => (this.feed = numbers[0] * this.unit),
      SET_XY_ROTATION: () => (this.angle = (numbers[0] / 180) * Math.PI),
      SET_G5X_OFFSET: () => (this.offsets.work = this.mm(numbers.slice(1))),
      SET_G92_OFFSET: () => (this.offsets.shift = this.mm(numbers)),
      USE_TOOL_LENGTH_OFFSET: () => (this.offsets.tool = this.mm(numbers)),
      STRAIGHT_TRAVERSE: () => this.commands.push({ type: "rapid", to: this.machine(numbers) }),
      STRAIGHT_FEED: () => this.commands.push({ type: "feed", to: this.machine(numbers), feed: this.feed }),
      ARC_FEED: () => this.commands.push(this.arc(numbers)),
      DWELL: () => this.commands.push({ type: "dwell", seconds: numbers[0] }),
    };
    calls[name]?.();
  }
}

/** `error` is its complaint, if it has one. Its tool table is in inches. */
export function rs274(program) {
  const rows = Object.entries(TOOLS).map(
    ([n, tool]) => `T${n} P${n} Z${tool.length_mm / 25.4} D${tool.diameter_mm / 25.4}\n`,
  );
  const dir = folderWith({ "job.ngc": program, "tools.tbl": rows.join("") });
  const options = { cwd: dir, env: { ...process.env, HOME: dir }, encoding: "utf8", timeout: 20_000 };
  const { status, stderr } = spawnSync(
    "rs274",
    ["-g", "-t", "tools.tbl", "-v", "job.var", "job.ngc", "canon"],
    options,
  );
  const canon = new Canon();
  for (const line of readFileSync(join(dir, "canon"), "utf8").split("\n")) {
    const open = line.indexOf("(");
    canon.take(line.slice(0, open).split(" ").at(-1), line.slice(open + 1, -1));
  }
  return { commands: canon.commands, error: status === 0 ? null : stderr };
}
