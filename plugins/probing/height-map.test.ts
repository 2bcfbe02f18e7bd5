import { assert, test, virtualMachine } from "toolpost/testing";

const surface = (x: number, y: number) => -20 + 0.004 * y + 0.2 * Math.sin((2 * Math.PI * x) / 200);
const board = {
  world: {
    solid: [
      {
        box: [
          [-100, -100, -30],
          [100, 100, -20],
        ],
        slope: [0, 0.004],
        warp: [{ amplitude_mm: 0.2, length_mm: 200 }],
        stock: true,
      },
    ],
  },
  settings: { plugins: { probing: { height_map: {} } } },
};
const PROBE = "G21 G10 L2 P1 X5 Z-20 R30\nG0 X0 Y0 Z1\nG165 P9860 X40 Y30\n";

test("lines and arcs follow the surface, under rotation and after a restart", async () => {
  const probed = await virtualMachine(board);
  probed.run(PROBE);
  const vm = await probed.restart();
  const { trace } = vm.run("G21 S9000 M3\nG0 X2 Y15 Z1\nG1 Z-0.1 F600\nX38\nG3 X14 Y15 I-12\nM5");
  const cuts = trace.flatMap((step) => (step.type === "feed" ? [step.to] : []));
  assert.ok(cuts.length > 70);
  for (const { X, Y, Z } of cuts) assert.near(Z, surface(X, Y) - 0.1);
});

test("a cut outside the map is refused until the map is off", async () => {
  const vm = await virtualMachine(board);
  vm.run(PROBE);
  vm.fails("G1 X60 F600", "leaves the height map");
  assert.near(vm.run("G165 P9862\nG1 X60 Z2 F600").position, { Z: -18 });
});

test("touching off again anywhere on the map changes nothing", async () => {
  const vm = await virtualMachine(board);
  vm.run(`${PROBE}G0 X33 Y21\nG165 P9811 Z0 S1`);
  assert.near(vm.offset("G54").origin, { Z: -20 });
});

test("the points are exported in work coordinates", async () => {
  const vm = await virtualMachine(board);
  vm.run(`${PROBE}G165 P9863`);
  const rows = (vm.file("points.csv", "probing") ?? "").trim().split("\n");
  assert.equal(rows.length, 1 + 5 * 4);
  assert.near(Number(rows[1].split(",")[2]), surface(5, 0) + 20);
  assert.match(vm.file("points.ply", "probing") ?? "", "element vertex 20");
});
