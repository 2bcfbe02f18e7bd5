// Forward kinematics written out for each layout, independently of the product's chain.
const turn = (first, second) => (point, deg) => {
  const [cos, sin] = [Math.cos((deg * Math.PI) / 180), Math.sin((deg * Math.PI) / 180)];
  const [a, b] = [point[first], point[second]];
  return point.with(first, a * cos - b * sin).with(second, a * sin + b * cos);
};
const [aboutX, aboutY, aboutZ] = [turn(1, 2), turn(2, 0), turn(0, 1)];
export const add = (a, b, times = 1) => [0, 1, 2].map((axis) => a[axis] + times * b[axis]);
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const round = (center, rotate, point, deg) => add(center, rotate(add(point, center, -1), deg));
const rotary = (part, axis, center) => `[[kinematics.${part}]]\naxis = "${axis}"\ncenter = [${center}]\n`;

/** `tip(joints, length)` is the point `length` below the spindle nose, on the work. */
export const LAYOUTS = {
  "table-table": {
    axes: "XYZAC",
    toml: rotary("table", "A", [0, 10, -150]) + rotary("table", "C", [20, 5, -120]),
    tip: ([x, y, z, a, , c], length) =>
      round([20, 5, -120], aboutZ, round([0, 10, -150], aboutX, [x, y, z - length], a), c),
  },
  "head-head": {
    axes: "XYZAC",
    toml: rotary("head", "C", [3, 0, 0]) + rotary("head", "A", [0, 2, 220]),
    tip: ([x, y, z, a, , c], length) =>
      add([x, y, z], round([3, 0, 0], aboutZ, round([0, 2, 220], aboutX, [0, 0, -length], a), c)),
  },
  "head-table": {
    axes: "XYZBC",
    toml: rotary("table", "C", [-90, 40, 0]) + rotary("head", "B", [0, 0, 180]),
    tip: ([x, y, z, , b, c], length) =>
      round([-90, 40, 0], aboutZ, add([x, y, z], round([0, 0, 180], aboutY, [0, 0, -length], b)), c),
  },
};

export const toolAxis = (layout, joints) => add(layout.tip(joints, 0), layout.tip(joints, 1), -1);

export function distanceToLine(point, from, to) {
  const [way, arm] = [add(to, from, -1), add(point, from, -1)];
  const share = Math.min(1, Math.max(0, dot(arm, way) / (dot(way, way) || 1)));
  return Math.hypot(...add(arm, way, -share));
}

/** The largest speed, acceleration and jerk of any axis, from samples a millisecond apart. */
export function peaks(samples) {
  const found = [0, 0, 0];
  for (let axis = 0; axis < 6; axis++) {
    let values = samples.map((row) => row[axis]);
    for (let order = 0; order < 3; order++) {
      values = values.slice(1).map((value, index) => (value - values[index]) * 1000);
      found[order] = values.reduce((most, value) => Math.max(most, Math.abs(value)), found[order]);
    }
  }
  return found;
}

export function seeded(seed) {
  let state = seed;
  return (low, high) => {
    state = (state * 48271) % 2147483647;
    return Number((low + ((high - low) * state) / 2147483647).toFixed(4));
  };
}
