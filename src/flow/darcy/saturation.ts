import { edges, type Grid } from "../../model/grid.ts";

/** Dry cells keep this share of their horizontal conductance, so that their heads are defined and they can rewet. */
const DRY_SHARE = 1e-9;

/** How much of each cell of a rectilinear grid lies below a head. Elevation is z, or -z where z is depth. */
export class Saturation {
  /** Of the whole grid. */
  readonly height: number;
  private readonly bottoms: Float64Array;
  private readonly layer: number;

  constructor(private readonly grid: Grid) {
    const z = edges(grid, 2);
    this.bottoms = grid.zDown ? z.slice(1).map((depth) => 0 - depth) : z.slice(0, -1);
    this.height = z[z.length - 1] - z[0];
    this.layer = grid.cells[0] * grid.cells[1];
  }

  bottom(cell: number): number {
    return this.bottoms[Math.floor(cell / this.layer)];
  }

  thickness(cell: number): number {
    return this.grid.spacing[2][Math.floor(cell / this.layer)];
  }

  /** 0 at the cell's bottom and 1 at its top. */
  level(cell: number, head: number): number {
    return (head - this.bottom(cell)) / this.thickness(cell);
  }

  share(cell: number, head: number): number {
    return Math.min(1, Math.max(0, this.level(cell, head)));
  }

  /** The mean share over the heads between two, with which a two-point flux is Dupuit's exactly. Above 0. */
  between(cell: number, first: number, second: number): number {
    const low = this.level(cell, Math.min(first, second));
    const high = this.level(cell, Math.max(first, second));
    if (low >= 1) return 1;
    if (high <= 0) return DRY_SHARE;
    const [from, to] = [Math.max(0, low), Math.min(1, high)];
    const mean = high === low ? low : (((to - from) * (to + from)) / 2 + (high - to)) / (high - low);
    return Math.max(DRY_SHARE, mean);
  }
}
