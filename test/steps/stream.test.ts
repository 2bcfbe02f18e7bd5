import { describe, expect, it } from "vitest";
import { fastestSpeed } from "../../src/kernel/steps/index.ts";
import { jerkMove, motor, randomMove, recorded, sample, seeded } from "./support.ts";

/** How far the worst step of a one-way move from clock 0 is from the moment the move crosses its half-way mark. */
function worstErrorS(move, steps, stepsPerUnit) {
  let worst = 0;
  for (const { t, position, sign } of steps) {
    let [early, late] = [t - 0.002, t + 0.002];
    for (let i = 0; i < 14; i++) {
      const middle = (early + late) / 2;
      if (sign * (move.at(middle) * stepsPerUnit - position) < -0.5) early = middle;
      else late = middle;
    }
    worst = Math.max(worst, Math.abs(early - t));
  }
  return worst;
}

const gaps = (steps) => steps.slice(1).map((step, i) => step.t - steps[i].t);
const stroke = (from, sign = 1) => jerkMove(from, sign * 50_000, 0.02, 0, 0.06); // 2 mm

describe("step timing", () => {
  it.each([
    [16e6, 80],
    [12e6, 400],
    [50e6, 400],
    [520e6, 800],
  ])("is within 25 µs at %d Hz and %d steps per mm", (clockHz, stepsPerUnit) => {
    const random = seeded(stepsPerUnit);
    for (let i = 0; i < 40; i++) {
      const { log, play } = recorded([motor({ stepsPerUnit })], clockHz);
      const move = randomMove(random, 0, 0.1);
      play(move);
      expect(worstErrorS(move, log.steps, stepsPerUnit)).toBeLessThan(25e-6);
    }
  });

  it("holds when samples come a few at a time, and a flush sends all that is due", () => {
    const move = jerkMove(0, 50_000, 0.04, 0.03, 0.1);
    const whole = recorded();
    whole.play(move);
    const { stream, log } = recorded();
    const samples = sample(move);
    for (let at = 0; at < samples.length; at += 3) {
      stream.push(samples, Math.min(3, samples.length - at), at);
      const dueS = (at - 10) / 1000;
      stream.flush(dueS * 50e6);
      expect(log.steps.length).toBeGreaterThanOrEqual(Math.round(move.at(dueS - 25e-6) * 400));
    }
    stream.flush();
    expect(log.position).toBe(whole.log.position);
    expect(worstErrorS(move, log.steps, 400)).toBeLessThan(25e-6);
  });

  it("packs a long move into few runs", () => {
    const { log, play } = recorded();
    play(jerkMove(0, 50_000, 0.04, 0.02, 1));
    expect(log.steps.length / log.runs).toBeGreaterThan(200);
  });

  it("keeps time over pauses longer than a 32-bit clock", () => {
    const { stream, log, play } = recorded([motor()], 520e6);
    const end = play(stroke(0));
    const first = log.steps[0].t;
    stream.idle(86_400_000);
    const startS = stream.clock / 520e6;
    play(stroke(end));
    expect(Math.abs(log.steps[800].t - startS - first)).toBeLessThan(50e-6);
    expect(log.position).toBe(1600);
  });

  it("times a creep whose steps are seconds apart", () => {
    const { log, play } = recorded([motor()], 520e6);
    const move = { at: (t) => t / 1600, seconds: 21 };
    play(move);
    expect(log.position).toBe(5);
    expect(worstErrorS(move, log.steps, 400)).toBeLessThan(25e-6);
  });
});

describe("step counts", () => {
  it("match the position after each of many random moves", () => {
    const random = seeded(1);
    const { log, play } = recorded([motor({ stepsPerUnit: 157.48 })]);
    for (let i = 0, position = 0; i < 10_000; i++) {
      position = play(randomMove(random, position, 0.02));
      if (log.position !== Math.round(position * 157.48)) expect.fail(`move ${i} ended at step ${log.position}`);
      log.steps.length = 0;
    }
    expect(log.runs).toBeGreaterThan(10_000);
  });

  it("leave an idle motor alone", () => {
    const { stream, logs } = recorded([motor(), motor({ channel: 1 })], 50e6, 2);
    stream.push(Float64Array.of(0.01, 0, 0.02, 0), 2);
    stream.flush();
    expect(logs.map((log) => log.steps.length)).toEqual([8, 0]);
  });
});

