/**
 * Solves a small dense system in place, by elimination with scaled partial pivoting. `rows` holds `size` rows of
 * `width` values: the matrix, then the right-hand sides, which become the solutions. Returns false if it is singular.
 */
export function solveDense(rows: Float64Array, size: number, width: number): boolean {
  for (let row = 0; row < size * width; row += width) {
    let largest = 0;
    for (let n = 0; n < size; n++) largest = Math.max(largest, Math.abs(rows[row + n]));
    for (let n = 0; n < width; n++) rows[row + n] /= largest;
  }
  for (let step = 0; step < size; step++) {
    const here = step * width;
    let best = here;
    for (let row = here + width; row < size * width; row += width) {
      if (Math.abs(rows[row + step]) > Math.abs(rows[best + step])) best = row;
    }
    const pivot = rows[best + step];
    if (!(Math.abs(pivot) > 0)) return false;
    for (let n = step; n < width; n++) {
      const value = rows[best + n] / pivot;
      rows[best + n] = rows[here + n];
      rows[here + n] = value;
    }
    for (let row = 0; row < size * width; row += width) {
      const factor = row === here ? 0 : rows[row + step];
      if (factor !== 0) for (let n = step; n < width; n++) rows[row + n] -= factor * rows[here + n];
    }
  }
  return true;
}

/** Of two arrays that need not be in kernel memory. */
export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let n = 0; n < a.length; n++) sum += a[n] * b[n];
  return sum;
}
