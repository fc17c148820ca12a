// Fields on one or more grids, side by side on one colour scale.
import { type Blocks, blockIndex, coarseGrid, singleCells } from "../mesh/blocks.ts";
import { type Grid, perAxis, position, product, type Triple } from "../model/grid.ts";
import type { Colouring } from "./colours.ts";
import type { Mark } from "./marks.ts";

export interface MapPanel {
  /** What one of its cells is called: "Fine cell". */
  readonly cell: string;
  readonly title?: string;
  readonly grid: Grid;
  /** If its cells are blocks of those of the first panel. */
  readonly blocks?: Blocks;
  readonly marks?: readonly Mark[];
}

export interface MapProperty extends Colouring {
  readonly label: string;
  readonly unit?: string | null;
  /** A cell array for each panel, with NaN where there is no value. */
  readonly values: readonly Float64Array[];
}

export interface FieldMap {
  readonly caption: string;
  readonly panels: readonly MapPanel[];
  readonly properties: readonly MapProperty[];
  /** Whether the axes of the grids are the radius, the angle and z. */
  readonly cylinder?: boolean;
  /** What a cell without a value is called. The default is "inactive". */
  readonly blank?: string;
}

/** A panel as it is drawn: each group of `steps` cells takes the value of its first. */
export interface Sample {
  readonly grid: Grid;
  readonly steps: Triple<number>;
  /** Along each axis, its index for each index of the first panel, and the number from 1 of each of its cells. */
  readonly indices: Triple<readonly number[]>;
  readonly numbers: Triple<readonly number[]>;
  source(cell: number): number;
  pick(values: Float64Array): Float64Array;
}

/** Thins the longest axes until at most `limit` cells are left. */
export function sampleOf({ grid, blocks = singleCells(grid) }: MapPanel, limit = Infinity): Sample {
  const steps: [number, number, number] = [1, 1, 1];
  const kept = (): Triple<number> => perAxis((axis) => Math.ceil(grid.cells[axis] / steps[axis]));
  while (product(kept()) > Math.max(1, limit)) steps[kept().indexOf(Math.max(...kept()))]++;
  const cells = kept();
  const firsts = perAxis((axis) => Array.from({ length: cells[axis] }, (_, n) => n * steps[axis]));
  const whole = product(steps) === 1;
  const source = (cell: number): number => {
    if (whole) return cell;
    const [i, j, k] = position(cells, cell);
    return i * steps[0] + grid.cells[0] * (j * steps[1] + grid.cells[1] * k * steps[2]);
  };
  const groups = perAxis((axis) => [...firsts[axis], grid.cells[axis]]);
  return {
    grid: whole ? grid : coarseGrid(grid, groups),
    steps,
    indices: perAxis((axis) => Array.from(blockIndex(blocks[axis]), (index) => Math.floor(index / steps[axis]))),
    numbers: perAxis((axis) => firsts[axis].map((first) => first + 1)),
    source,
    pick: (values) => (whole ? values : new Float64Array(product(cells)).map((_, cell) => values[source(cell)])),
  };
}
