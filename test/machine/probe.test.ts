import { describe, expect, it } from "vitest";
import { at, bench, strain } from "./support.ts";

const BLOCK = "[[solid]]\nbox = [[-50, -50, -60], [50, 50, -40]]\n";
const KLIPPER = { haltsAtTrip: true, queueS: 0.1 };

describe.each([
  ["rehearse", {}],
  ["check", { mode: "check" }],
  ["a board that halts by itself", { capabilities: KLIPPER }],
])("probing in %s", (_, options) => {
  it("latches the contact at the step, whatever the speed", () => {
    for (const feed of [200, 2000]) {
      const b = bench({ ...options, world: BLOCK });
      b.job(() => {
        b.rapid({ X: 1.2345, Z: -35 });
        const { contact } = b.probe({ Z: -55 }, feed);
        expect(contact[0]).toBe(1.2345);
        expect(contact[2]).toBeCloseTo(-40, 2.9);
      });
      expect(b.of("probe")[0].to.Z).toBeCloseTo(b.truth().Z, 2);
      expect(b.world.collisions).toEqual([]);
    }
  });

  it("tells a miss and a tripped input apart, and probes away", () => {
    const b = bench({ ...options, world: BLOCK });
    const stop = b.job(() => {
      expect(b.probe({ Z: -10 }, 2000)).toEqual({ outcome: "miss" });
      expect(b.position().Z).toBe(-10);
      b.probe({ Z: -55 }, 2000);
      expect(b.probe({ Z: -55 }, 2000)).toEqual({ outcome: "tripped" });
      expect(b.probe({ Z: 0 }, 100, { away: true }).contact[2]).toBeCloseTo(-40, 2);
      b.rapid({ Z: 0 });
    });
    expect([stop, b.truth().Z]).toEqual([null, 0]);
    expect(b.of("probe").map(({ contact }) => contact !== null)).toEqual([false, true, true]);
  });

  it("touches with the tool's length and diameter", () => {
    const b = bench({ ...options, world: BLOCK });
    b.job(() => {
      b.patch({ tool: { current: 2 } });
      expect(b.probe({ Z: -55 }, 1200).contact[2]).toBeCloseTo(-10, 2);
      for (const to of [{ Z: 0 }, { X: 60 }, { Z: -15 }]) b.rapid(to);
      expect(b.probe({ X: 0 }, 1200).contact[0]).toBeCloseTo(53, 2);
    });
  });
});

describe("a probe", () => {
  it("overtravels within the jerk limit", () => {
    const b = bench({ world: BLOCK, sampled: true });
    b.job(() => b.probe({ Z: -55 }, 1200));
    expect(b.position().Z).toBeLessThan(-40.05);
    expect(b.position().Z).toBeGreaterThan(-41);
    expect(strain(b.samples, "Z")).toBeLessThan(1.02);
  });

  it("survives a hold", () => {
    const b = bench({ world: BLOCK + at(1, "hold") + at(3, "resume") });
    b.job(() => expect(b.probe({ Z: -55 }, 1200).contact[2]).toBeCloseTo(-40, 3));
    expect(b.machine.now()).toBeGreaterThan(3.9);
  });

  it("keeps a contact that it makes while braking for a hold", () => {
    const b = bench({ world: BLOCK + at(2.01, "hold") + at(3, "resume") });
    b.job(() => expect(b.probe({ Z: -55 }, 1200).contact[2]).toBeCloseTo(-40, 3));
    expect(b.position().Z).toBeGreaterThan(-41);
  });

  it("is traced where a stop left it, and leaves the machine fit to go on", () => {
    for (const capabilities of [{}, KLIPPER]) {
      const b = bench({ capabilities, world: BLOCK + at(1, "stop") });
      expect(b.job(() => b.probe({ Z: -55 }, 1200)).code).toBe("stopped");
      expect(b.trace).toEqual([expect.objectContaining({ type: "probe", to: b.position(), contact: null })]);
      expect(b.job(() => b.rapid({ Z: -45 }))).toBeNull();
      expect(b.truth().Z).toBe(-45);
    }
  });

  it("ignores an override above 100 %", () => {
    const b = bench({ world: BLOCK + at(0, "override = { feed = 3 }") });
    b.job(() => b.probe({ Z: -55 }, 1200));
    expect(b.machine.now()).toBeGreaterThan(2);
  });

  it("is slowed for a board that halts by itself", () => {
    const b = bench({ world: BLOCK, capabilities: KLIPPER, profile: "[axes.Z]\nhalt_speed = 10" });
    b.job(() => b.probe({ Z: -55 }, 6000));
    expect(b.machine.now()).toBeGreaterThan(4);
    expect(b.warnings()[0].message).toMatch(/600 mm\/min instead of 6000/);
  });

  it("that bounces is latched at its first touch, and raises no alarm as it is drawn back", () => {
    const b = bench({ world: `${BLOCK}[inputs.probe]\nbounce_s = 0.012` });
    const stop = b.job(() => {
      b.send({ type: "guard", input: "probe", on: true });
      for (const feed of [1200, 60]) {
        expect(b.probe({ Z: -55 }, feed).contact[2]).toBeCloseTo(-40, 3);
        b.feed({ Z: -39.5 }, 300);
      }
    });
    expect(stop).toBeNull();
    expect(b.events.filter(({ type }) => type === "input").map(({ on }) => on)).toEqual([true, false, true, false]);
  });

  it("that is guarded stops any other move that trips it", () => {
    const b = bench({ world: BLOCK });
    const stop = b.job(() => {
      b.send({ type: "guard", input: "probe", on: true });
      b.feed({ Z: -55 }, 1200);
    });
    expect(stop.code).toBe("guard");
    expect(b.position().Z).toBeGreaterThan(-41);
  });

  it("finds the same surface from either side of the backlash", () => {
    const b = bench({ world: BLOCK, profile: "[axes.X]\nbacklash = 0.1" });
    b.job(() => {
      for (const side of [1, -1]) {
        for (const to of [{ Z: 0 }, { X: side * 55 }, { Z: -45 }]) b.rapid(to);
        expect(b.probe({ X: 0 }, 600).contact[0]).toBeCloseTo(side * 50, 2);
        b.rapid({ X: side * 55 });
      }
    });
  });
});
