import { describe, expect, it } from "vitest";
import { at, bench, strain } from "./support.ts";

const RAMPS = "[spindle]\nmax_rpm = 3000\nspin_up_s = 1\nspin_down_s = 1\n";
const DROOP = "[spindle]\ndroop = 0.05\n";

const synced = (b, to, pitch, rpm, sync = {}) =>
  b.feed(to, pitch * rpm, { sync: { pitch, startAngle: 0, ...sync }, overrides: "fixed", unholdable: true, blend: 0 });

/** Runs what is queued to its end, and gives the true position and spindle angle of every millisecond. */
function record(b) {
  let idle = false;
  const rows = [];
  b.machine.controller.request({ type: "idle", line: 0, block: 0 }, () => {
    idle = true;
  });
  while (!idle && !b.machine.stopped() && rows.length < 30_000) {
    b.machine.run(0.001);
    rows.push({ ...b.truth(), turns: b.world.spindle.turns, rpm: b.world.spindle.rpm });
  }
  return rows;
}

/** How far the tool ever is from a right-hand groove of this pitch that passes Z0 at the index. */
function offGroove(rows, pitch) {
  expect(rows.length).toBeGreaterThan(100);
  const along = rows.map(({ Z, turns }) => -Z / pitch - turns);
  return pitch * Math.max(...along.map((turns) => Math.abs(turns - Math.round(turns))));
}

function cutThread(options) {
  const b = bench({ sampled: true, ...options });
  let rows = [];
  const stop = b.job(() => {
    b.spindle("cw", 900);
    for (const X of [-0.1, -0.2, -0.3]) {
      b.rapid({ X });
      synced(b, { Z: -20 }, 1.5, 900);
      for (const to of [{ X: 2 }, { Z: 0 }]) b.rapid(to);
    }
    rows = record(b);
  });
  return { b, stop, cutting: rows.filter(({ X, Z }) => X < 0 && Z < -2 && Z > -18) };
}

describe("a thread", () => {
  it.each([0, 0.05])(
    "has every pass in the same groove while the spindle droops by a twentieth, with a queue of %s s",
    (queueS) => {
      const { b, stop, cutting } = cutThread({ profile: RAMPS, world: DROOP, capabilities: { queueS } });
      expect(stop).toBeNull();
      expect(new Set(cutting.map(({ X }) => X)).size).toBe(3);
      expect(Math.min(...cutting.map(({ rpm }) => rpm))).toBeLessThan(860);
      expect(offGroove(cutting, 1.5)).toBeLessThan(0.01);
      expect(strain(b.samples, "Z")).toBeLessThan(1.02);
    },
  );

  it("finishes its pass before a hold or a spindle override acts", () => {
    const world = at(0.4, "hold") + at(0.5, "override = { spindle = 0.5 }") + at(3, "resume");
    const { b, stop, cutting } = cutThread({ world });
    expect(stop).toBeNull();
    expect(b.samples[2900]).toMatchObject({ X: -0.1, Z: -20 });
    expect(new Set(cutting.map(({ X, rpm }) => `${X} ${rpm}`))).toEqual(new Set(["-0.1 900", "-0.2 450", "-0.3 450"]));
    expect(offGroove(cutting, 1.5)).toBeLessThan(0.01);
  });

  it("stops the job, within the limits, if the spindle jams", () => {
    const { b, stop } = cutThread({ world: at(0.5, "spindle_speed = 0") });
    expect(stop).toMatchObject({ code: "sync-lost", line: 3 });
    expect(b.of("feed")).toEqual([expect.objectContaining({ to: b.position() })]);
    expect(strain(b.samples, "Z")).toBeLessThan(1.02);
  });

  it("that is too fast for the axis never starts", () => {
    const b = bench();
    const stop = b.job(() => {
      b.spindle("cw", 6000);
      synced(b, { Z: -50 }, 3, 6000);
      b.rapid({ X: 10 });
    });
    expect([stop.code, b.truth()]).toEqual(["sync-too-fast", { X: 0, Y: 0, Z: 0 }]);
    expect(b.of("rapid")).toEqual([]);
  });
});

