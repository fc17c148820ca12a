import { InputError } from "./errors.ts";
import { cellCount, describeCell, type Grid, position } from "./grid.ts";

/**
 * Changes to the transmissibility between pairs of cells: T = factor × the geometric T + added. The geometric T
 * includes the model's multipliers and net-to-gross, and is 0 for cells that share no face, so `added` alone joins
 * those. A model has one row for each pair, of active cells, with `first` < `second`, sorted by both.
 */
export interface ConnectionEdits {
  readonly first: Int32Array;
  readonly second: Int32Array;
  readonly factor: Float64Array;
  /** In the model's permeability unit times its length unit. It conducts even where a cell's permeability is 0. */
  readonly added: Float64Array;
}

/** Rows in any order, with the two cells of each either way round. */
export type ConnectionRows = { readonly [Column in keyof ConnectionEdits]: ArrayLike<number> };

/** Whether two cells lie next to each other by index. */
export function areNeighbours({ cells }: Grid, a: number, b: number): boolean {
  const [from, to] = [position(cells, a), position(cells, b)];
  return Math.abs(to[0] - from[0]) + Math.abs(to[1] - from[1]) + Math.abs(to[2] - from[2]) === 1;
}

export function describePair(grid: Grid, a: number, b: number): string {
  return `${describeCell(grid.cells, a)} and ${describeCell(grid.cells, b)}`;
}

function checkRow(grid: Grid, rows: ConnectionRows, row: number, cells: number): void {
  const a = rows.first[row];
  const b = rows.second[row];
  if (!(Number.isInteger(a) && Number.isInteger(b) && Math.min(a, b) >= 0 && Math.max(a, b) < cells && a !== b)) {
    throw new InputError(
      `Connection ${row + 1} joins the cells ${a} and ${b}. Give two different cell numbers from 0 to ${cells - 1}.`,
    );
  }
  const factor = rows.factor[row];
  const added = rows.added[row];
  if (!(factor >= 0 && added >= 0 && Number.isFinite(factor + added))) {
    throw new InputError(
      `The connection between ${describePair(grid, a, b)} has the factor ${factor} and the added transmissibility ` +
        `${added}. Give numbers of at least 0.`,
    );
  }
}

/**
 * Checks and sorts rows, and keeps those that change something between two active cells. Returns nothing if none do.
 * Throws an InputError for a cell outside the grid, a negative or non-finite value, or a pair that is given twice.
 */
export function connectionEdits(grid: Grid, rows: ConnectionRows, active?: Uint8Array): ConnectionEdits | undefined {
  const count = rows.first.length;
  if (rows.second.length !== count || rows.factor.length !== count || rows.added.length !== count) {
    throw new InputError("The connections' first, second, factor and added differ in length. Give each for every row.");
  }
  const cells = cellCount(grid);
  const low = new Int32Array(count);
  const high = new Int32Array(count);
  const kept = new Int32Array(count);
  let size = 0;
  let sorted = true;
  for (let row = 0; row < count; row++) {
    checkRow(grid, rows, row, cells);
    low[row] = Math.min(rows.first[row], rows.second[row]);
    high[row] = Math.max(rows.first[row], rows.second[row]);
    if (row > 0 && (low[row] - low[row - 1] || high[row] - high[row - 1]) < 0) sorted = false;
    const changes = rows.factor[row] !== 1 || rows.added[row] !== 0;
    if (changes && active?.[low[row]] !== 0 && active?.[high[row]] !== 0) kept[size++] = row;
  }
  if (size === 0) return undefined;
  const order = kept.subarray(0, size);
  if (!sorted) order.sort((a, b) => low[a] - low[b] || high[a] - high[b]);
  const edits = {
    first: order.map((row) => low[row]),
    second: order.map((row) => high[row]),
    factor: new Float64Array(size).map((_, n) => rows.factor[order[n]]),
    added: new Float64Array(size).map((_, n) => rows.added[order[n]]),
  };
  for (let n = 1; n < size; n++) {
    if (edits.first[n] !== edits.first[n - 1] || edits.second[n] !== edits.second[n - 1]) continue;
    const pair = describePair(grid, edits.first[n], edits.second[n]);
    throw new InputError(`The connection between ${pair} is given twice. Give one row for each pair of cells.`);
  }
  return edits;
}

/** A function that gives the row of two cells, either way round, or -1 if they have none. */
export function rowFinder({ first, second }: ConnectionEdits, cells: number): (a: number, b: number) => number {
  const starts = new Int32Array(cells + 1);
  for (let row = 0; row < first.length; row++) starts[first[row] + 1]++;
  for (let cell = 0; cell < cells; cell++) starts[cell + 1] += starts[cell];
  return (a, b) => {
    const low = Math.min(a, b);
    const high = Math.max(a, b);
    for (let row = starts[low]; row < starts[low + 1]; row++) if (second[row] === high) return row;
    return -1;
  };
}

/** 1 for each cell that has an added transmissibility, and so conducts whatever its permeability. */
export function joinedCells({ first, second, added }: ConnectionEdits, cells: number): Uint8Array {
  const joined = new Uint8Array(cells);
  for (let row = 0; row < added.length; row++) {
    if (added[row] === 0) continue;
    joined[first[row]] = 1;
    joined[second[row]] = 1;
  }
  return joined;
}

/** The rows on another grid. `numbers` holds each old cell's new number, or -1, which drops its rows. */
export function renumberEdits(edits: ConnectionEdits, grid: Grid, numbers: Int32Array): ConnectionEdits | undefined {
  const kept = edits.first
    .map((_, row) => row)
    .filter((row) => numbers[edits.first[row]] >= 0 && numbers[edits.second[row]] >= 0);
  return connectionEdits(grid, {
    first: kept.map((row) => numbers[edits.first[row]]),
    second: kept.map((row) => numbers[edits.second[row]]),
    factor: Float64Array.from(kept, (row) => edits.factor[row]),
    added: Float64Array.from(kept, (row) => edits.added[row]),
  });
}
