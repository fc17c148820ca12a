// Black box interpolation (Dendy 1982, eqs. 9 and 10) along the couplings of a matrix, so that it never crosses a
// barrier. A node's equation is collapsed along the axes on which it is kept, and solved for the node: first on edges,
// then faces, then centres. A node that has nothing to follow stays on the coarse level.
import { type Blocks, blockIndex } from "../../mesh/blocks.ts";
import { perAxis, product, strides, type Triple } from "../../model/grid.ts";
import { FIXED, type Level, PERMANENT, RowBuilder, type Rows, stepAlong, USED, WELL } from "./level.ts";

export interface Interpolation {
  readonly lines: Blocks;
  /** For each coarse node, the node that it is on the level above, or -1 if it is unused. */
  readonly kept: Int32Array;
  /** The other nodes, each after those that it follows. */
  readonly dropped: Int32Array;
  /** For each of them, its weights on its neighbours. They add up to 1, and a fixed node follows only fixed ones. */
  readonly weights: Rows;
}

const CENTRE = 13;
const ROUND_OFF = 1e-14;
const BITS_SET = [0, 1, 1, 2, 1, 2, 2, 3];

/** Every second line and the last. A periodic axis stops while the shorter way between neighbours is still plain. */
function coarserLines({ lines, periods }: Level): Blocks {
  return perAxis((axis) => {
    const kept = lines[axis].filter((_, n, all) => n % 2 === 0 || n === all.length - 1);
    return 2 * kept[1] >= periods[axis] ? lines[axis] : kept;
  });
}

/** One node's collapsed equation, by the 27 directions in which its neighbours can lie. */
class Collapse {
  private readonly sum = new Float64Array(27);
  private readonly magnitude = new Float64Array(27);
  /** Of the neighbours that can be followed: their conductance, and their shares of that of the rest. */
  private readonly own = new Float64Array(27);
  private readonly shares = new Float64Array(27);
  private readonly targets: number[] = [];
  private readonly directions: number[] = [];
  private readonly pulls: number[] = [];
  private count = 0;

  constructor(
    private readonly level: Level,
    /** For each node, the bits of the axes along which it is dropped. */
    private readonly axes: Uint8Array,
  ) {}

  /** Adds the node's weights as a row. Returns false if it has none. */
  weigh(node: number, rows: RowBuilder): boolean {
    const { sum, magnitude, own, shares, targets, directions, pulls } = this;
    const { column, rock, traits } = this.level;
    this.gather(node);
    const { count } = this;
    let [total, positive, noise, lost] = [0, 0, 0, 0];
    for (let t = 0; t < count; t++) {
      const [direction, conductance] = [directions[t], rock[targets[t]]];
      const share = (Math.abs(conductance) + ROUND_OFF * magnitude[direction]) / shares[direction];
      const vanishes = Math.abs(sum[direction]) <= ROUND_OFF * magnitude[direction];
      pulls[t] = vanishes ? 0 : share * sum[direction] + (conductance - share * own[direction]);
      total += pulls[t];
      positive += Math.max(0, pulls[t]);
      noise += ROUND_OFF * Math.abs(pulls[t]);
    }
    const fixed = traits[node] & FIXED;
    for (let direction = 0; direction < 27 && !fixed; direction++) {
      if (shares[direction] === 0) lost += Math.max(0, sum[direction]);
    }
    if (!(positive > lost)) return false;
    let signed = !fixed && BITS_SET[this.axes[node]] > 1 && total > noise;
    for (let t = 0; t < count; t++) signed &&= pulls[t] > -total && pulls[t] < 2 * total;
    for (let t = 0; t < count; t++) {
      const weight = signed ? pulls[t] / total : Math.max(0, pulls[t]) / positive;
      if (weight !== 0) rows.add(column[targets[t]], weight);
    }
    rows.endRow();
    return true;
  }

  private gather(node: number): void {
    const { level, axes, sum, magnitude, own, shares, targets, directions } = this;
    const { start, column, rock, traits, place } = level;
    for (let n = 0; n < 27; n++) sum[n] = magnitude[n] = own[n] = shares[n] = 0;
    const dropped = axes[node];
    const fixed = traits[node] & FIXED;
    let count = 0;
    for (let e = start[node]; e < start[node + 1]; e++) {
      const other = column[e];
      let direction = CENTRE;
      let inLine = true;
      for (let axis = 0, stride = 1; axis < 3; axis++, stride *= 3) {
        if (dropped & (1 << axis)) direction += stride * stepAlong(level, node, other, axis);
        else inLine &&= place[3 * node + axis] === place[3 * other + axis];
      }
      if (direction === CENTRE) continue;
      sum[direction] += rock[e];
      magnitude[direction] += Math.abs(rock[e]);
      if (!inLine || BITS_SET[axes[other]] >= BITS_SET[dropped] || (traits[other] & fixed) !== fixed) continue;
      targets[count] = e;
      directions[count++] = direction;
    }
    for (let t = 0; t < count; t++) {
      own[directions[t]] += rock[targets[t]];
      shares[directions[t]] += Math.abs(rock[targets[t]]) + ROUND_OFF * magnitude[directions[t]];
    }
    this.count = count;
  }
}

