// Makes the fixtures of a release, by running that release:
//
//     node test/released/record.js PATH/bin/toolpost.js NAME
//
// Each file goes into test/released/NAME byte for byte, but for the folder's own path. The ending .txt keeps the
// formatter and the compiler off them. A folder that has been committed is never changed.
import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { serve } from "./serve.js";

const bin = resolve(process.argv[2]);
const target = fileURLToPath(new URL(process.argv[3], import.meta.url));
const root = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "toolpost-record-")));

function toolpost(args, status = 0) {
  const result = spawnSync(process.execPath, [bin, ...args.split(" ")], { cwd: root, encoding: "utf8" });
  if (result.status !== status) throw new Error(`${args}\n${result.stdout}${result.stderr}`);
}

function append(path, text) {
  fs.mkdirSync(dirname(join(root, path)), { recursive: true });
  fs.appendFileSync(join(root, path), text);
}

/** Keeps only the template's TOML files and its tool change. */
function init(name, template) {
  toolpost(`init ${name} --template ${template}`);
  for (const path of fs.readdirSync(join(root, name), { recursive: true })) {
    if (!/\.toml$|^macros(\/M6\.ts)?$/.test(path)) fs.rmSync(join(root, name, path), { recursive: true, force: true });
  }
}

function run(profile, program, flags = "", status = 0) {
  fs.writeFileSync(join(root, "once.nc"), `${program}\n`);
  toolpost(`run once.nc --profile ${profile}${flags && ` ${flags}`}`, status);
}

const SHOP_SETTINGS = `
[outputs.lamp]
number = 2
on_hold = "off"

[analog_inputs.heat]
number = 1
max = 150

[analog_outputs.fan]
number = 1
on_stop = "keep"

[spindle]
max_rpm = 12000
pulleys = [{ max_rpm = 12000 }, { max_rpm = 3000, ratio = 0.25, reversed = true }]

[sandbox]
memory_mb = 32

[dialects.uccnc]
reset_rotation = false

[screen]
language = "de"
buttons = [{ label = { en = "Park", de = "Parken" }, run = "G28", key = "F2" }]
hotkeys = { "Ctrl+1" = "M150" }

[plugins.tally]
grant = ["outputs"]
step = 5
`;

const SHOP_TOOLS = `
[tools.4]
name = "Fräser \\"old\\""
length_mm = 40
diameter_mm = 3

[tools.5]
length_mm = 50
diameter_mm = 0.8
pocket = 7
offset = { X = 1.5 }
wear = { X = -0.01, Z = 0.02 }
orientation = 2
front_angle = 95
back_angle = 30
life_s = 3600
used_s = 120
sister = 4
data = { insert = "CNMG", edges = 4, coated = true }
`;

const SHOP_WORLD = `
[start]
position = { Z = 20 }

[[solid]]
name = "the plate"
box = [[90, 40, -30], [130, 80, -10]]
bore = [{ center = [125, 75], diameter_mm = 4 }]

[[zone]]
input = "probe"
min = { X = 2000 }

[[event]]
at_s = 86400
override = { feed = 3 }

[analog_inputs.heat]
value = 21
output = "fan"

[tools.5]
ball = true

[modbus.scale.holding]
7 = 250
`;

const MANIFEST = `{
  "name": "tally",
  "version": "1.0.0",
  "api": 1,
  "main": "index.ts",
  "permissions": ["outputs"],
  "requires": ["probe"],
  "tick": "tick.ts",
  "shared": { "seen": 0 },
  "settings": {
    "lamp": { "type": "output", "default": "lamp" },
    "step": { "type": "integer", "min": 1 }
  }
}
`;

const PLUGIN = `import type { Host, Machine, OutputName } from "toolpost";

export default function (host: Host<{ lamp: OutputName; step: number }>, m: Machine): void {
  const panel = host.panel({ id: "tally", title: "Tally", controls: [{ type: "readout", id: "count", label: "Count" }] });
  panel.set({ count: m.storage.get<number>("count") ?? 0 });
  host.hooks.code.for("M150").tap("tally", (m) => {
    const count = (m.storage.get<number>("count") ?? 0) + host.settings.step;
    m.storage.set("count", count);
    m.storage.set("last", { parts: ["Würfel", 2.5, null], good: true });
    m.files.append("tally.csv", count + "\\n");
    m.output(host.settings.lamp, true);
    m.message("tally " + m.files.read("tally.csv")?.trim().split("\\n").join(" "));
    panel.set({ count });
  });
}
`;

const MEASURE = `export default function (m) {
  m.tools.set(3, { length_mm: 31.25, wear: { Z: -0.05 }, used_s: 90, data: { batch: "B7", checked: true } });
  m.storage.set("owner", "Zofia");
}
`;

/** It counts from where it began, probes, and is stopped in the dwell. */
const JOB = `G21 G56 G43
G91 G0 Y4
G90 G53 G0 X100
G91 G38.2 Z-40 F1200
G0 Z5
#4010 = #5063
S900 M3
G1 X3 F1200
G4 P[#4011]
G1 Y2
G90 G1 Z[#4010 + 1]
M5
M2
`;

