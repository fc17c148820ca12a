// One value for each block from the values of its cells.
import type { Rule } from "../options.ts";

export interface Weighted {
  /** For each cell, its block. */
  readonly blockOf: Int32Array;
  readonly blocks: number;
  /** For each cell. One of no weight is left out, unless its whole block has none. */
  readonly weights: Float64Array;
}

/** Visits each cell that has a number. In a block of no weight, all cells count alike. */
function forEachValue(
  { blockOf, blocks, weights }: Weighted,
  values: Float64Array,
  visit: (block: number, value: number, weight: number) => void,
): void {
  const weighs = new Uint8Array(blocks);
  for (let cell = 0; cell < values.length; cell++) {
    if (weights[cell] > 0 && !Number.isNaN(values[cell])) weighs[blockOf[cell]] = 1;
  }
  for (let cell = 0; cell < values.length; cell++) {
    const weight = weighs[blockOf[cell]] ? weights[cell] : 1;
    if (weight > 0 && !Number.isNaN(values[cell])) visit(blockOf[cell], values[cell], weight);
  }
}

function fold(weighted: Weighted, values: Float64Array, combine: (a: number, b: number) => number): Float64Array {
  const result = new Float64Array(weighted.blocks).fill(Number.NaN);
  forEachValue(weighted, values, (block, value) => {
    result[block] = Number.isNaN(result[block]) ? value : combine(result[block], value);
  });
  return result;
}

/** 1 is the arithmetic mean, 0 the geometric and -1 the harmonic. A block of one value keeps it to the last digit. */
export function blockPowerMeans(weighted: Weighted, values: Float64Array, exponent: number): Float64Array {
  const [least, most] = [Math.min, Math.max].map((pick) => fold(weighted, values, pick));
  // Values are taken relative to the one that dominates, so that no power of them overflows.
  const scales = exponent === 1 ? undefined : exponent < 0 ? least : most;
  const [sums, totals] = [new Float64Array(weighted.blocks), new Float64Array(weighted.blocks)];
  forEachValue(weighted, values, (block, value, weight) => {
    const ratio = value / (scales?.[block] ?? 1);
    sums[block] += weight * (exponent === 0 ? Math.log(ratio) : ratio ** exponent);
    totals[block] += weight;
  });
  return sums.map((sum, block) => {
    if (least[block] === most[block] || (exponent <= 0 && least[block] === 0)) return least[block];
    const mean = sum / totals[block];
    return (scales?.[block] ?? 1) * (exponent === 0 ? Math.exp(mean) : mean ** (1 / exponent));
  });
}

/** Of values with equal weights, the lowest wins. */
function majority(weighted: Weighted, values: Float64Array): Float64Array {
  const votes = Array.from({ length: weighted.blocks }, () => new Map<number, number>());
  forEachValue(weighted, values, (block, value, weight) => {
    votes[block].set(value, (votes[block].get(value) ?? 0) + weight);
  });
  return Float64Array.from(votes, (counted) => {
    const ranked = [...counted].sort((a, b) => a[0] - b[0]);
    return ranked.reduce((best, next) => (next[1] > (1 + 1e-9) * best[1] ? next : best), [Number.NaN, 0])[0];
  });
}

/** A block with no number in any cell gets NaN. */
export const AVERAGES: Readonly<Record<Rule, (weighted: Weighted, values: Float64Array) => Float64Array>> = {
  majority,
  mean: (weighted, values) => blockPowerMeans(weighted, values, 1),
  geometric: (weighted, values) => blockPowerMeans(weighted, values, 0),
  harmonic: (weighted, values) => blockPowerMeans(weighted, values, -1),
  sum: (weighted, values) => fold(weighted, values, (a, b) => a + b),
  min: (weighted, values) => fold(weighted, values, Math.min),
  max: (weighted, values) => fold(weighted, values, Math.max),
};