describe("a rigid tap", () => {
  const twoHoles = (b) => {
    b.spindle("cw", 600);
    for (const X of [0, 1]) {
      b.rapid({ X, Z: 0 });
      synced(b, { Z: -8 }, 1.25, 600, { tap: true });
    }
  };

  it.each([
    ["with ramps", `${RAMPS}supervise_s = 0.05`],
    ["without", ""],
  ])("stays in its thread on the way in and out, %s", (_, profile) => {
    const b = bench({ profile, world: DROOP, sampled: true });
    let rows = [];
    const stop = b.job(() => {
      twoHoles(b);
      rows = record(b);
    });
    expect([stop, b.truth()]).toEqual([null, { X: 1, Y: 0, Z: 0 }]);
    expect(
      offGroove(
        rows.filter(({ Z }) => Z < -1),
        1.25,
      ),
    ).toBeLessThan(0.02);
    expect(Math.min(...rows.map(({ Z }) => Z))).toBeGreaterThan(-9.5);
    expect(strain(b.samples, "Z")).toBeLessThan(1.02);
  });

  it.each(["rehearse", "check"])("is traced as feeds and spindle reversals, in %s", (mode) => {
    const b = bench({ mode });
    b.job(() => twoHoles(b));
    const hole = ["rapid 0", "feed -8", "spindle ccw", "feed 0", "spindle cw"];
    expect(b.trace.map(({ type, to, state }) => `${type} ${state ?? to.Z}`)).toEqual(["spindle cw", ...hole, ...hole]);
    expect(b.machine.now()).toBeLessThan(6);
  });

  it.each(["rehearse", "check"])("is refused if its run-down would pass a soft limit, in %s", (mode) => {
    const b = bench({ mode, profile: `${RAMPS}[axes.Z]\nmin = -9` });
    const stop = b.job(() => twoHoles(b));
    expect([stop.code, b.truth().Z]).toEqual(["soft-limit", 0]);
    expect(stop.message).toContain("1.3 mm past its depth");
  });

  const dwelling = (b) => {
    b.spindle("cw", 600);
    synced(b, { Z: -8 }, 1.25, 600, { tap: true, dwellS: 0.3 });
  };
  const story = (b) => b.trace.map(({ type, to, state, seconds }) => `${type} ${state ?? seconds ?? to.Z}`).join(", ");

  it.each(["", RAMPS])("stands for its dwell once the spindle has stopped, still in its thread", (profile) => {
    const b = bench({ profile, sampled: true });
    let rows = [];
    const stop = b.job(() => {
      dwelling(b);
      rows = record(b).filter(({ Z }) => Z < -1);
    });
    expect([stop, b.truth().Z]).toEqual([null, 0]);
    expect(rows.filter(({ rpm }) => rpm === 0).length).toSatisfy((ms) => ms >= 295 && ms < 330);
    expect(offGroove(rows, 1.25)).toBeLessThan(0.02);
    expect(strain(b.samples, "Z")).toBeLessThan(1.02);
  });

  it.each(["rehearse", "check"])("has its dwell traced with the spindle off, in %s", (mode) => {
    const b = bench({ mode });
    b.job(() => dwelling(b));
    expect(story(b)).toBe("spindle cw, feed -8, spindle off, dwell 0.3, spindle ccw, feed 0, spindle cw");
  });

  it("that is stopped in its dwell ends where it stands, with the spindle off", () => {
    const b = bench({ world: at(1, "stop") });
    b.job(() => dwelling(b));
    expect([story(b), b.world.spindle.rpm]).toEqual([`spindle cw, feed ${b.position().Z}, spindle off, dwell 0.3`, 0]);
  });

  it("that is stopped on its way out does not start the spindle forward", () => {
    const b = bench({ profile: RAMPS, world: at(1.8, "stop") });
    b.job(() => {
      twoHoles(b);
      b.machine.run(1.79);
      expect(b.world.spindle.rpm).toBeLessThan(0);
      for (let ms = 0; ms < 500; ms++) {
        b.machine.run(0.001);
        expect(b.world.spindle.rpm).toBeLessThanOrEqual(0);
      }
    });
    expect(b.of("feed").at(-1).to).toEqual(b.position());
    expect(b.of("spindle").map(({ state }) => state)).toEqual(["cw", "ccw", "off"]);
  });
});
