// The balance of every free cell, linearized at the present heads.
import type { Workspace } from "../../kernels/workspace.ts";
import { DisjointSets } from "../../mesh/regions.ts";
import { ComputationError } from "../../model/errors.ts";
import { AXES } from "../../model/grid.ts";
import { haloOf, type Network } from "../../solve/network.ts";
import { networkOf } from "../../solve/network-of.ts";
import { type Aquifer, FREE } from "./aquifer.ts";
import type { Inflow, Term } from "./terms.ts";

/** A net rate below this share of a region's rates is round-off. */
const ROUND_OFF = 1e-9;

/** Visits each face that conducts, with the flow from its first cell to its second. */
export function forEachFlow(
  aquifer: Aquifer,
  visit: (first: number, second: number, flow: number, conductance: number, axis: number, perched: boolean) => void,
): void {
  const { head, bottom } = aquifer;
  for (const axis of AXES) {
    const [next, conductance] = [aquifer.next[axis], aquifer.conductance[axis]];
    for (let n = 0; n < next.length; n++) {
      if (conductance[n] === 0) continue;
      const perched = axis === 2 && aquifer.isPerchedOn(next[n]);
      const drop = head[n] - (perched ? bottom[n] : head[next[n]]);
      visit(n, next[n], conductance[n] * drop, conductance[n], axis, perched);
    }
  }
}

/** Free cells that nothing ties to a head at present. */
interface Floating {
  readonly cells: number[];
  net: number;
  gross: number;
  /** The least rise and fall of the head that would tie it. */
  rise: number;
  fall: number;
}

/** The network times a change of heads is the change in `surplus`, with its sign reversed. */
export class Equations {
  readonly network: Network;
  /** The net rate into each free cell. */
  readonly surplus: Float64Array;
  readonly floating: readonly Floating[];

  constructor(
    space: Workspace,
    private readonly aquifer: Aquifer,
    private readonly terms: readonly Term[],
  ) {
    const { cells, status } = aquifer;
    const size = status.length;
    const [leak, surplus] = [space.f64(size, 1), space.f64(size, haloOf(cells))];
    const [first, second, weight] = [new Int32Array(3 * size), new Int32Array(3 * size), new Float64Array(3 * size)];
    const regions = new DisjointSets(size);
    forEachFlow(aquifer, (n, m, flow, conductance, axis, perched) => {
      if (status[n] === FREE) surplus[n] -= flow;
      if (status[m] === FREE) surplus[m] += flow;
      // The flow onto a perched cell lags by one iteration, which keeps the matrix symmetric.
      if (perched || status[m] !== FREE) leak[n] += status[n] === FREE ? conductance : 0;
      else if (status[n] !== FREE) leak[m] += conductance;
      else {
        regions.join(n, m);
        first[3 * n + axis] = n;
        second[3 * n + axis] = m;
        weight[3 * n + axis] = conductance;
      }
    });
    for (const { visit } of terms) {
      visit((cell, rate, slope) => {
        surplus[cell] += rate;
        leak[cell] += slope;
      });
    }
    this.network = networkOf(space, { first, second, weight }, leak, cells);
    this.surplus = surplus;
    this.floating = this.findFloating(regions);
  }

  /**
   * Moves each floating region that gains or loses water to `margin` beyond the head at which a drain, a river or
   * storage takes hold. Returns whether any moved, and throws a ComputationError if nothing would take hold.
   */
  shiftFloating(margin: number, when: string): boolean {
    let moved = false;
    for (const { cells, net, gross, rise, fall } of this.floating) {
      if (Math.abs(net) <= ROUND_OFF * gross) {
        const mean = cells.reduce((sum, cell) => sum + this.surplus[cell], 0) / cells.length;
        for (const cell of cells) this.surplus[cell] -= mean;
        continue;
      }
      const shift = net > 0 ? rise + margin : -fall - margin;
      if (!Number.isFinite(shift)) {
        throw new ComputationError(
          `No heads balance ${when}: the region of ${this.aquifer.describe(cells[0])} has a net inflow of ` +
            `${Number(net.toPrecision(6))}, and no boundary or storage that could make up for it. Check the rates, ` +
            "and whether dry or inactive cells cut the region off.",
        );
      }
      for (const cell of cells) this.aquifer.head[cell] += shift;
      moved = true;
    }
    return moved;
  }

  private findFloating(regions: DisjointSets): Floating[] {
    const { aquifer } = this;
    const { status, head, top } = aquifer;
    const tied = new Uint8Array(status.length);
    for (let cell = 0; cell < tied.length; cell++) if (this.network.leak[cell] > 0) tied[regions.find(cell)] = 1;
    const floating = new Map<number, Floating>();
    for (let cell = 0; cell < tied.length; cell++) {
      if (status[cell] !== FREE || tied[regions.find(cell)]) continue;
      if (floating.get(regions.find(cell))?.cells.push(cell)) continue;
      floating.set(cell, { cells: [cell], net: 0, gross: 0, rise: Infinity, fall: Infinity });
    }
    if (floating.size === 0) return [];
    const add: Inflow = (cell, rate, _, threshold) => {
      const region = floating.get(regions.find(cell));
      if (!region) return;
      region.net += rate;
      region.gross += Math.abs(rate);
      if (threshold === undefined) return;
      if (threshold > head[cell]) region.rise = Math.min(region.rise, threshold - head[cell]);
      else region.fall = Math.min(region.fall, head[cell] - threshold);
    };
    for (const { visit } of this.terms) visit(add);
    forEachFlow(aquifer, (_n, m, flow, _conductance, _axis, perched) => perched && add(m, flow, 0, top[m]));
    return [...floating.values()];
  }
}
