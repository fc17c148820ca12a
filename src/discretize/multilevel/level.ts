import type { Blocks } from "../../mesh/blocks.ts";
import type { Triple } from "../../model/grid.ts";

/** A node's traits, as bits. A well is off the lattice; it and the corners of its cells are on every level. */
export const [USED, FIXED, PERMANENT, WELL] = [1, 2, 4, 8];

/** Row n is entries start[n] to start[n + 1]. */
export interface Rows {
  readonly start: Int32Array;
  readonly column: Int32Array;
  readonly value: Float64Array;
}

/**
 * The Galerkin matrix with natural boundaries on one level, as (A x)_n = leak_n x_n + Σ value_nm (x_n - x_m). Nodes of
 * one element are listed even where their conductance is zero. The lattice's nodes come first, then any others.
 */
export interface Level extends Rows {
  readonly size: number;
  /** The lines of the fine grid that make the lattice. */
  readonly lines: Blocks;
  /** The number of fine cells along each periodic axis, and otherwise Infinity. */
  readonly periods: Triple<number>;
  /** Three fine lines for each node. */
  readonly place: Int32Array;
  readonly traits: Uint8Array;
  readonly leak: Float64Array;
  /** `value` without what coarsening the leaks has added to it. */
  readonly rock: Float64Array;
}

/** Builds rows in turn from entries in any order, adding up those of one column. */
export class RowBuilder {
  readonly start: Int32Array;
  column: Int32Array;
  value: Float64Array;
  private readonly entryOf: Int32Array;
  private row = 0;
  private length = 0;

  constructor(rows: number, columns: number, capacity: number) {
    this.start = new Int32Array(rows + 1);
    this.column = new Int32Array(capacity + 1);
    this.value = new Float64Array(capacity + 1);
    this.entryOf = new Int32Array(columns).fill(-1);
  }

  add(column: number, value: number): void {
    const entry = this.entryOf[column];
    if (entry >= this.start[this.row]) {
      this.value[entry] += value;
      return;
    }
    if (this.length === this.column.length) this.grow();
    this.entryOf[column] = this.length;
    this.column[this.length] = column;
    this.value[this.length++] = value;
  }

  endRow(): void {
    this.start[++this.row] = this.length;
  }

  finish(): Rows {
    const { start, length } = this;
    return { start, column: this.column.subarray(0, length), value: this.value.subarray(0, length) };
  }

  private grow(): void {
    const { column, value, length } = this;
    this.column = new Int32Array(2 * length);
    this.value = new Float64Array(2 * length);
    this.column.set(column);
    this.value.set(value);
  }
}

/** For each of `count` keys, the places in `keys` that hold it: members[start[key]] to members[start[key + 1]]. */
export function groupByKey(keys: Int32Array, count: number): { start: Int32Array; members: Int32Array } {
  const start = new Int32Array(count + 2);
  for (let n = 0; n < keys.length; n++) if (keys[n] >= 0) start[keys[n] + 2]++;
  for (let key = 2; key < start.length; key++) start[key] += start[key - 1];
  const members = new Int32Array(start[count + 1]);
  for (let n = 0; n < keys.length; n++) if (keys[n] >= 0) members[start[keys[n] + 1]++] = n;
  return { start, members };
}

/** The step from node n to node m along an axis, -1, 0 or 1, by the shorter way round a periodic one. */
export function stepAlong({ place, periods }: Level, n: number, m: number, axis: number): number {
  const distance = place[3 * m + axis] - place[3 * n + axis];
  return 2 * Math.abs(distance) > periods[axis] ? -Math.sign(distance) : Math.sign(distance);
}

/** One Gauss-Seidel sweep over the nodes that are not fixed. A forward one ends with the wells, which then balance. */
export function relax(level: Level, b: Float64Array, x: Float64Array, backward = false): void {
  const { size, start, column, value, leak, traits } = level;
  for (let count = 0; count < size; count++) {
    const n = backward ? size - 1 - count : count;
    if (traits[n] & FIXED) continue;
    const here = x[n];
    let diagonal = leak[n];
    let residual = b[n] - diagonal * here;
    for (let e = start[n], end = start[n + 1]; e < end; e++) {
      diagonal += value[e];
      residual += value[e] * (x[column[e]] - here);
    }
    if (diagonal > 0) x[n] += residual / diagonal;
  }
}
