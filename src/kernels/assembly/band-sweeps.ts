// Gauss-Seidel on a level whose couplings are three bands with offsets 1, o2 and o3 (0 where absent).
// During a sweep the bands hold no coupling between parts, so each part sweeps on its own thread.
import { addProduct, F64, high, I32, low, pair } from "./memory";

export class BandLevel {
  w1: F64;
  o1: i32;
  w2: F64;
  o2: i32;
  w3: F64;
  o3: i32;
  inverse: F64;
  aggregate: I32;
  partRuns: I32;
  runs: I32;
}

/** What flows into nodes i and i + 1 from the nodes one row and one layer before them. */
function fromBefore(sum: v128, x: F64, i: i32, w2: F64, o2: i32, w3: F64, o3: i32): v128 {
  const rows = o2 ? addProduct(sum, pair(w2, i - o2), pair(x, i - o2)) : sum;
  return o3 ? addProduct(rows, pair(w3, i - o3), pair(x, i - o3)) : rows;
}

function fromAfter(sum: v128, x: F64, i: i32, w2: F64, o2: i32, w3: F64, o3: i32): v128 {
  const rows = o2 ? addProduct(sum, pair(w2, i), pair(x, i + o2)) : sum;
  return o3 ? addProduct(rows, pair(w3, i), pair(x, i + o3)) : rows;
}

function restrictRun(level: BandLevel, start: i32, end: i32, x: F64, coarse: F64): void {
  const w1 = level.w1;
  const w2 = level.w2;
  const w3 = level.w3;
  const o2 = level.o2;
  const o3 = level.o3;
  const aggregate = level.aggregate;
  for (let i = start; i < end; i += 2) {
    const residual = fromAfter(f64x2.mul(pair(w1, i), pair(x, i + 1)), x, i, w2, o2, w3, o3);
    coarse[aggregate[i]] += low(residual);
    if (i + 1 < end) coarse[aggregate[i + 1]] += high(residual);
  }
}

/**
 * A forward sweep from x = 0, whose residual is the upper triangle times x; that is summed into the aggregates of
 * `coarse`, no two parts into the same. Restriction follows one run behind the sweep, while its data are in cache.
 */
export function descendBands(from: i32, to: i32, record: I32, b: F64, x: F64, coarse: F64): void {
  const level = changetype<BandLevel>(record);
  const w1 = level.w1;
  const w2 = level.w2;
  const w3 = level.w3;
  const o2 = level.o2;
  const o3 = level.o3;
  const inverse = level.inverse;
  const runs = level.runs;
  const reach = max(1, max(o2, o3)) + 1;
  for (let part = from; part < to; part++) {
    let pending = level.partRuns[part];
    const lastRun = level.partRuns[part + 1];
    for (let run = pending; run < lastRun; run++) {
      const end = runs[2 * run + 1];
      let previous = x[runs[2 * run] - 1];
      for (let i = runs[2 * run]; i < end; i += 2) {
        const scale = pair(inverse, i);
        const known = f64x2.mul(scale, fromBefore(pair(b, i), x, i, w2, o2, w3, o3));
        const pull = f64x2.mul(scale, pair(w1, i - 1));
        x[i] = low(known) + low(pull) * previous;
        if (i + 1 === end) break;
        // Two steps of the recurrence in one, so that only one product and one sum wait for the step before.
        previous = high(known) + high(pull) * low(known) + high(pull) * low(pull) * previous;
        x[i + 1] = previous;
      }
      for (; pending <= run && (run + 1 === lastRun || runs[2 * pending + 1] + reach <= end + 1); pending++) {
        restrictRun(level, runs[2 * pending], runs[2 * pending + 1], x, coarse);
      }
    }
  }
}

/** Adds each aggregate's correction to x, and sweeps backward. The correction goes ahead only as far as it must. */
export function ascendBands(from: i32, to: i32, record: I32, b: F64, x: F64, coarse: F64): void {
  const level = changetype<BandLevel>(record);
  const w1 = level.w1;
  const w2 = level.w2;
  const w3 = level.w3;
  const o2 = level.o2;
  const o3 = level.o3;
  const inverse = level.inverse;
  const aggregate = level.aggregate;
  const runs = level.runs;
  const reach = max(o2, o3) + 1;
  for (let part = from; part < to; part++) {
    const firstRun = level.partRuns[part];
    let pending = level.partRuns[part + 1] - 1;
    for (let run = pending; run >= firstRun; run--) {
      const start = runs[2 * run];
      const end = runs[2 * run + 1];
      for (; pending >= firstRun && runs[2 * pending + 1] + reach > start; pending--) {
        for (let i = runs[2 * pending], last = runs[2 * pending + 1]; i < last; i++) x[i] += coarse[aggregate[i]];
      }
      let following = x[end];
      for (let i = end - 2; i >= start - 1; i -= 2) {
        const scale = pair(inverse, i);
        let sum = addProduct(pair(b, i), pair(w1, i - 1), pair(x, i - 1));
        sum = fromBefore(sum, x, i, w2, o2, w3, o3);
        const known = f64x2.mul(scale, fromAfter(sum, x, i, w2, o2, w3, o3));
        const pull = f64x2.mul(scale, pair(w1, i));
        x[i + 1] = high(known) + high(pull) * following;
        if (i < start) break;
        following = low(known) + low(pull) * high(known) + low(pull) * high(pull) * following;
        x[i] = following;
      }
    }
  }
}

/** Adds what flows along links to the aggregates at both ends. Runs alone. */
export function restrictLinks(
  from: i32,
  to: i32,
  coarse: F64,
  x: F64,
  aggregate: I32,
  first: I32,
  second: I32,
  weight: F64,
): void {
  for (let link = from; link < to; link++) {
    coarse[aggregate[first[link]]] += weight[link] * x[second[link]];
    coarse[aggregate[second[link]]] += weight[link] * x[first[link]];
  }
}

/** Moves the links, at the corrected x, to the right-hand side for one sweep. Saves what that overwrites. Runs alone. */
export function loadLinks(
  from: i32,
  to: i32,
  b: F64,
  x: F64,
  coarse: F64,
  aggregate: I32,
  first: I32,
  second: I32,
  weight: F64,
  saved: F64,
): void {
  for (let link = from; link < to; link++) {
    saved[2 * link] = b[first[link]];
    saved[2 * link + 1] = b[second[link]];
    b[first[link]] += weight[link] * (x[second[link]] + coarse[aggregate[second[link]]]);
    b[second[link]] += weight[link] * (x[first[link]] + coarse[aggregate[first[link]]]);
  }
}

/** Undoes loadLinks exactly. Runs alone. */
export function unloadLinks(from: i32, to: i32, b: F64, first: I32, second: I32, saved: F64): void {
  for (let link = to - 1; link >= from; link--) {
    b[first[link]] = saved[2 * link];
    b[second[link]] = saved[2 * link + 1];
  }
}

/** Sets the listed couplings of a band to `share` of their weights: 0 cuts them, and 1 puts them back. */
export function setCouplings(from: i32, to: i32, band: F64, first: I32, weight: F64, share: f64): void {
  for (let link = from; link < to; link++) band[first[link]] = share * weight[link];
}
