import { describe, expect, it } from "vitest";
import { at, bench, input, strain } from "./support.ts";

describe.each(["rehearse", "check"])("in %s", (mode) => {
  it("carries commands out in order, and traces each at its start", () => {
    const b = bench({ mode });
    const stop = b.job(() => {
      b.spindle("cw", 1000);
      b.output("flood", true);
      b.feed({ X: 10 }, 600);
      b.send({ type: "message", text: "half way" });
      b.rapid({ Y: 5 });
      b.dwell(2);
      b.spindle("off");
    });
    expect(stop).toBeNull();
    expect(b.trace.map(({ type }) => type)).toEqual([
      "spindle",
      "output",
      "feed",
      "message",
      "rapid",
      "dwell",
      "spindle",
    ]);
    expect(b.trace.map(({ line }) => line)).toEqual([1, 2, 3, 4, 5, 6, 7]);
    expect(b.trace.map(({ t }) => t)).toEqual(b.trace.map(({ t }) => t).sort((p, q) => p - q));
    expect(b.trace[4].to).toEqual({ X: 10, Y: 5, Z: 0 });
    expect(b.trace[6].t - b.trace[5].t).toBeCloseTo(2, 6);
    expect(b.truth()).toEqual({ X: 10, Y: 5, Z: 0 });
  });

  it("traces a spindle or an output only when it changes", () => {
    const b = bench({ mode });
    b.job(() => {
      b.spindle("off", 500);
      b.output("lamp", false);
      for (const rpm of [500, 500, 700]) b.spindle("cw", rpm);
    });
    expect(b.trace.map(({ rpm }) => rpm)).toEqual([500, 700]);
  });

  it("waits for an input, or for its time-out", () => {
    const b = bench({ mode, world: '[[wire]]\ninput = "clamped"\noutput = "drawbar"\ninvert = true\ndelay_s = 0.5' });
    b.job(() => {
      expect(b.machine.status().inputs.clamped).toBe(true);
      b.output("drawbar", true);
      expect(b.wait({ type: "input", name: "clamped", until: "off", timeoutS: 0.2 })).toBe(false);
      expect(b.wait({ type: "input", name: "clamped", until: "off", timeoutS: 2 })).toBe(true);
      expect(b.machine.now()).toBeCloseTo(0.5, 6);
      expect(b.wait({ type: "input", name: "clamped", until: "fall", timeoutS: 1 })).toBe(false);
    });
  });

  it("carries out the moves before a faulty line, then applies the safe states", () => {
    const b = bench({ mode });
    b.machine.begin();
    b.spindle("cw", 1000);
    b.feed({ X: 10 }, 6000);
    expect(b.machine.end({ file: "a.nc", line: 3, code: "x", message: "bad" })).toBeNull();
    expect(b.position().X).toBe(10);
    expect(b.machine.status().spindle.state).toBe("off");
  });

  it("spends nothing on idle time", () => {
    const b = bench({ mode });
    let polls = 0;
    const { controller } = b.machine;
    const poll = controller.poll.bind(controller);
    controller.poll = () => void [polls++, poll()];
    expect(b.job(() => [b.dwell(3600), b.rapid({ X: 0 }), b.wait({ type: "idle" })])).toBeNull();
    expect(b.machine.now()).toBeCloseTo(3600, 2);
    expect(polls).toBeLessThan(20);
  });

  it("ends a wait for an input that never comes", () => {
    const b = bench({ mode });
    const stop = b.job(() => b.wait({ type: "input", name: "sensor", until: "on", timeoutS: null }));
    expect(stop.message).toMatch(/input "sensor" to go on, and would wait for ever/);
  });

  it("ends a hold that is never resumed", () => {
    const b = bench({ mode, world: at(1, "hold") });
    expect(b.job(() => b.dwell(5)).message).toMatch(/held and never resumed/);
  });

  it("refuses what the real driver cannot do", () => {
    const b = bench({ mode, capabilities: { driver: "grbl", spindleSync: false, probeInputs: ["probe"] } });
    expect(b.job(() => b.probe({ Z: -5 }, 100, { input: "sensor" })).message).toMatch(
      /grbl driver cannot probe with input "sensor"/,
    );
    expect(b.job(() => b.feed({ Z: -5 }, 100, { sync: { pitch: 1, startAngle: 0 } })).message).toMatch(
      /in step with the spindle/,
    );
    expect(b.position().Z).toBe(0);
  });
});

