// Upwind equations, diagonal_i x_i - Σ inflow_ij x_j = load_i, solved in one sweep along the flow.
import type { CellPairs } from "./carrier.ts";
import { Cycle } from "./cycle.ts";

/** For each cell, the cells that flow into it, and at what rates. */
export interface Inflows {
  readonly starts: Int32Array;
  readonly from: Int32Array;
  readonly rates: Float64Array;
}

/** The cells from upstream to downstream. Those of a cycle stand together, between its start and its end. */
export interface FlowOrder {
  readonly cells: Int32Array;
  readonly cycles: readonly (readonly [start: number, end: number])[];
}

/** With a `sign` of -1, those of the reversed flow. */
export function inflowsOf({ cells, first, second, inner }: CellPairs, faceRates: Float64Array, sign: 1 | -1): Inflows {
  const starts = new Int32Array(cells + 2);
  for (let face = 0; face < inner; face++) {
    if (faceRates[face] === 0 || first[face] === second[face]) continue;
    starts[(sign * faceRates[face] > 0 ? second[face] : first[face]) + 2]++;
  }
  for (let cell = 2; cell < cells + 2; cell++) starts[cell] += starts[cell - 1];
  const from = new Int32Array(starts[cells + 1]);
  const rates = new Float64Array(from.length);
  for (let face = 0; face < inner; face++) {
    if (faceRates[face] === 0 || first[face] === second[face]) continue;
    const isForward = sign * faceRates[face] > 0;
    const link = starts[(isForward ? second[face] : first[face]) + 1]++;
    from[link] = isForward ? first[face] : second[face];
    rates[link] = Math.abs(faceRates[face]);
  }
  return { starts: starts.subarray(0, cells + 1), from, rates };
}

/** Finds the strongly connected sets by Tarjan's depth-first search, with its own stack in place of recursion. */
export function flowOrder({ starts, from }: Inflows): FlowOrder {
  const count = starts.length - 1;
  const placedMark = count + 1;
  const cells = new Int32Array(count);
  const cycles: [number, number][] = [];
  // 0 before a cell is visited; then the lowest place in `open`, from 1, that it leads to.
  const lowest = new Int32Array(count);
  const open = new Int32Array(count);
  const path = new Int32Array(count);
  const nextLinks = new Int32Array(count);
  let placed = 0;
  let opened = 0;
  for (let root = 0; root < count; root++) {
    if (lowest[root] !== 0) continue;
    let depth = 0;
    path[0] = open[opened] = root;
    lowest[root] = ++opened;
    nextLinks[0] = starts[root];
    while (depth >= 0) {
      const cell = path[depth];
      let link = nextLinks[depth];
      for (; link < starts[cell + 1] && lowest[from[link]] !== 0; link++) {
        if (lowest[from[link]] < lowest[cell]) lowest[cell] = lowest[from[link]];
      }
      if (link < starts[cell + 1]) {
        const upstream = from[link];
        nextLinks[depth++] = link;
        path[depth] = open[opened] = upstream;
        lowest[upstream] = ++opened;
        nextLinks[depth] = starts[upstream];
        continue;
      }
      depth--;
      const place = lowest[cell] - 1;
      if (open[place] !== cell) continue;
      if (opened - place > 1) cycles.push([placed, placed + opened - place]);
      while (opened > place) {
        cells[placed++] = open[--opened];
        lowest[open[opened]] = placedMark;
      }
    }
  }
  return { cells, cycles };
}

export function reversedOrder({ cells, cycles }: FlowOrder): FlowOrder {
  const count = cells.length;
  return {
    cells: cells.toReversed(),
    cycles: cycles.map(([start, end]) => [count - end, count - start] as const).reverse(),
  };
}

export class UpwindSystem {
  private readonly cycles: Cycle[];

  /** No entry of the diagonal is less than its cell's inflows. A cell where it is 0 gets the value 0. */
  constructor(
    private readonly inflows: Inflows,
    private readonly order: FlowOrder,
    private readonly diagonal: Float64Array,
  ) {
    this.cycles = order.cycles.map(([start, end]) => new Cycle(order.cells.subarray(start, end), inflows, diagonal));
  }

  /** Replaces the loads by the solution. */
  solve(values: Float64Array): Float64Array {
    let done = 0;
    for (const [n, [start, end]] of this.order.cycles.entries()) {
      this.sweep(values, done, start);
      this.cycles[n].solve(values);
      done = end;
    }
    this.sweep(values, done, values.length);
    return values;
  }

  private sweep(values: Float64Array, start: number, end: number): void {
    const { starts, from, rates } = this.inflows;
    const { diagonal } = this;
    const { cells } = this.order;
    for (let n = start; n < end; n++) {
      const cell = cells[n];
      let sum = values[cell];
      for (let link = starts[cell]; link < starts[cell + 1]; link++) sum += rates[link] * values[from[link]];
      values[cell] = diagonal[cell] > 0 ? sum / diagonal[cell] : 0;
    }
  }
}
