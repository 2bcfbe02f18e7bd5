import { describe, expect, it } from "vitest";
import { at, bench } from "./support.ts";

const RAMPS = "[spindle]\nmax_rpm = 10000\nspin_up_s = 4\nspin_down_s = 8\n";

/** The spindle's speed signal and the axes' speed, every millisecond of `seconds`. */
function watch(b, seconds) {
  return Array.from({ length: seconds * 1000 }, () => {
    b.machine.run(0.001);
    return {
      duty: b.world.spindle.duty,
      rpm: b.world.spindle.rpm,
      speed: b.machine.status().speedMmMin,
      X: b.position().X,
    };
  });
}

describe.each(["rehearse", "check"])("a spindle with ramps, in %s,", (mode) => {
  it("makes a cut wait for its speed, but not a rapid", () => {
    const b = bench({ mode, profile: RAMPS });
    b.job(() => {
      b.spindle("cw", 5000);
      b.rapid({ X: 10 });
      b.feed({ X: 11 }, 600);
    });
    expect(b.trace.map(({ t }) => t)).toEqual([0, 0, 2]);
  });

  it("stops before it reverses, and can be waited for", () => {
    const b = bench({ mode, profile: RAMPS });
    const ready = (timeoutS) => [b.wait({ type: "spindleReady", timeoutS }), b.machine.now()];
    b.job(() => {
      b.spindle("cw", 5000);
      expect(ready(10)).toEqual([true, 2]);
      b.spindle("ccw", 2500);
      expect(ready(10)).toEqual([true, 7]);
      b.spindle("off");
      expect(ready(1)).toEqual([false, 8]);
      expect(ready(10)).toEqual([true, 9]);
      expect(b.world.spindle.rpm).toBe(0);
    });
  });
});

describe("a spindle", () => {
  it("that never comes to speed raises an alarm, and no cut is made", () => {
    const b = bench({
      profile: '[spindle]\nat_speed_input = "sensor"\nready_timeout_s = 5',
      world: "[inputs.sensor]\nstuck = true",
    });
    const stop = b.job(() => {
      b.spindle("cw", 5000);
      b.feed({ X: 10 }, 600);
    });
    expect([stop.message, b.position().X]).toEqual(["the spindle did not reach 5000 rpm within 5 s", 0]);
  });

  it("that stalls in a cut stops the job, but a short dip does not", () => {
    const world = at(1, "spindle_speed = 0.5") + at(1.3, "spindle_speed = 1") + at(3, "spindle_speed = 0.2");
    const b = bench({ profile: "[spindle]\nsupervise_s = 0.5", world });
    const stop = b.job(() => {
      b.spindle("cw", 5000);
      b.feed({ X: 100 }, 600);
    });
    expect(stop.message).toMatch(/ran at 1000 rpm for 0.5 s; it should run at 5000 rpm/);
    expect(b.position().X).toBeCloseTo(35, 0);
  });

  it("scales its signal by the pulley and the override, within the pulley's range", () => {
    const b = bench({
      profile: "[[spindle.pulleys]]\nmax_rpm = 1000\n[[spindle.pulleys]]\nmin_rpm = 800\nmax_rpm = 4000",
    });
    const duty = (rpm, pulley?) => {
      b.job(() => b.spindle("cw", rpm, { pulley }));
      return b.world.spindle.duty;
    };
    expect([duty(500), duty(2000), duty(2000, 2), duty(100)]).toEqual([0.5, 1, 0.5, 0.2]);
    expect(b.warnings().map(({ message }) => message)).toEqual([
      "the spindle runs at 1000 rpm instead of 2000: its range is 0 to 1000",
      "the spindle runs at 800 rpm instead of 100: its range is 800 to 4000",
    ]);
    b.control({ type: "override", spindle: 1.5 });
    expect(duty(2000)).toBe(0.75);
    expect(b.job(() => b.spindle("cw", 100, { pulley: 3 })).message).toBe("there is no pulley 3");
  });

  it("stops at an angle", () => {
    const b = bench({ profile: RAMPS });
    b.job(() => {
      b.spindle("cw", 1234);
      b.dwell(1);
      b.spindle("off", 0, { orientDeg: 90 });
      b.wait({ type: "idle" });
      expect(b.world.spindle.rpm).toBe(0);
      expect(b.world.spindle.angleDeg).toBeCloseTo(90, 6);
    });
  });

  it("holds the surface speed as X changes, up to its limit", () => {
    const b = bench();
    b.job(() => {
      b.rapid({ X: 20 });
      b.spindle("cw", 796, { surface: { speedMmMin: 100_000, centerX: 0, maxRpm: 3000 } });
      b.wait({ type: "idle" });
      b.feed({ X: 0 }, 1200);
      b.dwell(1);
      for (const { rpm, X } of watch(b, 1.1))
        expect(rpm / Math.min(3000, 100_000 / (2 * Math.PI * Math.abs(X)))).toBeCloseTo(1, 2);
      expect(b.machine.status().spindle.rpm).toBe(3000);
    });
  });

  it("that sags slows a feed per revolution with it", () => {
    const b = bench({ world: "[spindle]\ndroop = 0.05" });
    b.job(() => {
      b.spindle("cw", 600);
      b.feed({ X: 30 }, 600, { feedAtRpm: 600 });
      b.machine.run(2.5);
      expect(b.machine.status().speedMmMin).toBeCloseTo(570, 0);
    });
    expect(b.machine.now()).toBeGreaterThan(30 / 9.5 - 0.02);
  });
});

describe("a laser", () => {
  const LASER = '[spindle]\ntype = "laser"\nmax_rpm = 1000\n';

  it("gives power in proportion to speed, and none at rest or in a rapid", () => {
    const b = bench({ profile: LASER });
    b.job(() => {
      b.spindle("cw", 500);
      b.feed({ X: 30 }, 6000, { blend: -1 });
      b.rapid({ X: 60 });
      b.dwell(1);
      const seen = watch(b, 1);
      for (const { duty, speed, X } of seen)
        expect(Math.abs(duty - (X > 30 ? 0 : (0.5 * speed) / 6000))).toBeLessThan(0.015);
      expect(Math.max(...seen.map(({ duty }) => duty))).toBeCloseTo(0.5, 6);
      expect(seen.at(-1).duty).toBe(0);
    });
  });

  it("changes power with a move, and is dark in a hold", () => {
    const b = bench({ profile: `${LASER}dynamic_power = "never"`, world: at(1.5, "hold") + at(2, "resume") });
    b.job(() => {
      for (const X of [10, 20]) {
        b.spindle("cw", X * 10, { timing: "move" });
        b.feed({ X }, 600);
      }
      b.dwell(1);
      const seen = watch(b, 2.3);
      expect([500, 1300, 1900, 2200].map((ms) => seen[ms].duty)).toEqual([0.1, 0.2, 0, 0.2]);
    });
  });
});
