// The cells of a MODFLOW model: their sizes, their heads, and which are wet.
import { describeNode, type Simulation } from "../../io/modflow/records.ts";
import type { Connections } from "../../mesh/connections.ts";
import { InputError } from "../../model/errors.ts";
import { FREE } from "../balance/balance.ts";
import { EAST, type Layout } from "./grids/layout.ts";
import { layoutOf } from "./grids/table.ts";
import { ROUNDING, ramp } from "./smoothing.ts";

/** What a node is at present, if it is not FREE. */
export const INACTIVE = 0;
export const FIXED = 2;
export const DRY = 3;

/** The grid's faces, and after them the joints of an exchange and the screens of the wells. */
function allFaces({ joints, wellPackages }: Simulation, grid: Connections): Connections {
  const wells = wellPackages.flatMap((owner) => owner.wells);
  const added = [
    ...joints,
    ...wells.flatMap(({ screens }, n) => screens.map(({ cell }) => ({ first: cell, second: grid.cells + n }))),
  ];
  if (added.length === 0) return grid;
  const inner = grid.inner + added.length;
  const [first, second] = (["first", "second"] as const).map((end) => {
    const nodes = new Int32Array(inner);
    nodes.set(grid[end]);
    nodes.set(
      added.map((face) => face[end]),
      grid.inner,
    );
    return nodes;
  });
  const side = new Uint8Array(inner).fill(EAST);
  side.set(grid.side);
  return { ...grid, cells: grid.cells + wells.length, first, second, side, inner };
}

export class Aquifer {
  readonly layout: Layout;
  /** The number of cells. Each well of MAW is a further node, after them. */
  readonly cells: number;
  readonly faces: Connections;
  readonly top: Float64Array;
  readonly bottom: Float64Array;
  /** One for each node. */
  readonly head: Float64Array;
  readonly status: Uint8Array;
  /** 1 where the saturated thickness follows the head. */
  readonly convertible: Uint8Array;
  /** The thickness that conducts where a cell is not convertible. */
  readonly confined: Float64Array;
  /** The share of a thickness over which the corners of its saturation are rounded. */
  readonly rounding: number;

  constructor(readonly simulation: Simulation) {
    const { dis, npf, start, newton } = simulation;
    const { top, bottom, idomain } = dis;
    this.layout = layoutOf(dis);
    this.cells = idomain.length;
    this.faces = allFaces(simulation, this.layout.faces);
    this.top = top;
    this.bottom = bottom;
    this.head = new Float64Array(this.faces.cells);
    this.status = new Uint8Array(this.faces.cells);
    this.convertible = new Uint8Array(this.faces.cells);
    this.confined = new Float64Array(this.cells);
    this.rounding = newton ? ROUNDING : 0;
    for (let cell = 0; cell < this.cells; cell++) {
      if (!(idomain[cell] > 0)) continue;
      const isFrozen = npf.thickStart && npf.cellType[cell] < 0;
      this.head[cell] = start[cell];
      this.status[cell] = FREE;
      this.convertible[cell] = npf.cellType[cell] !== 0 && !isFrozen ? 1 : 0;
      this.confined[cell] = (isFrozen ? Math.min(top[cell], start[cell]) : top[cell]) - bottom[cell];
      if (this.confined[cell] > 0) continue;
      throw new InputError(`${npf.place}: THICKSTRT needs STRT above the bottom of ${this.describe(cell)}. Raise it.`);
    }
  }

  describe(node: number): string {
    const { dis, wellPackages } = this.simulation;
    if (node < this.cells) return describeNode(dis, node);
    return wellPackages.flatMap(({ name, wells }) => wells.map((_, n) => `well ${n + 1} of ${name}`))[
      node - this.cells
    ];
  }

  isWet(node: number): boolean {
    return this.status[node] === FREE || this.status[node] === FIXED;
  }

  /** The first cell from this one down that is not dry, or this one if there is none. */
  highestWet(cell: number): number {
    let next = cell;
    while (next >= 0 && this.status[next] === DRY) next = this.layout.below(next);
    return next < 0 ? cell : next;
  }

  /** The thickness that conducts at a head. */
  saturated(cell: number, head: number): number {
    if (!this.convertible[cell]) return this.confined[cell];
    const thickness = this.top[cell] - this.bottom[cell];
    return thickness * ramp((head - this.bottom[cell]) / thickness, this.rounding);
  }
}
