// Sums of whole multiples of a power of two are exact, as long as they stay below 2^53 of it. So rates that are rounded
// to such multiples can be drained until every cell balances exactly, and not just to round-off.
import type { Drainable, DrainageTree } from "./drainage.ts";
import { largestMagnitude } from "./face-rates.ts";

/** The largest rate keeps this many bits, which leaves room for the sum over 32 faces of a cell. */
const BITS = 47;
/** Each pass gains about 15 digits, so these span the range of doubles. */
const MOST_PASSES = 40;

export interface Balanceable extends Drainable {
  /** For each cell, what comes in less what goes out. */
  surplus(): Float64Array;
}

/**
 * Changes the rates, which `arrays` hold, so that no cell has any surplus at all. If that fails, as it does for rates
 * that are not finite, they all become 0, which balances too.
 */
export function balanceExactly(tree: DrainageTree, rates: Balanceable, arrays: readonly Float64Array[]): void {
  const largest = (): number => Math.max(...arrays.map(largestMagnitude));
  // Rates from an early stop may be many decades above the drained ones, and so may the round-off of one pass.
  let size = largest();
  for (let pass = 0, before = Infinity; size < before / 4 && pass < MOST_PASSES; pass++) {
    tree.drain(rates, rates.surplus());
    before = size;
    size = largest();
  }
  const unit = 2 ** Math.max(-1074, Math.ceil(Math.log2(size)) - BITS);
  for (const values of arrays) {
    for (let n = 0; n < values.length; n++) values[n] = Math.trunc(values[n] / unit) * unit;
  }
  tree.drain(rates, rates.surplus());
  const summedExactly = largest() <= unit * 2 ** (BITS + 1);
  if (!(summedExactly && largestMagnitude(rates.surplus()) === 0)) for (const values of arrays) values.fill(0);
}
