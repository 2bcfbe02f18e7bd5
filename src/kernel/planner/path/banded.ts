/** Row `r` of a banded matrix holds the entries (r, r) to (r, r + 3), from index `r * BAND`. */
export const BAND = 4;

/** Adds `weight`·b·bᵀ to the matrix, for the four numbers of `b` from `at` and the rows from `row`. */
export function addSquare(band: Float64Array, row: number, weight: number, b: Float64Array, at: number): void {
  for (let i = 0; i < BAND; i++) {
    const scaled = weight * b[at + i];
    for (let k = i; k < BAND; k++) band[(row + i) * BAND + k - i] += scaled * b[at + k];
  }
}

/** Factors rows `low` up to `high` of a positive definite matrix as L·D·Lᵀ, in place. The diagonal becomes 1/D. */
export function factor(band: Float64Array, low: number, high: number): void {
  for (let row = low; row < high; row++) {
    const at = row * BAND;
    const reach = Math.min(BAND, high - row);
    const inverse = 1 / band[at];
    band[at] = inverse;
    for (let i = 1; i < reach; i++) {
      const ratio = band[at + i] * inverse;
      for (let k = i; k < reach; k++) band[at + i * BAND + k - i] -= ratio * band[at + k];
      band[at + i] = ratio;
    }
  }
}

/** Solves with a factored matrix, in place, for the column of `x` that starts at `offset`. */
export function solve(band: Float64Array, low: number, high: number, x: Float64Array, offset: number): void {
  for (let row = low; row < high; row++) {
    const value = x[offset + row];
    for (let i = 1; i < BAND && row + i < high; i++) x[offset + row + i] -= band[row * BAND + i] * value;
  }
  for (let row = high - 1; row >= low; row--) {
    let value = x[offset + row] * band[row * BAND];
    for (let i = 1; i < BAND && row + i < high; i++) value -= band[row * BAND + i] * x[offset + row + i];
    x[offset + row] = value;
  }
}

/** `array` if it has room for `length` numbers, else a larger, empty one. */
export function withRoom(array: Float64Array, length: number): Float64Array {
  return array.length >= length ? array : new Float64Array(2 * length);
}