async function recordShop() {
  init("shop", "mill");
  append("shop/profile.toml", SHOP_SETTINGS);
  append("shop/tools.toml", SHOP_TOOLS);
  append("shop/world.toml", SHOP_WORLD);
  append("shop/plugins/tally/plugin.json", MANIFEST);
  append("shop/plugins/tally/index.ts", PLUGIN);
  append("shop/plugins/tally/tick.ts", "export default function (tick) {\n  tick.shared.seen = 1;\n}\n");
  append("shop/macros/M101.js", MEASURE);
  append("shop/jobs/plate.nc", JOB);
  append("shop/jobs/short.nc", "M8\nG1 X1 F600\nM9\nM2\n");
  run("shop", "_Batch = 12", "--dialect readable");
  run("shop", "G0 X7 Y8 Z9\nG12 B3\nM2", "--dialect profi-d4");
  run("shop", "G10.2 L2 X40\nM30", "--dialect motus");
  run("shop", "G68 A0 B0 R90\nM30", "--dialect uccnc");
  run("shop", "M101\nM150\n#4000 = -1.5\n#4011 = 30\n#31 = 9\nG10 L1 P2 Z12.75\nM2");

  const { command, state, close } = await serve(bin, join(root, "shop"));
  const start = async (name) => {
    await command("load", { name });
    await state(({ job }) => job.rehearsal.state === "done");
    await command("start");
  };
  try {
    await command("changeTool", { number: 2 });
    await start("short.nc");
    await state(({ task, statistics }) => !task && statistics.jobsFinished === 1);
    await command("setTool", { number: 9, tool: { name: "Reamer", length_mm: 66, diameter_mm: 8, pocket: 1 } });
    await command("removeTool", { number: 1 });
    await command("setOffset", { system: 1, origin: { X: 10, Y: 20, Z: -5 }, rotationDeg: 30 });
    await command("setOffset", { system: 2, origin: { X: 100, Y: 50, Z: -2 } });
    await command("setOffset", { system: 8, origin: { X: -59.3 }, rotationDeg: -0.125 });
    await command("setReference", { which: "shift", position: { X: 0.5, Y: -0.25 } });
    await command("setReference", { which: "g28", position: { X: 28, Z: 30 } });
    await command("setReference", { which: "g30", position: { Y: -30 } });
    await command("estop");
    await state(({ status }) => status.activity.kind === "alarm");
    await command("reset");
    for (const text of ["G53 G0 X60 Y50 Z20", "M150"]) await command("mdi", { text });
    await start("plate.nc");
    await state(({ status }) => status.line === 9);
    await command("stop");
    await state(({ task, interrupted }) => !task && interrupted);
    await command("lock", { pin: "2580" });
  } finally {
    await close();
  }
}

/** A LinuxCNC lathe, whose tool is unknown after a change that was stopped. */
function recordImported() {
  const axis = (name, joint) =>
    `[AXIS_${name}]\nMIN_LIMIT = -200\nMAX_LIMIT = 200\nMAX_VELOCITY = 50\nMAX_ACCELERATION = 500\n[JOINT_${joint}]\nSCALE = 800\n`;
  append(
    "lathe.ini",
    `[EMC]\nMACHINE = Lathe\n[TRAJ]\nCOORDINATES = X Z\nLINEAR_UNITS = mm\n${axis("X", 0)}${axis("Z", 1)}`,
  );
  append("tool.tbl", "T1 P1 X2.5 Z-7 D0.8 I95 J155 Q2 ;turning\nT2 P2 Z14 D6 ;drill\n");
  append("lathe.var", "31\t4.5\n5210\t0\n5211\t3\n5220\t2\n5241\t-12\n5243\t-80\n");
  toolpost("import lathe.ini tool.tbl lathe.var --profile imported");
  append("imported/macros/M6.js", 'export default function (m) {\n  m.fail("the turret is stuck");\n}\n');
  run("imported", "T2 M6\nM2", "", 1);
}

const DEVICES = `
[outputs.clamp]

[modbus.vfd]
port = "/dev/ttyUSB1"
baud = 19200
parity = "even"
vfd = { preset = "huanyang" }

[modbus.relays]
port = "tcp://localhost:5020"
unit = 2
outputs = { clamp = { address = 3, invert = true } }

[pendant]
axes = ["X", "Y", "Z"]
override_step = 0.05
`;

try {
  await recordShop();
  recordImported();
  for (const template of ["grbl", "klipper-router", "five-axis", "plasma", "router-atc"]) init(template, template);
  append("grbl/profile.toml", DEVICES);
  fs.mkdirSync(target);
  for (const path of fs.readdirSync(root, { recursive: true })) {
    if (dirname(path) === "." || path.startsWith("home") || !fs.statSync(join(root, path)).isFile()) continue;
    fs.mkdirSync(dirname(join(target, path)), { recursive: true });
    fs.writeFileSync(join(target, `${path}.txt`), fs.readFileSync(join(root, path), "utf8").replaceAll(root, "<root>"));
  }
} finally {
  fs.rmSync(root, { recursive: true, force: true });
}
