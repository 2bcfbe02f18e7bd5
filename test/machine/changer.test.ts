import { describe, expect, it } from "vitest";
import { startState } from "../../src/kernel/state.ts";
import { Changer } from "../../src/simulator/index.ts";
import { bench } from "./support.ts";

const rack = (fork = "") => `[changer]\npresent_input = "sensor"\nspindle_tool = 2\n
[[changer.pocket]]\nat = [50, 0, -80]\n${fork}\n[[changer.pocket]]\nat = [90, 0, -80]\ntool = 3\n${fork}\n`;
const FORK = "fork = [0, 40]";

/** Steps are points to go to, or outputs to switch, or seconds to wait. */
function perform(world, steps, options = {}) {
  const b = bench({ world, ...options });
  const failure = b.job(() => {
    for (const step of steps) {
      if (typeof step === "function") step(b);
      else if (typeof step === "number") b.dwell(step);
      else if (typeof step === "string") b.output(step.replace("!", ""), !step.startsWith("!"));
      else b.rapid(step, { blend: -1 });
    }
  });
  expect(failure).toBeNull();
  const trouble = b.world.collisions.map(({ message }) => message);
  return { inSpindle: b.world.tools.inSpindle.number, pockets: b.world.part(Changer).tools, trouble, b };
}

describe("a rack", () => {
  const dropIn = [{ X: 50 }, { Z: -80 }, "drawbar", { Z: 0 }, { X: 90 }, { Z: -80 }, "!drawbar", { Z: 0 }];

  it.each(["rehearse", "check"])("takes one tool and gives another, in %s", (mode) => {
    const { b, ...result } = perform(rack(), dropIn, { mode });
    expect(result).toEqual({ inSpindle: 3, pockets: [2, 0], trouble: [] });
    expect(b.machine.status().inputs.sensor).toBe(true);
  });

  it("with forks is entered and left from the side", () => {
    const steps = [
      { X: 50, Y: 40 },
      { Z: -80 },
      { Y: 0 },
      "drawbar",
      { Z: 0 },
      { X: 90 },
      { Z: -80 },
      "!drawbar",
      { Y: 40 },
      { Z: 0 },
    ];
    expect(perform(rack(FORK), steps)).toMatchObject({ inSpindle: 3, pockets: [2, 0], trouble: [] });
    expect(perform(rack(FORK), dropIn).trouble).toEqual([
      "tool 2 hit the fork of pocket 1",
      "tool 3 hit the fork of pocket 2",
    ]);
  });

  it.each([
    [["drawbar"], "tool 2 was dropped"],
    [[{ X: 90 }, { Z: -80 }], "tool 2 hit tool 3 in pocket 2"],
    [[{ X: 52 }, { Z: -80 }], "tool 2 hit the rim of pocket 1"],
    [[{ X: 50 }, { Z: -82 }], "the spindle went too far down into pocket 1"],
    [[{ X: 50 }, { Z: -80 }, "drawbar", { X: 55 }], "the spindle hit tool 2 in pocket 1 from the side"],
    [[...dropIn.slice(0, 5), "!drawbar", { Z: -80 }], "the spindle met tool 3 in pocket 2 with the drawbar closed"],
    [[(b) => b.spindle("cw", 100), "drawbar"], "the drawbar opened while the spindle was turning"],
  ])("notes what goes wrong: %#", (steps, message) => {
    expect(perform(rack(), steps).trouble[0]).toBe(message);
  });
});

describe("a carousel", () => {
  const profile = "[outputs.turn]\n[outputs.back]\n[outputs.arm]\n[inputs.count]\n[inputs.first]";
  const world = `[changer]\nspindle_tool = 1\n[changer.carousel]\nat = [0, 0, -50]\ntools = [0, 2, 0, 3]\nforward_output = "turn"
reverse_output = "back"\narm_output = "arm"\narm_in_input = "sensor"\ncount_input = "count"\nhome_input = "first"`;
  const until = (name, until) => (b) => expect(b.wait({ type: "input", name, until, timeoutS: 3 })).toBe(true);
  const putAway = [{ Z: -50 }, "arm", until("sensor", "on"), "drawbar"];

  it("turns either way, counting its pockets", () => {
    const fetch = [{ Z: 0 }, "back", until("count", "rise"), "!back", { Z: -50 }, "!drawbar", "!arm", 1, { Z: 0 }];
    const { b, ...result } = perform(world, [...putAway, ...fetch], { profile });
    expect(result).toEqual({ inSpindle: 3, pockets: [1, 2, 0, 0], trouble: [] });
    expect(b.machine.status().inputs).toMatchObject({ count: true, first: false });
  });

  it("must not turn, nor swing away, with the spindle down in it", () => {
    expect(perform(world, [...putAway, "turn", 1], { profile }).trouble[0]).toMatch(
      /carousel turned with the spindle down/,
    );
    expect(perform(world, [...putAway, "!arm", 1], { profile }).trouble[0]).toMatch(
      /arm drove tool 1 against the spindle/,
    );
  });

  it("that turns for ever cannot hang a rehearsal", () => {
    const b = bench({ world, profile });
    const stop = b.job(() => {
      b.output("turn", true);
      b.wait({ type: "input", name: "clamped", until: "on", timeoutS: null });
    });
    expect(stop.code).toBe("never-ends");
  });
});

describe("the tool that the control starts with", () => {
  it.each([
    ["a rack", "pocket = [{ at = [100, 0, -50], tool = 1 }, { at = [200, 0, -50], tool = 2 }]"],
    ["a carousel", 'carousel = { at = [100, 0, -50], tools = [1, 2], forward_output = "lamp" }'],
  ])("is in the spindle, and not in %s as well", (_, holder) => {
    const state = startState({});
    state.tool = { ...state.tool, current: 2 };
    const { world } = bench({ world: `[changer]\n${holder}`, state });
    expect([world.tools.inSpindle.number, world.part(Changer).tools]).toEqual([2, [1, 0]]);
  });
});