/** The interpolation from the next coarser level, if the lattice has one. */
export function interpolationTo(level: Level): Interpolation | undefined {
  const { size, place, traits } = level;
  const lines = coarserLines(level);
  if (lines.every((kept, axis) => kept.length === level.lines[axis].length)) return undefined;
  const shape = perAxis((axis) => lines[axis].length);
  const stride = strides(shape);
  const index = lines.map((kept) => [...blockIndex(kept), kept.length - 1]);
  const [axes, site] = [new Uint8Array(size), new Int32Array(size)];
  for (let node = 0; node < size; node++) {
    for (let axis = 0; axis < 3; axis++) {
      const line = place[3 * node + axis];
      if (lines[axis][index[axis][line]] !== line) axes[node] |= 1 << axis;
      site[node] += stride[axis] * index[axis][line];
    }
    if (axes[node] || traits[node] & WELL) site[node] = -1;
    if (traits[node] & PERMANENT) axes[node] = 0;
  }

  const collapse = new Collapse(level, axes);
  const rows = new RowBuilder(size, size, 4 * size);
  const dropped: number[] = [];
  for (let order = 1; order <= 3; order++) {
    for (let node = 0; node < size; node++) {
      if (BITS_SET[axes[node]] !== order) continue;
      if (collapse.weigh(node, rows)) dropped.push(node);
      else axes[node] = 0;
    }
  }
  const kept: number[] = new Array(product(shape)).fill(-1);
  for (let node = 0; node < size; node++) {
    if (axes[node] || !(traits[node] & USED)) continue;
    if (site[node] >= 0 && kept[site[node]] < 0) kept[site[node]] = node;
    else kept.push(node);
  }
  return { lines, kept: Int32Array.from(kept), dropped: Int32Array.from(dropped), weights: rows.finish() };
}

/** P x. */
export function prolong(
  { size }: Level,
  { kept, dropped, weights }: Interpolation,
  coarse: Float64Array,
): Float64Array {
  const { start, column, value } = weights;
  const fine = new Float64Array(size);
  for (let n = 0; n < kept.length; n++) if (kept[n] >= 0) fine[kept[n]] = coarse[n];
  for (let row = 0; row < dropped.length; row++) {
    let sum = 0;
    for (let e = start[row]; e < start[row + 1]; e++) sum += value[e] * fine[column[e]];
    fine[dropped[row]] = sum;
  }
  return fine;
}

/** The values of the nodes that are kept. */
export function inject({ kept }: Interpolation, fine: Float64Array): Float64Array {
  return new Float64Array(kept.length).map((_, n) => (kept[n] < 0 ? 0 : fine[kept[n]]));
}

/** Pᵀ x. */
export function restrict(interpolation: Interpolation, fine: Float64Array): Float64Array {
  const { dropped } = interpolation;
  const { start, column, value } = interpolation.weights;
  const passed = fine.slice();
  for (let row = dropped.length - 1; row >= 0; row--) {
    for (let e = start[row]; e < start[row + 1]; e++) passed[column[e]] += value[e] * passed[dropped[row]];
  }
  return inject(interpolation, passed);
}

/** Interpolates pressures in place. Fixed nodes keep theirs, and the pressure falls by `drop` over each period. */
export function interpolatePressures(
  { place, periods, traits }: Level,
  { kept, dropped, weights }: Interpolation,
  drop: Triple<number>,
  coarse: Float64Array,
  fine: Float64Array,
): void {
  const { start, column, value } = weights;
  const falling = [0, 1, 2].filter((axis) => drop[axis] !== 0);
  for (let n = 0; n < kept.length; n++) if (kept[n] >= 0) fine[kept[n]] = coarse[n];
  for (let row = 0; row < dropped.length; row++) {
    const node = dropped[row];
    if (traits[node] & FIXED) continue;
    let sum = 0;
    for (let e = start[row]; e < start[row + 1]; e++) {
      sum += value[e] * fine[column[e]];
      for (const axis of falling) {
        const distance = place[3 * column[e] + axis] - place[3 * node + axis];
        if (2 * Math.abs(distance) > periods[axis]) sum += value[e] * Math.sign(distance) * drop[axis];
      }
    }
    fine[node] = sum;
  }
}
