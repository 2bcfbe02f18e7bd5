// Toolpaths like those that CAM writes, as points rounded to three decimals.
export type Point = readonly [number, number, number];

const rounded = (x: number, y: number, z: number): Point => [
  Math.round(x * 1000) / 1000,
  Math.round(y * 1000) / 1000,
  Math.round(z * 1000) / 1000,
];

/** Back and forth over rolling hills, 100 mm a pass, joined by half circles, in steps of `stepMm`. */
export function* finishing(passes: number, stepMm: number): Generator<Point> {
  const on = (x: number, y: number) => rounded(x, y, 3 * Math.cos(x / 9) * Math.cos(y / 13) + Math.cos(x / 4) - 4);
  const [steps, turnSteps] = [Math.round(100 / stepMm), Math.ceil(Math.PI / 2 / stepMm)];
  for (let pass = 0; pass < passes; pass++) {
    const [start, way] = pass % 2 === 0 ? [0, 1] : [100, -1];
    for (let i = 1; i <= steps; i++) yield on(start + (way * 100 * i) / steps, pass);
    for (let i = 1; i <= turnSteps; i++) {
      const angle = (Math.PI * i) / turnSteps;
      yield on(start + way * (100 + 0.5 * Math.sin(angle)), pass + 0.5 - 0.5 * Math.cos(angle));
    }
  }
}

/** Loops of 2 to 6 mm radius that advance by 0.5 mm each along a winding slot. */
export function* adaptive(loops: number, stepMm: number): Generator<Point> {
  for (let angle = 0; angle < 2 * Math.PI * loops; ) {
    const along = angle / (4 * Math.PI);
    const radius = 4 + 2 * Math.sin(along / 5);
    angle += stepMm / radius;
    yield rounded(along + radius * Math.sin(angle), 8 * Math.sin(along / 12) + radius * Math.cos(angle) - 4, 0);
  }
}

/** Strokes of 1 mm that meet at 45°, as in the isolation milling of a circuit board. */
export function* traces(strokes: number): Generator<Point> {
  for (let i = 0, [x, y] = [0, 0]; i < strokes; i++) {
    const angle = (Math.PI / 4) * [0, 1, 0, -1][i % 4];
    [x, y] = [x + Math.cos(angle), y + Math.sin(angle)];
    yield rounded(x, y, 0);
  }
}