describe("a driver's limits", () => {
  it("waits for the direction set-up time", () => {
    const { stream, log } = recorded([motor({ stepsPerUnit: 1, directionSetupS: 200e-6 })]);
    stream.push(Float64Array.of(0.2, 0.501, 0.2, 0), 4);
    stream.flush();
    expect(log.steps.map((step) => step.position)).toEqual([1, 0]);
    expect(gaps(log.steps)[0]).toBeGreaterThan(199.99e-6);
  });

  it("never steps faster than the rate limit, even when moving at it", () => {
    const { log, play } = recorded([motor({ maxStepRate: 32_000 })], 16e6);
    const move = jerkMove(0, 50_000, 0.04, 0, 0.2);
    play(move);
    expect(Math.min(...gaps(log.steps))).toBeGreaterThan(1 / 32_000 - 1e-9);
    expect(worstErrorS(move, log.steps, 400)).toBeLessThan(25e-6);
  });

  it("refuses a move past the rate limit, and a position that is no number", () => {
    expect(() => recorded([motor({ maxStepRate: 5000 })]).play(stroke(0))).toThrow(/motor X would need \d+ steps a/);
    expect(() => recorded().stream.push(Float64Array.of(Number.NaN), 1)).toThrow(/not a number/);
  });
});

describe("backlash", () => {
  const slack = motor({ backlash: { distance: 0.1, takeUpS: 0.03 } });

  it("is added going forward and taken off going back", () => {
    const { stream, log, play } = recorded([slack]);
    const end = play(stroke(0));
    expect(log.position).toBe(840);
    expect(stream.positionAt(0, 840)).toBeCloseTo(2);
    play(stroke(end, -1));
    expect(log.position).toBe(0);
  });

  it("is taken up smoothly, also after the move has ended", () => {
    const { stream, log } = recorded([slack]);
    stream.push(Float64Array.of(0.001), 1);
    expect(stream.settled).toBe(false);
    stream.idle(1000);
    stream.flush();
    expect([stream.settled, log.position]).toEqual([true, 40]);
    const fastest = Math.min(...gaps(log.steps));
    expect(1 / fastest / 400).toBeLessThan(500 - fastestSpeed(slack));
    expect(gaps(log.steps)[0]).toBeGreaterThan(3 * fastest);
  });

  it("does not drift over reversals that come faster than it is taken up", () => {
    const random = seeded(2);
    const { stream, log, play } = recorded([slack]);
    let position = 0;
    for (let i = 0; i < 2000; i++) position = play(randomMove(random, position, 0.008));
    position = play(stroke(position, -1));
    stream.idle(100);
    expect(log.position).toBe(Math.round(position * 400));
  });
});

describe("slaved motors and halts", () => {
  const gantry = () => recorded([motor(), motor({ name: "X2" })]);

  it("moves one side alone while the other is held, and both again afterwards", () => {
    const { stream, logs, play } = gantry();
    stream.hold(0, true);
    const end = play(stroke(0));
    stream.hold(0, false);
    play(stroke(end));
    expect(logs.map((log) => log.position)).toEqual([800, 1600]);
  });

  it("goes on from where the board halted, without the steps that were still waiting", () => {
    const { stream, logs, play } = gantry();
    stream.push(sample(stroke(0)), 70);
    const [position] = stream.halt(50e6, [100, 101]);
    logs[0].position = 100;
    logs[1].position = 101;
    expect(position).toBe(0.25);
    play(stroke(position));
    expect(logs.map((log) => log.position)).toEqual([900, 900]);
    expect(logs[0].steps[0].t).toBeGreaterThan(1);
  });

  it("keeps the sides apart after they stopped at their own switches", () => {
    const { stream, logs, play } = gantry();
    stream.halt(0, [-500, -530]);
    stream.setPosition(0, 10);
    play(stroke(10));
    expect([stream.steps(0), stream.steps(1)]).toEqual([300, 270]);
    expect(logs.map((log) => log.steps.length)).toEqual([800, 800]);
  });
});
