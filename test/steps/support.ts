import { StepStream } from "../../src/kernel/steps/index.ts";

export function seeded(seed) {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

export const motor = (changes = {}) => ({
  name: "X",
  channel: 0,
  stepsPerUnit: 400,
  maxStepRate: 200_000,
  directionSetupS: 5e-6,
  ...changes,
});

/** A rest-to-rest move of seven constant-jerk phases, as a function of time that is exact between samples too. */
export function jerkMove(from, jerk, rampS, accelS, cruiseS) {
  const lengths = [rampS, accelS, rampS, cruiseS, rampS, accelS, rampS];
  const jerks = [jerk, 0, -jerk, 0, -jerk, 0, jerk];
  const at = (t) => {
    let p = from;
    let v = 0;
    let a = 0;
    for (let i = 0, left = t; i < 7 && left > 0; left -= lengths[i++]) {
      const d = Math.min(left, lengths[i]);
      p += d * (v + d * (a / 2 + (d * jerks[i]) / 6));
      v += d * (a + (d * jerks[i]) / 2);
      a += d * jerks[i];
    }
    return p;
  };
  return { at, seconds: lengths.reduce((sum, length) => sum + length) };
}

export function randomMove(random, from, longestS) {
  const jerk = (random() < 0.5 ? -1 : 1) * 50_000 * random() ** 2;
  const part = () => (random() < 0.3 ? 0 : random());
  return jerkMove(
    from,
    jerk,
    Math.min(0.04, longestS) * random(),
    Math.min(0.06, longestS) * part(),
    longestS * part(),
  );
}

export const sample = ({ at, seconds }) =>
  Float64Array.from({ length: Math.ceil(seconds * 1000) + 1 }, (_, i) => at((i + 1) / 1000));

/** A stream into a board that carries runs out one step at a time, and refuses what a real one could not take. */
export function recorded(motors = [motor()], clockHz = 50e6, channels = 1) {
  const logs = motors.map(() => ({ position: 0, runs: 0, steps: [] }));
  const within = (value, least, most) => Number.isInteger(value) && value >= least && value <= most;
  const stream = new StepStream(
    { clockHz, channels, motors },
    {
      queueSteps(m, forward, firstTicks, interval, count, add) {
        if (!(within(interval, 1, 2 ** 30 - 1) && within(count, 1, 65535) && within(add, -32767, 32767))) {
          throw new Error(`a board cannot take the run ${interval}, ${count}, ${add}`);
        }
        const log = logs[m];
        log.runs++;
        const sign = forward ? 1 : -1;
        for (let n = 0, clock = firstTicks; n < count; clock += interval + add * n++) {
          log.position += sign;
          log.steps.push({ t: clock / clockHz, position: log.position, sign });
        }
      },
    },
  );
  const play = (move) => {
    const samples = sample(move);
    stream.push(samples, samples.length);
    stream.flush();
    return samples.at(-1);
  };
  return { stream, logs, log: logs[0], play };
}
