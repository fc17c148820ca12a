// A network seen from its terminals alone is a small network of its own, with one conductance between each two of them.
import { DisjointSets } from "../../src/mesh/regions.ts";
import { type Drive, pressureOf, type Terminal } from "../../src/solve/circuit.ts";

type Matrix = readonly Float64Array[];

/** The rate into the rock at each terminal. */
export function ratesOf(terminals: readonly Terminal[], drive: Drive, pressure: Float64Array): Float64Array {
  return Float64Array.from(terminals, ({ cells, conductances }, terminal) => {
    let sum = 0;
    for (let n = 0; n < cells.length; n++)
      sum += conductances[n] * (pressureOf(drive, terminal, n) - pressure[cells[n]]);
    return sum;
  });
}

/**
 * The conductances between terminals, with zeros on the diagonal. `rates[a]` are those of the flow that holds terminal a
 * at 1 and the others at 0. What leaves at another terminal has no cancellation, so a weak link keeps its digits.
 */
export function exchangesOf(rates: Matrix): Float64Array[] {
  return rates.map((row, a) => row.map((_, b) => (a === b ? 0 : Math.max(0, -rates[Math.min(a, b)][Math.max(a, b)]))));
}

/**
 * Row a holds the pressures for a unit rate into terminal a, with the last terminal of its group at 0. The elimination
 * has no subtraction (Grassmann, Taksar and Heyman 1985).
 */
function responsesOf(exchanges: Matrix): Float64Array[] {
  const count = exchanges.length;
  const rows = exchanges.map((row) => row.slice());
  const inverses = rows.map((row, i) => {
    const pivot = row.subarray(i + 1).reduce((sum, value) => sum + value, 0);
    for (let j = i + 1; pivot > 0 && j < count; j++) {
      for (let k = j + 1; k < count; k++) rows[j][k] += (row[j] * row[k]) / pivot;
    }
    return pivot > 0 ? 1 / pivot : 0;
  });
  return rows.map((_, a) => {
    const x = new Float64Array(count);
    x[a] = 1;
    for (let i = a; i < count; i++) for (let j = i + 1; j < count; j++) x[j] += rows[i][j] * inverses[i] * x[i];
    for (let i = count - 1; i >= 0; i--) {
      for (let j = i + 1; j < count; j++) x[i] += rows[i][j] * x[j];
      x[i] *= inverses[i];
    }
    return x;
  });
}

function groupsOf(exchanges: Matrix): DisjointSets {
  const groups = new DisjointSets(exchanges.length);
  for (const [a, row] of exchanges.entries()) for (let b = 0; b < a; b++) if (row[b] > 0) groups.join(a, b);
  return groups;
}

/** The rate between two terminals for a unit drop, with the others shut in; 0 if nothing joins them. */
function pairRates(exchanges: Matrix): (a: number, b: number) => number {
  const [responses, groups] = [responsesOf(exchanges), groupsOf(exchanges)];
  return (a, b) =>
    groups.find(a) === groups.find(b)
      ? 1 / (responses[a][a] - responses[b][a] + (responses[b][b] - responses[a][b]))
      : 0;
}

/**
 * The mean of log²(coarse / fine rate) over the pairs of terminals that both models join. `slopes[a][b]` is its
 * derivative by the rate at terminal b in the flow of terminal a.
 */
export function pairMisfit(coarse: Matrix, fine: Matrix): { value: number; slopes: Float64Array[] } {
  const count = coarse.length;
  const responses = responsesOf(coarse);
  const [coarseRate, fineRate] = [pairRates(coarse), pairRates(fine)];
  const pulls = coarse.map(() => new Float64Array(count));
  let squares = 0;
  let pairs = 0;
  for (let a = 0; a < count; a++) {
    for (let b = 0; b < a; b++) {
      const rate = coarseRate(a, b);
      const miss = Math.log(rate / fineRate(a, b));
      if (!Number.isFinite(miss)) continue;
      squares += miss * miss;
      pairs++;
      // With y the terminals' pressures for a unit rate from a to b, d log(rate) = rate × y · dC y.
      for (let c = 0; c < count; c++) {
        const pull = 2 * miss * rate * (responses[a][c] - responses[b][c]);
        pulls[a][c] += pull;
        pulls[b][c] -= pull;
      }
    }
  }
  const slopes = coarse.map((_, c) => {
    const row = new Float64Array(count);
    for (let a = 0; pairs > 0 && a < count; a++) {
      for (let d = 0; d < count; d++) row[d] += (responses[a][c] * pulls[a][d]) / pairs;
    }
    return row;
  });
  return { value: pairs && squares / pairs, slopes };
}
