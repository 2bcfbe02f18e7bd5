// M120 P<minutes> Q<rpm>: warms the spindle up, in four stages of rising speed.
import type { Machine, Words } from "toolpost";

const STAGES = 4;
const DEFAULT_MINUTES = 8;
const SPIN_TIMEOUT_S = 60;

export default function (m: Machine, words: Words): void {
  const { type, min_rpm, max_rpm } = m.info.spindle;
  const topRpm = words.Q ?? m.fail("M120 needs Q, the speed to warm up to");
  if (type !== "spindle") m.fail(`a ${type} is not warmed up by running it`);
  if (topRpm < Math.max(1, min_rpm) || topRpm > max_rpm)
    m.fail(`Q${topRpm} is not between ${min_rpm} and ${max_rpm} rpm`);
  if (m.tool.current === null)
    m.fail("the tool in the spindle is unknown", "Check it, then set it with M61 Q<number>.");

  const { speed } = m.modes;
  for (let stage = 1; stage <= STAGES; stage++) {
    const rpm = Math.max(min_rpm, Math.round((topRpm * stage) / STAGES));
    m.message(`Warm-up ${stage} of ${STAGES}: ${rpm} rpm`);
    m.gcode(`S${rpm} M3`);
    m.waitForSpindle(SPIN_TIMEOUT_S);
    m.dwell(((words.P ?? DEFAULT_MINUTES) * 60) / STAGES);
  }
  // The job's next M3 must not start at the last stage's speed.
  m.gcode(`M5\nS${speed}`);
}
