import { describe, expect, it } from "vitest";
import { AXES } from "../../src/values/axes.ts";
import { fidget, randomJob } from "./random-jobs.ts";
import { load, offPath, programmed, run, seeded, stray } from "./support.ts";

const seeds = (first, count) => Array.from({ length: count }, (_, i) => first + i);

function extent(points, axis) {
  const values = points.map((point) => point[AXES.indexOf(axis)]);
  return { min: values.reduce((a, b) => Math.min(a, b)), max: values.reduce((a, b) => Math.max(a, b)) };
}

function expectSound(seed, options) {
  const { moves, settings, tolerance, accel } = randomJob(seed);
  const { rows, ordinals } = run(moves, { settings, ...options });
  expect(load(rows, settings), `limits, seed ${seed}`).toBeLessThan(1.001);
  expect(offPath(rows, moves, tolerance, accel), `tolerance, seed ${seed}`).toBe(0);
  expect(rows.at(-1)).toEqual(moves.at(-1).to);
  expect(ordinals.every((ordinal, ms) => ms === 0 || ordinal >= ordinals[ms - 1])).toBe(true);
}

describe("random paths on random machines keep to the limits and the tolerance", { timeout: 120_000 }, () => {
  it("left alone", () => {
    for (const seed of seeds(0, 40)) expectSound(seed, {});
  });

  it("with random holds and overrides", () => {
    for (const seed of seeds(1000, 40)) expectSound(seed, { each: fidget(seed) });
  });

  it("when the moves come too slowly, and the queue is flushed at random", () => {
    for (const seed of seeds(2000, 20)) {
      const random = seeded(seed);
      const each = (planner) => random() < 0.002 && planner.flush();
      expectSound(seed, { each, mayAdd: (ms) => ms % 700 < 300 && random() < 0.4 });
    }
  });

  it("and to a travel that the path itself just fills", () => {
    for (const seed of seeds(55, 20)) {
      const { moves, settings } = randomJob(seed);
      const path = programmed(moves, 2e-7);
      const axes = {};
      for (const [name, limits] of Object.entries(settings.axes)) axes[name] = { ...limits, ...extent(path, name) };
      const { rows } = run(moves, { settings: { ...settings, axes } });
      for (const [name, { min, max }] of Object.entries(axes)) {
        const used = extent(rows, name);
        expect(Math.max(min - used.min, used.max - max), `${name}, seed ${seed}`).toBeLessThan(2e-6);
      }
    }
  });

  it("when they are aborted", () => {
    for (const seed of seeds(3000, 40)) {
      const { moves, settings, tolerance } = randomJob(seed);
      const { rows } = run(moves, { settings, each: (_, ms) => ms === 1 + ((seed * 37) % 900) && "abort" });
      expect(load(rows, settings), `limits, seed ${seed}`).toBeLessThan(1.001);
      expect(stray(rows, programmed(moves, tolerance / 50), 1.02 * tolerance), `tolerance, seed ${seed}`).toBe(0);
    }
  });
});
