import type { Axis, CornerPoint, Grid, Triple } from "../model/grid.ts";
import type { Side } from "../model/sides.ts";
import type { SideShape } from "./cell-shapes.ts";

/** What one kind of grid knows of a grid's cells. Places are in the grid's frame, measured from its low corner. */
export interface GridKind {
  /** Whether `spacing` gives the cells exactly, as boxes along the axes. If not, it holds only mean widths. */
  readonly rectilinear: boolean;
  /** The directions on the map of the x and y axes. */
  readonly frame: CornerPoint["frame"];
  /** Whether cells meet wherever they touch, so that a step in depth is a fault. If not, they meet by index. */
  readonly joinsByDepth: boolean;
  /** 0 for a cell that has collapsed. The array may be shared, so do not change it. */
  volumes(): Float64Array;
  centre(cell: number): Triple<number>;
  /** The distance between a cell's opposite sides. */
  width(cell: number, axis: Axis): number;
  /** The area of a cell's top on the map. */
  mapArea(cell: number): number;
  /** Whether flow passes this cell from the one above to the one below, although it has a thickness. */
  isBridged(cell: number): boolean;
  /** The true faces of a side, where they differ from those that `spacing` gives. */
  side(side: Side): SideShape | undefined;
  /** The grid whose cells reach from each of these cell edges to the next. */
  select(lines: Triple<readonly number[]>): Grid;
  /** The grid with each cell split evenly into so many parts along each axis. */
  split(parts: Triple<number>): Grid;
  /** The same cells, each joined to its neighbours by index as if there were no faults. */
  unfaulted(): Grid;
}
