// Every way into and out of each cell, as particles meet it: reversed if they are traced backward.
import type { Connections } from "../../mesh/connections.ts";
import { type Axis, type Grid, otherAxes, type Triple } from "../../model/grid.ts";
import type { Carrier, CellPairs, Stream } from "../carrier.ts";
import { ROUND_OFF } from "./pollock.ts";

export interface SteadyFlow extends Carrier<CellPairs & Pick<Connections, "side" | "wraps">> {
  readonly grid: Grid;
  /** Under a water table: the share of each cell that lies below it. */
  readonly saturation?: Float64Array;
}

/** A cell, and a place in its wet part from 0 to 1 along each axis. */
export interface Particle {
  readonly cell: number;
  readonly local: Triple<number>;
}

/** In place of a side, for a term that acts throughout its cell. */
export const INSIDE = 6;

/** A port is one cell's end of a face, or its share of a term. */
export class Ports {
  /** The ports of a cell run from its start to that of the next cell. */
  readonly starts: Int32Array;
  readonly side: Uint8Array;
  /** Out of the cell. */
  readonly rate: Float64Array;
  /** The cell beyond, or -1 less the number of the term. */
  readonly beyond: Int32Array;
  /** The port at the other end of a face. */
  readonly twin: Int32Array;
  /** For a port on a periodic side: the periods that a particle gains by leaving through it. */
  readonly wraps = new Map<number, readonly number[]>();

  constructor(
    readonly flow: SteadyFlow,
    readonly sign: 1 | -1,
  ) {
    const { mesh, rates, terms } = flow;
    const starts = new Int32Array(mesh.cells + 1);
    for (let face = 0; face < mesh.inner; face++) {
      starts[mesh.first[face] + 1]++;
      starts[mesh.second[face] + 1]++;
    }
    for (const { cells } of terms) for (const cell of cells) starts[cell + 1]++;
    for (let cell = 0; cell < mesh.cells; cell++) starts[cell + 1] += starts[cell];
    const count = starts[mesh.cells];
    this.starts = starts;
    this.side = new Uint8Array(count);
    this.rate = new Float64Array(count);
    this.beyond = new Int32Array(count);
    this.twin = new Int32Array(count);

    const next = starts.slice();
    const open = (cell: number, side: number, outflow: number, beyond: number): number => {
      const port = next[cell]++;
      this.side[port] = side;
      this.rate[port] = sign * outflow;
      this.beyond[port] = beyond;
      return port;
    };
    for (let face = 0; face < mesh.inner; face++) {
      const near = open(mesh.first[face], mesh.side[face], rates[face], mesh.second[face]);
      const far = open(mesh.second[face], mesh.side[face] ^ 1, -rates[face], mesh.first[face]);
      this.twin[near] = far;
      this.twin[far] = near;
      const periods = mesh.wraps.get(face);
      if (!periods) continue;
      this.wraps.set(near, periods);
      this.wraps.set(
        far,
        periods.map((period) => -period),
      );
    }
    for (const [term, stream] of terms.entries()) {
      for (const [n, cell] of stream.cells.entries()) open(cell, stream.side ?? INSIDE, -stream.rates[n], -1 - term);
    }
  }

  /** The net rate out of a cell through each of its sides. */
  outflows(cell: number): number[] {
    const rates = [0, 0, 0, 0, 0, 0];
    let largest = 0;
    for (let port = this.starts[cell]; port < this.starts[cell + 1]; port++) {
      if (this.side[port] !== INSIDE) rates[this.side[port]] += this.rate[port];
      largest = Math.max(largest, Math.abs(this.rate[port]));
    }
    for (let side = 0; side < 6; side++) if (Math.abs(rates[side]) <= ROUND_OFF * largest) rates[side] = 0;
    return rates;
  }

  /** The ports on a side that fluid leaves by (`way` 1) or enters by (-1). Across a fault they are in the order of k. */
  on(cell: number, side: number, way: 1 | -1): number[] {
    const ports: number[] = [];
    for (let port = this.starts[cell]; port < this.starts[cell + 1]; port++) {
      if (this.side[port] === side && way * this.rate[port] > 0) ports.push(port);
    }
    return ports.length > 1 ? ports.sort((a, b) => this.beyond[a] - this.beyond[b]) : ports;
  }

  total(ports: readonly number[]): number {
    let sum = 0;
    for (const port of ports) sum += Math.abs(this.rate[port]);
    return sum;
  }

  /** The port at which the running sum of the rates reaches `share` of their total, and how far into it. */
  pick(ports: readonly number[], share: number): [port: number, fraction: number] {
    if (ports.length === 1) return [ports[0], share];
    let rest = share * this.total(ports);
    let n = 0;
    while (n < ports.length - 1 && rest >= Math.abs(this.rate[ports[n]])) rest -= Math.abs(this.rate[ports[n++]]);
    return [ports[n], Math.min(1, rest / Math.abs(this.rate[ports[n]]))];
  }

  /** Nothing for a port that leads to another cell. */
  streamAt(port: number): Stream | undefined {
    return this.beyond[port] < 0 ? this.flow.terms[-1 - this.beyond[port]] : undefined;
  }

  /** The axis of a well that paths can pass on either side. In a section or a row, a well spans the flow. */
  wellAxis({ kind, along = 2 }: Stream): Axis | undefined {
    return kind === "well" && otherAxes(along).every((axis) => this.flow.grid.cells[axis] > 1) ? along : undefined;
  }
}