describe("timing", () => {
  it("switches an output only after the move before it", () => {
    const b = bench();
    b.job(() => {
      b.feed({ X: 20 }, 600);
      b.output("lamp", true);
    });
    expect(b.of("output")[0].t).toBeGreaterThanOrEqual(2);
  });

  it("reads the world as it is after the move, at a cost of 1 ms", () => {
    const b = bench({ world: input(1, "sensor") });
    b.job(() => {
      b.feed({ X: 20 }, 600);
      expect(b.machine.status().position[0]).toBe(0);
      b.wait({ type: "read" });
      const { t, inputs, position } = b.machine.status();
      expect([inputs.sensor, position[0]]).toEqual([true, 20]);
      b.wait({ type: "read" });
      expect(b.machine.now() - t).toBeCloseTo(0.001, 9);
    });
  });

  it.each([0, 0.05])("lets an output ride with a move, with a queue of %s s", (queue) => {
    const run = (ride) => {
      const b = bench({ sampled: true, profile: `[driver]\ntype = "sim"\nqueue_s = ${queue}` });
      b.job(() => {
        b.feed({ X: 50 }, 6000);
        if (ride) b.output("lamp", true, "move");
        b.feed({ X: 100 }, 6000);
      });
      return b;
    };
    const b = run(true);
    expect(b.machine.now()).toBe(run(false).machine.now());
    expect(Math.abs(b.samples[Math.round(b.of("output")[0].t * 1000)].X - 50)).toBeLessThanOrEqual(0.101);
    expect(b.world.outputs.lamp).toBe(true);
  });

  it("lets a later switch overrule one that still waits for its move", () => {
    const b = bench();
    b.job(() => {
      b.output("lamp", true, "move");
      b.output("lamp", false);
      b.rapid({ X: 1 });
    });
    expect(b.world.outputs.lamp).toBe(false);
  });

  it("warns of an output whose move never came", () => {
    const b = bench();
    b.job(() => b.output("lamp", true, "move"));
    expect(b.world.outputs.lamp).toBe(false);
    expect(b.warnings()[0].message).toMatch(/"lamp" was to switch with the next move/);
  });

  it("shows and stores state only once the machine has got there", () => {
    const stored = [];
    const b = bench({ store: { changed: (_, patch) => stored.push(patch), flush: (done) => done(null) } });
    b.job(() => {
      b.feed({ X: 10 }, 600);
      b.patch({ modes: { units: "inch" } });
      b.rapid({ X: 0 });
      b.machine.run(0.5);
      expect([b.machine.state().modes.units, stored.length]).toEqual(["mm", 0]);
      b.wait({ type: "idle", saved: true });
      expect([b.machine.state().modes.units, stored.length]).toEqual(["inch", 1]);
    });
  });

  it.each([0, 0.05])("gives one sample for every millisecond, with a queue of %s s", (queue) => {
    const b = bench({ sampled: true, profile: `[driver]\ntype = "sim"\nqueue_s = ${queue}` });
    b.job(() => {
      b.dwell(0.3);
      b.rapid({ X: 40 });
      b.output("lamp", true);
      b.dwell(0.7);
      b.probe({ X: 35 }, 3000);
      b.rapid({ X: 0 });
    });
    expect(b.samples.map(({ t }) => Math.round(t * 1000))).toEqual(b.samples.map((_, i) => i));
    expect(b.samples.at(-1).t).toBeCloseTo(b.machine.now(), 6);
    expect(strain(b.samples, "X")).toBeLessThan(1.02);
  });

  it("runs background work on time while the job waits", () => {
    const b = bench();
    const times = [];
    b.machine.background = {
      dueS: 0.25,
      run() {
        if (b.machine.now() < this.dueS) return;
        times.push(b.machine.now());
        this.dueS += 0.25;
      },
    };
    b.job(() => b.feed({ X: 9 }, 600));
    expect(times).toEqual([0.25, 0.5, 0.75]);
    expect(b.job(() => b.wait({ type: "input", name: "sensor", until: "on", timeoutS: null })).code).toBe("never-ends");
  });

  it("counts each axis's travel, around arcs too", () => {
    const b = bench();
    b.job(() => b.feed({}, 6000, { type: "arc", plane: "XY", center: [0, 10], sweep: 2 * Math.PI }));
    expect(b.machine.status().odometer.slice(0, 3).map(Math.round)).toEqual([40, 40, 0]);
    expect(b.trace[0]).toMatchObject({ type: "arc", center: { X: 0, Y: 10 }, clockwise: false, turns: 1 });
  });

  it("refuses to rehearse a move that would take days", () => {
    const b = bench();
    expect(b.job(() => b.feed({ X: 100 }, 0.001)).message).toMatch(/1667 hours/);
    const circle = { type: "arc", plane: "XY", center: [0, 100], sweep: 2 * Math.PI };
    expect(b.job(() => b.feed({}, 0.01, circle)).message).toMatch(/1047 hours/);
    expect(b.job(() => b.feed({ A: 36_000 }, 2)).message).toMatch(/300 hours/);
  });

  it("measures such a move from where a probe has really ended", () => {
    const b = bench({ world: "[[solid]]\nbox = [[-5, -5, -9], [5, 5, -1]]" });
    const stop = b.job(() => {
      b.probe({ Z: -400 }, 600);
      b.feed({ Z: b.position().Z + 0.001 }, 0.1);
    });
    expect(stop).toBeNull();
  });
});

describe("a change that is to ride with the move after a dwell", () => {
  function switchedAtS(change) {
    const b = bench({ profile: "[analog_outputs.laser]\n[analog_outputs.valve]" });
    b.job(() => {
      b.send({ ...change, on: !change.on, value: 50, timing: "rest" });
      b.send({ ...change, timing: "move" });
      b.dwell(1);
      b.rapid({ X: 1 });
    });
    return b.of(change.type).at(-1).t;
  }

  it.each([
    { type: "output", name: "torch", on: false },
    { type: "analog", name: "laser", value: 0 },
  ])("puts the $name out before the dwell", (change) => expect(switchedAtS(change)).toBe(0));

  it.each([
    { type: "output", name: "torch", on: true },
    { type: "output", name: "drawbar", on: false },
    { type: "analog", name: "valve", value: 0 },
  ])("otherwise waits for the move: %j", (change) => expect(switchedAtS(change)).toBe(1));
});
