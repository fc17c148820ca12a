import type { FaceFluxes } from "../mesh/face-rates.ts";
import { type Axis, edges, type Grid, perAxis, type Triple } from "../model/grid.ts";
import { axisOf, isHigh, SIDES, type Side } from "../model/sides.ts";

export interface TracedWell {
  readonly name: string;
  /** Each open cell as (i, j, k) from 1, with its rate into the rock. */
  readonly connections: readonly { readonly cell: Triple<number>; readonly rate: number }[];
}

/** A steady flow. Fluxes and the rates of wells are in lengths cubed per time. */
export interface SteadyFlow {
  readonly grid: Grid;
  readonly fluxes: FaceFluxes;
  /** The default is 1. */
  readonly porosity?: Float64Array;
  readonly periodic: Triple<boolean>;
  readonly wells: readonly TracedWell[];
}

/** A cell as (i, j, k) from 0, and a place in it from 0 to 1 along each axis. */
export interface Particle {
  readonly cell: Triple<number>;
  readonly local: Triple<number>;
}

/** A flux below this share of the largest of its cell is round-off. */
export const ROUND_OFF = 1e-12;

/** A flow as particles meet it: reversed if they are traced backward. */
export class TracedFlow {
  /** Measured from the grid's low corner. */
  readonly edges: Triple<Float64Array>;

  constructor(
    readonly flow: SteadyFlow,
    readonly sign: 1 | -1,
  ) {
    this.edges = perAxis((axis) => edges(flow.grid, axis, 0));
  }

  index([i, j, k]: Triple<number>): number {
    const [nx, ny] = this.flow.grid.cells;
    return i + nx * (j + ny * k);
  }

  poreVolume(cell: Triple<number>): number {
    const [dx, dy, dz] = this.flow.grid.spacing;
    return (this.flow.porosity?.[this.index(cell)] ?? 1) * dx[cell[0]] * dy[cell[1]] * dz[cell[2]];
  }

  /** The rate out of a cell through each of its sides. */
  outflows(cell: Triple<number>): number[] {
    const rates = SIDES.map((side) => (isHigh(side) ? 1 : -1) * this.sign * this.flux(cell, side));
    const noise = ROUND_OFF * Math.max(...rates.map(Math.abs));
    return rates.map((rate) => (Math.abs(rate) > noise ? rate : 0));
  }

  private flux(cell: Triple<number>, side: Side): number {
    const axis = axisOf(side);
    const [nx, ny] = this.flow.grid.cells;
    const at = (along: Axis): number => cell[along] + (along === axis && isHigh(side) ? 1 : 0);
    return this.flow.fluxes[axis][at(0) + (axis === 0 ? nx + 1 : nx) * (at(1) + (axis === 1 ? ny + 1 : ny) * at(2))];
  }
}

/** The cell beyond a side, which may lie outside the grid. */
export function neighbour(cell: Triple<number>, side: Side): Triple<number> {
  return perAxis((axis) => cell[axis] + (axis !== axisOf(side) ? 0 : isHigh(side) ? 1 : -1));
}
