import { F64, tail } from "./memory";

/**
 * Solves a small network by elimination, and leaves the pressures in `load`. `weight` holds the conductances above its
 * diagonal, in rows of `stride`; it and `leak` are overwritten. A region with no leak is pinned at its last node.
 */
export function solveSmallNetwork(size: i32, stride: i32, weight: F64, leak: F64, load: F64): void {
  for (let n = 0; n < size; n++) {
    const row = tail(weight, n * stride);
    let pivot = leak[n];
    for (let m = n + 1; m < size; m++) pivot += row[m];
    const inverse = pivot > 0 ? 1 / pivot : 0;
    row[n] = inverse;
    for (let m = n + 1; m < size; m++) {
      if (row[m] === 0) continue;
      const share = row[m] * inverse;
      leak[m] += share * leak[n];
      load[m] += share * load[n];
      for (let l = m + 1; l < size; l++) weight[m * stride + l] += share * row[l];
    }
  }
  for (let n = size - 1; n >= 0; n--) {
    let sum = load[n];
    for (let m = n + 1; m < size; m++) sum += weight[n * stride + m] * load[m];
    load[n] = sum * weight[n * stride + n];
  }
}
