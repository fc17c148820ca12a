// The upwind equations of cells that flow into each other. Two-point fluxes have none such, but other schemes do.
import { ComputationError } from "../model/errors.ts";
import type { Inflows } from "./upwind.ts";

/** A larger cycle is first tried by Gauss-Seidel sweeps, which settle quickly unless most of its fluid goes round. */
const SMALL = 50;
const MOST_SWEEPS = 500;
const SETTLED = 1e-14;
const MOST_UPDATES = 2e8;

/** A row of the eliminated equations: the later rows that it depends on, and those that depended on it. */
interface Row {
  readonly inflows: Map<number, number>;
  readonly shares: Map<number, number>;
  /** The diagonal less the inflows from within the cycle. */
  leak: number;
  pivot: number;
}

export class Cycle {
  private rows?: Row[];
  private readonly members: Int32Array;

  constructor(
    private readonly cells: Int32Array,
    private readonly inflows: Inflows,
    private readonly diagonal: Float64Array,
  ) {
    this.members = cells.toSorted();
  }

  /** Replaces the loads of its cells by the solution. The cells upstream must have theirs. */
  solve(values: Float64Array): void {
    const { members } = this;
    const loads = Float64Array.from(this.cells, (cell) => values[cell]);
    if (!this.rows && members.length > SMALL && this.iterate(values, loads)) return;
    this.rows ??= this.eliminate();
    for (const cell of members) values[cell] = 0;
    const given = loads.map((load, n) => load + this.entering(values, this.cells[n]));
    for (const [n, cell] of this.cells.entries()) values[cell] = given[n];
    for (const [n, { shares }] of this.rows.entries()) {
      for (const [later, share] of shares) values[members[later]] += share * values[members[n]];
    }
    for (let n = members.length - 1; n >= 0; n--) {
      const { inflows, pivot } = this.rows[n];
      let sum = values[members[n]];
      for (const [later, rate] of inflows) sum += rate * values[members[later]];
      values[members[n]] = pivot > 0 ? sum / pivot : 0;
    }
  }

  private entering(values: Float64Array, cell: number): number {
    const { starts, from, rates } = this.inflows;
    let sum = 0;
    for (let link = starts[cell]; link < starts[cell + 1]; link++) sum += rates[link] * values[from[link]];
    return sum;
  }

  private iterate(values: Float64Array, loads: Float64Array): boolean {
    const { cells, diagonal } = this;
    for (const cell of cells) values[cell] = 0;
    for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
      let hasSettled = true;
      for (let n = 0; n < cells.length; n++) {
        const cell = cells[n];
        const value = diagonal[cell] > 0 ? (loads[n] + this.entering(values, cell)) / diagonal[cell] : 0;
        if (Math.abs(value - values[cell]) > SETTLED * Math.abs(value)) hasSettled = false;
        values[cell] = value;
      }
      if (hasSettled) return true;
    }
    return false;
  }

  /** Each pivot is a sum of rates, so a vortex that hardly exchanges fluid loses no digits. */
  private eliminate(): Row[] {
    const { members, diagonal } = this;
    const { starts, from, rates } = this.inflows;
    const rowOf = new Map(Array.from(members, (cell, n) => [cell, n]));
    const rows = Array.from(members, (): Row => ({ inflows: new Map(), shares: new Map(), leak: 0, pivot: 0 }));
    const add = (row: number, column: number, rate: number): void => {
      rows[row].inflows.set(column, (rows[row].inflows.get(column) ?? 0) + rate);
      if (column < row) rows[column].shares.set(row, 0);
    };
    for (const [n, cell] of members.entries()) {
      let total = 0;
      for (let link = starts[cell]; link < starts[cell + 1]; link++) {
        const upstream = rowOf.get(from[link]);
        total += rates[link];
        if (upstream === undefined) rows[n].leak += rates[link];
        else add(n, upstream, rates[link]);
      }
      rows[n].leak += Math.max(0, diagonal[cell] - total);
    }
    let updates = 0;
    for (const [n, row] of rows.entries()) {
      row.pivot = row.leak;
      for (const rate of row.inflows.values()) row.pivot += rate;
      for (const later of row.shares.keys()) {
        const share = row.pivot > 0 ? (rows[later].inflows.get(n) ?? 0) / row.pivot : 0;
        row.shares.set(later, share);
        rows[later].inflows.delete(n);
        rows[later].leak += share * row.leak;
        for (const [column, rate] of row.inflows) if (column !== later) add(later, column, share * rate);
      }
      updates += row.shares.size * row.inflows.size;
      if (updates < MOST_UPDATES) continue;
      throw new ComputationError(
        `The fluid goes round in ${members.length} cells, which are too many to solve together. ` +
          "Use the scheme tpfa with no periodic sides, whose flow has no cycles.",
      );
    }
    return rows;
  }
}
