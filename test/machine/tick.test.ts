import { describe, expect, it } from "vitest";
import { Fault } from "../../src/values/problem.ts";
import { at, bench, strain } from "./support.ts";

const CHANNEL = { max_speed: 20, max_accel: 500, max_jerk: 20_000 };
const OFFSET = `[axes.Z.offset]\nmin = -5\nmax = 5\n${Object.entries(CHANNEL)
  .map((entry) => entry.join(" = "))
  .join("\n")}\n`;

function ticking(run, { profile = OFFSET, ...options } = {}) {
  const b = bench({ profile, sampled: true, loadTick: () => ({ run, dispose() {} }), ...options });
  b.machine.setTick("thc", { plugin: "thc", values: { height: 0 }, program: null });
  return b;
}

const follow = (frame) => {
  frame.offsetTarget[2] = frame.values.height;
};
const height = (b, height) => b.send({ type: "tick", plugin: "thc", values: { height } });

describe.each([0, 0.05])("a tick, with a queue of %s s,", (queueS) => {
  const capabilities = { queueS };

  it("runs once a millisecond, and sees the real and the requested speed", () => {
    const frames = [];
    const b = ticking(({ t, speedMmS, requestedMmS }) => frames.push({ t, speedMmS, requestedMmS }), { capabilities });
    b.job(() => {
      b.dwell(0.1);
      b.feed({ X: 10 }, 1200);
    });
    expect(frames.slice(1).every(({ t }, i) => Math.abs(t - frames[i].t - 0.001) < 1e-9)).toBe(true);
    expect(frames.some(({ speedMmS, requestedMmS }) => requestedMmS === 20 && speedMmS < 10)).toBe(true);
    expect(frames[400].speedMmS).toBeCloseTo(20, 6);
  });

  it("moves the offset within the channel's own limits and range, apart from the position", () => {
    const b = ticking(follow, { capabilities });
    b.job(() => {
      height(b, 9);
      b.feed({ X: 10 }, 600);
      b.wait({ type: "read" });
      expect([b.position().Z, b.machine.status().offset[2], b.truth().Z]).toEqual([0, 5, 5]);
      height(b, 0);
      b.dwell(1);
    });
    expect(b.truth().Z).toBe(0);
    expect(strain(b.samples, "Z", CHANNEL)).toBeLessThan(1.02);
  });

  it("has its offset folded into the position after a stop, and nothing moves after that", () => {
    const b = ticking(follow, { capabilities, world: at(0.5, "stop") });
    b.job(() => {
      height(b, 2);
      b.feed({ X: 100 }, 600);
    });
    b.machine.run(1);
    expect([b.position().Z, b.machine.status().offset[2], b.truth().Z]).toEqual([2, 0, 2]);
    b.machine.immediately({ type: "tick", plugin: "thc", values: { height: 0 } });
    b.job(() => b.rapid({ Z: 10 }));
    expect(b.truth().Z).toBe(10);
  });

  it("that fails holds the job with the torch off for good", () => {
    const crash = ({ t }) => {
      if (t > 0.5) throw new Fault("plugin", "thc crashed");
    };
    const b = ticking(crash, { capabilities, world: at(1, "resume") });
    const stop = b.job(() => {
      b.output("torch", true);
      b.feed({ X: 52 }, 6000);
      b.output("torch", true, "move");
      b.feed({ X: 200 }, 6000);
    });
    expect(stop.message).toMatch(/never resumed: thc crashed/);
    expect(b.of("output").map(({ on, t }) => [on, t < 0.51])).toEqual([
      [true, true],
      [false, true],
    ]);
    expect([b.world.outputs.torch, b.position().X < 60]).toEqual([false, true]);
    expect(strain(b.samples, "X")).toBeLessThan(1.02);
  });
});

describe("a tick", () => {
  it("scales and holds the feed, with no on_hold states", () => {
    const b = ticking((frame) => Object.assign(frame, { feedScale: 0.5, hold: frame.t > 0.5 && frame.t < 1.5 }));
    b.job(() => {
      b.output("torch", true);
      b.feed({ X: 10 }, 1200);
    });
    expect(b.machine.now()).toBeCloseTo(2, 0);
    expect(b.of("output")).toHaveLength(1);
  });

  it("switches outputs, and stops the job with its own message", () => {
    const b = ticking((frame) => {
      if (frame.position[0] > 2) frame.setOutputs.lamp = frame.position[0] < 4;
      if (frame.position[0] > 6) frame.interrupt = { kind: "stop", message: "the arc was lost" };
    });
    expect(b.job(() => b.feed({ X: 10 }, 600)).message).toBe("the arc was lost");
    expect(b.trace.map(({ type, on }) => on ?? type)).toEqual(["feed", true, false]);
  });

  it("cannot push an axis past its travel", () => {
    const b = ticking(follow, { profile: `[axes.Z]\nmax = 1\n${OFFSET}` });
    b.job(() => {
      height(b, 4);
      b.dwell(1);
    });
    expect(b.truth().Z).toBe(1);
  });

  it("is told which key is missing if it steers an axis with no channel", () => {
    const b = ticking(follow, { profile: "" });
    b.job(() => {
      height(b, 1);
      b.dwell(1);
    });
    expect(b.warnings()[0].remedy).toBe("Add [axes.Z.offset] to the profile.");
  });

  it("that holds for ever cannot hang a rehearsal", () => {
    const b = ticking((frame) => Object.assign(frame, { hold: true }), { sampled: false });
    expect(b.job(() => b.feed({ X: 10 }, 600)).code).toBe("never-ends");
  });
});
