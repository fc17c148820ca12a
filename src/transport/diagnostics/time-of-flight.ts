// The time of flight and the steady tracers of a flow, in one direction.
import type { Carrier, Stream } from "../carrier.ts";
import { type FlowOrder, flowOrder, type Inflows, inflowsOf, reversedOrder, UpwindSystem } from "../upwind.ts";

/** Adds the rates at which these streams enter the flow that runs the way of `sign`. */
function addSupply(streams: readonly Stream[], sign: number, sums: Float64Array): Float64Array {
  for (const { cells, rates } of streams) {
    for (let n = 0; n < cells.length; n++) if (sign * rates[n] > 0) sums[cells[n]] += sign * rates[n];
  }
  return sums;
}

/**
 * What each cell gets from the inlets, directly or through other cells. The round-off that leaves a cell which no inlet
 * reaches is taken out of `inflows`, or its endless age would spread downstream.
 */
function keepFed({ starts, from, rates }: Inflows, { cells, cycles }: FlowOrder, supply: Float64Array): Float64Array {
  const inflow = new Float64Array(cells.length);
  for (let start = 0, cycle = 0; start < cells.length; ) {
    const end = cycle < cycles.length && cycles[cycle][0] === start ? cycles[cycle++][1] : start + 1;
    if (end > start + 1) {
      const members = cells.subarray(start, end);
      const isFed = (cell: number): boolean =>
        supply[cell] > 0 || from.subarray(starts[cell], starts[cell + 1]).some((upstream) => inflow[upstream] > 0);
      if (members.some(isFed)) for (const cell of members) inflow[cell] = 1;
    }
    for (; start < end; start++) {
      const cell = cells[start];
      let sum = 0;
      for (let link = starts[cell]; link < starts[cell + 1]; link++) {
        if (inflow[from[link]] === 0) rates[link] = 0;
        sum += rates[link];
      }
      inflow[cell] = sum + supply[cell];
    }
  }
  return inflow;
}

/** With a `sign` of -1 the flow is reversed, so that its outlets are the inlets. */
export class Flight {
  private readonly inflow: Float64Array;
  private mixing?: UpwindSystem;

  private constructor(
    private readonly carrier: Carrier,
    readonly sign: 1 | -1,
    private readonly inflows: Inflows,
    private readonly order: FlowOrder,
  ) {
    this.inflow = keepFed(inflows, order, addSupply(carrier.terms, sign, new Float64Array(carrier.mesh.cells)));
  }

  static bothWays(carrier: Carrier): [forward: Flight, backward: Flight] {
    const { mesh, rates } = carrier;
    const inflows = inflowsOf(mesh, rates, 1);
    const order = flowOrder(inflows);
    return [
      new Flight(carrier, 1, inflows, order),
      new Flight(carrier, -1, inflowsOf(mesh, rates, -1), reversedOrder(order)),
    ];
  }

  /** The mean age of the fluid that leaves each cell: outflow × τ − Σ inflow × τ upstream = pore volume. */
  times(): Float64Array {
    const { inflow, inflows } = this;
    const { poreVolumes, volumeRate, terms } = this.carrier;
    const diagonal = addSupply(terms, -this.sign, new Float64Array(inflow.length));
    for (let link = 0; link < inflows.from.length; link++) diagonal[inflows.from[link]] += inflows.rates[link];
    const times = new Float64Array(inflow.length);
    for (let cell = 0; cell < times.length; cell++) {
      // The two differ by the solver's residual, which may be all that enters a dead end.
      diagonal[cell] = inflow[cell] > 0 ? Math.max(diagonal[cell], inflow[cell]) : 0;
      times[cell] = poreVolumes[cell] / volumeRate || 0;
    }
    new UpwindSystem(inflows, this.order, diagonal).solve(times);
    for (let cell = 0; cell < times.length; cell++) {
      if (Number.isNaN(poreVolumes[cell])) times[cell] = Number.NaN;
      else if (inflow[cell] === 0) times[cell] = Infinity;
    }
    return times;
  }

  /** The share of each cell's fluid that came from these streams. */
  tracer(streams: readonly Stream[]): Float64Array {
    this.mixing ??= new UpwindSystem(this.inflows, this.order, this.inflow);
    return this.mixing.solve(addSupply(streams, this.sign, new Float64Array(this.inflow.length)));
  }
}
