import { withRoom } from "./banded.ts";

/** The cubic B-splines over a list of knots whose ends count four times. Span `i` is shaped by controls `i` to `i + 3`. */
export class Basis {
  /** Per span and control, the coefficients of 1, d, d² and d³: `span * 16 + power * 4 + control`. */
  cubics: Float64Array = new Float64Array(0);

  set(knots: readonly number[]): void {
    const last = knots.length - 1;
    this.cubics = withRoom(this.cubics, 16 * last);
    const { cubics } = this;
    for (let span = 0; span < last; span++) {
      const length = knots[span + 1] - knots[span];
      const back = knots[span] - knots[Math.max(0, span - 1)];
      const ahead = knots[Math.min(last, span + 2)] - knots[span];
      const perFirst = 3 / (knots[span + 1] - knots[Math.max(0, span - 2)]);
      const perSecond = 3 / (back + ahead);
      const perThird = 3 / (knots[Math.min(last, span + 3)] - knots[span]);
      for (let control = 0; control < 4; control++) {
        const first = (Number(control === 1) - Number(control === 0)) * perFirst;
        const second = (Number(control === 2) - Number(control === 1)) * perSecond;
        const third = (Number(control === 3) - Number(control === 2)) * perThird;
        const slope = (first * length + second * back) / (back + length);
        const startBend = (2 * (second - first)) / (back + length);
        const endBend = (2 * (third - second)) / ahead;
        const at = span * 16 + control;
        cubics[at] = Number(control === 1) - (slope * (length - back)) / 3 + (startBend * back * length) / 6;
        cubics[at + 4] = slope;
        cubics[at + 8] = startBend / 2;
        cubics[at + 12] = (endBend - startBend) / (6 * length);
      }
    }
  }

  /** Writes the weights of the span's four controls at distance `d` into it. */
  weights(span: number, d: number, out: Float64Array): void {
    const { cubics } = this;
    for (let control = 0, at = span * 16; control < 4; control++, at++) {
      out[control] = cubics[at] + d * (cubics[at + 4] + d * (cubics[at + 8] + d * cubics[at + 12]));
    }
  }

  /** Writes the span's cubic for the controls that start at `controls[from]`. */
  cubic(span: number, controls: Float64Array, from: number, out: Float64Array, to: number): void {
    const { cubics } = this;
    // Measured from one control, so that rounding does not grow with the distance from the origin.
    const origin = controls[from + 1];
    const first = controls[from] - origin;
    const third = controls[from + 2] - origin;
    const fourth = controls[from + 3] - origin;
    for (let power = 0, at = span * 16; power < 4; power++, at += 4) {
      out[to + power] = cubics[at] * first + cubics[at + 2] * third + cubics[at + 3] * fourth;
    }
    out[to] += origin;
  }
}
