import { describe, expect, it } from "vitest";
import { Follower } from "../../src/kernel/planner/follower.ts";
import { KINEMATICS } from "../../src/kernel/planner/kinematics.ts";
import { peaks, seeded } from "./support.ts";

describe("a follower", () => {
  it("keeps to its limits and within the range of its targets, whatever they do, and ends on the last", () => {
    for (let seed = 0; seed < 20; seed++) {
      const random = seeded(seed);
      const limits = {
        max_speed: 5 + 200 * random(),
        max_accel: 100 + 3000 * random(),
        max_jerk: 2e3 + 1e5 * random(),
      };
      const follower = new Follower(limits);
      const positions = [0];
      let [target, speed] = [0, Infinity];
      for (let ms = 0; ms < 2000; ms++) {
        if (random() < 0.02) [target, speed] = [20 * random(), random() < 0.2 ? 0 : 300 * random()];
        positions.push(follower.step(target, speed));
      }
      do positions.push(follower.step(target));
      while (!follower.atRest);
      const most = peaks(positions);
      for (const [i, limit] of Object.values(limits).entries()) expect(most[i]).toBeLessThan(1.001 * limit);
      expect(positions.every((position) => position > -1e-9 && position < 20)).toBe(true);
      expect(follower.position).toBe(target);
    }
  });
});

describe("CoreXY", () => {
  it("turns both motors for either axis, and converts back", () => {
    const position = Float64Array.of(0, 3, 1, 7, 0, 0, 0, 0, 0, 0);
    KINEMATICS.corexy.toMotors(position, position, 1);
    expect([...position.subarray(0, 4)]).toEqual([0, 4, 2, 7]);
    KINEMATICS.corexy.toAxes(position, position, 1);
    expect([...position.subarray(0, 4)]).toEqual([0, 3, 1, 7]);
  });
});
