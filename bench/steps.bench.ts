// The step stream beside a plain loop that only works out each step's time, and a million moves that must add up.
import { PerformanceObserver } from "node:perf_hooks";
import { setTimeout as sleep } from "node:timers/promises";
import { StepStream } from "../src/kernel/steps/index.ts";
import { motor, randomMove, sample, seeded } from "../test/steps/support.ts";

const CLOCK_HZ = 64e6;
const STEPS_PER_MM = 400;
const CHANNELS = 9;
const SAMPLES = 200_000;
const ROUNDS = 5;

const cpuS = () => (process.cpuUsage().user + process.cpuUsage().system) / 1e6;

/** Three axes that never stop changing speed, at up to `speedMmS` and 2 m/s². */
function weave(speedMmS: number): Float64Array {
  const samples = new Float64Array(SAMPLES * CHANNELS);
  for (let axis = 0; axis < 3; axis++) {
    const rate = Math.min(2000 / speedMmS, 20) / (1 + axis * 0.37);
    for (let i = 0; i < SAMPLES; i++)
      samples[i * CHANNELS + axis] = (speedMmS / rate) * (1 - Math.cos((rate * i) / 1000));
  }
  return samples;
}

function counter(motors: number) {
  const sink = {
    steps: 0,
    runs: 0,
    position: 0,
    queueSteps(_motor: number, forward: boolean, _first: number, _interval: number, count: number) {
      sink.steps += count;
      sink.position += forward ? count : -count;
      sink.runs++;
    },
  };
  const list = Array.from({ length: motors }, (_, channel) => motor({ channel, stepsPerUnit: STEPS_PER_MM }));
  return {
    sink,
    stream: new StepStream({ clockHz: CLOCK_HZ, channels: motors === 1 ? 1 : CHANNELS, motors: list }, sink),
  };
}

function streamed(samples: Float64Array, motors: number, batch: number, flushes: boolean) {
  const { sink, stream } = counter(motors);
  for (let at = 0; at < SAMPLES; at += batch) {
    stream.push(samples, batch, at);
    if (flushes) stream.flush();
  }
  stream.flush();
  return sink;
}

/** One time for each step, on a straight line between samples: less exact, and not compressed. */
function plainLoop(samples: Float64Array) {
  const times = new Float64Array(1024);
  let steps = 0;
  for (let axis = 0; axis < 3; axis++) {
    for (let i = 0, from = 0, at = 0; i < SAMPLES; i++) {
      const to = samples[i * CHANNELS + axis] * STEPS_PER_MM;
      const sign = to > from ? 1 : -1;
      for (const target = Math.round(to); at !== target; at += sign) {
        times[steps++ & 1023] = Math.round((i + (at + sign / 2 - from) / (to - from)) * (CLOCK_HZ / 1000));
      }
      from = to;
    }
  }
  return { steps, runs: steps };
}

let collections = 0;
new PerformanceObserver((list) => {
  collections += list.getEntries().length;
}).observe({ entryTypes: ["gc"] });

async function measure(work: () => { steps: number; runs: number }) {
  const { steps, runs } = work();
  await sleep(10);
  collections = 0;
  let bestS = Infinity;
  for (let round = 0; round < ROUNDS; round++) {
    const startS = cpuS();
    work();
    bestS = Math.min(bestS, cpuS() - startS);
  }
  await sleep(10);
  return { rate: steps / bestS, stepsPerRun: steps / runs, realTime: SAMPLES / 1000 / bestS, collections };
}

const rows = {};
for (const speedMmS of [200, 30]) {
  const samples = weave(speedMmS);
  const plain = await measure(() => plainLoop(samples));
  const results = {
    "plain loop": plain,
    stream: await measure(() => streamed(samples, 3, 250, false)),
    "stream, 6 more motors idle": await measure(() => streamed(samples, 9, 250, false)),
    "stream, flushed every 2 ms": await measure(() => streamed(samples, 3, 2, true)),
  };
  for (const [name, { rate, stepsPerRun, realTime, collections }] of Object.entries(results)) {
    rows[`${speedMmS} mm/s, ${name}`] = {
      "M steps/s": Math.round(rate / 1e6),
      "× plain": Number((rate / plain.rate).toFixed(2)),
      "steps/run": Math.round(stepsPerRun),
      "× real time": Math.round(realTime),
      GCs: collections,
    };
  }
}
console.table(rows);

const random = seeded(1);
const { sink, stream } = counter(1);
let wrong = 0;
for (let moves = 0, position = 0; moves < 1e6; moves++) {
  const samples = sample(randomMove(random, position, 0.01));
  stream.push(samples, samples.length);
  stream.flush();
  position = samples[samples.length - 1];
  if (sink.position !== Math.round(position * STEPS_PER_MM)) wrong++;
}
console.log(`1,000,000 random moves, ${sink.steps.toLocaleString("en")} steps: ${wrong} ended on a wrong step`);
if (wrong > 0) process.exitCode = 1;
