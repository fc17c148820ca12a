// The blocks of a structured MODFLOW grid as a grid of their own, with the means over each.
import type { Storage, StructuredGrid } from "../../src/io/modflow/records.ts";
import type { Blocks } from "../../src/mesh/blocks.ts";
import { perAxis, product } from "../../src/model/grid.ts";

/** The surfaces of one column. One that touches no active cell is often no elevation, and takes the nearest that does. */
function columnSurfaces({ cells, surfaces, idomain }: StructuredGrid, column: number): number[] {
  const layer = cells[0] * cells[1];
  const levels = Array.from({ length: cells[2] + 1 }, (_, k) => {
    const at = column + k * layer;
    return idomain[at] > 0 || idomain[at - layer] > 0 ? surfaces[at] : Number.NaN;
  });
  for (let k = cells[2] - 1; k >= 0; k--) if (Number.isNaN(levels[k])) levels[k] = levels[k + 1];
  for (let k = 1; k <= cells[2]; k++) if (Number.isNaN(levels[k])) levels[k] = levels[k - 1];
  return levels;
}

export class BlockGrid {
  readonly dis: StructuredGrid;
  readonly count: number;
  /** Blocks in a layer. */
  readonly layer: number;
  readonly blockOf: Int32Array;
  /** Of the fine cells; 0 for one that is not active. */
  readonly volumes: Float64Array;

  constructor(
    readonly fine: StructuredGrid,
    readonly edges: Blocks,
  ) {
    const cells = perAxis((axis) => edges[axis].length - 1);
    const [alongX, alongY, alongZ] = edges.map((own) => own.slice(1).flatMap((end, n) => Array(end - own[n]).fill(n)));
    const [columns, rows] = fine.cells;
    this.count = product(cells);
    this.layer = cells[0] * cells[1];
    this.blockOf = new Int32Array(fine.idomain.length).map(
      (_, cell) =>
        alongX[cell % columns] +
        cells[0] * alongY[Math.floor(cell / columns) % rows] +
        this.layer * alongZ[Math.floor(cell / (columns * rows))],
    );
    this.volumes = fine.idomain.map((flag, cell) =>
      flag > 0 ? this.fineArea(cell) * (fine.top[cell] - fine.bottom[cell]) : 0,
    );
    const idomain = new Float64Array(this.count);
    fine.idomain.forEach((flag, cell) => {
      if (flag > 0 || idomain[this.blockOf[cell]] === 0) idomain[this.blockOf[cell]] = Math.sign(flag);
    });
    const [delr, delc] = [fine.delr, fine.delc].map((widths, axis) =>
      Float64Array.from(edges[axis].slice(1), (end, n) => widths.subarray(edges[axis][n], end).reduce((a, b) => a + b)),
    );
    const surfaces = this.meanSurfaces();
    this.dis = {
      ...fine,
      cells,
      delr,
      delc,
      idomain,
      surfaces,
      top: surfaces.subarray(0, this.count),
      bottom: surfaces.subarray(this.layer),
    };
  }

  /** The means over the columns that have an active cell. */
  private meanSurfaces(): Float64Array {
    const { fine, layer, edges } = this;
    const surfaces = new Float64Array(this.count + layer);
    const areas = new Float64Array(layer);
    for (let column = 0; column < fine.cells[0] * fine.cells[1]; column++) {
      const levels = columnSurfaces(fine, column);
      if (Number.isNaN(levels[0])) continue;
      const area = this.fineArea(column);
      areas[this.blockOf[column]] += area;
      for (const [k, edge] of edges[2].entries()) surfaces[this.blockOf[column] + k * layer] += area * levels[edge];
    }
    return surfaces.map((sum, at) => (areas[at % layer] > 0 ? sum / areas[at % layer] : -Math.floor(at / layer)));
  }

  fineArea(cell: number): number {
    const { delr, delc } = this.fine;
    return delr[cell % delr.length] * delc[Math.floor(cell / delr.length) % delc.length];
  }

  area(block: number): number {
    const { delr, delc } = this.dis;
    return delr[block % delr.length] * delc[Math.floor(block / delr.length) % delc.length];
  }

  /** Over the active cells. */
  sums(valueAt: (cell: number) => number): Float64Array {
    const sums = new Float64Array(this.count);
    for (let cell = 0; cell < this.volumes.length; cell++)
      if (this.volumes[cell] > 0) sums[this.blockOf[cell]] += valueAt(cell);
    return sums;
  }

  /** By volume, over the active cells whose value is not NaN. A block with none has the value `empty`. */
  means(valueAt: (cell: number) => number, empty = Number.NaN): Float64Array {
    const weights = new Float64Array(this.count);
    const sums = this.sums((cell) => {
      const value = valueAt(cell);
      if (Number.isNaN(value)) return 0;
      weights[this.blockOf[cell]] += this.volumes[cell];
      return value * this.volumes[cell];
    });
    return sums.map((sum, block) => (weights[block] > 0 ? sum / weights[block] : empty));
  }

  /** The block itself if it `suits`, and otherwise the nearest active one that does, in its layer if there is any. */
  nearest(block: number, suits: (block: number) => boolean): number {
    const { cells, idomain } = this.dis;
    const [columns, rows] = cells;
    for (const vertical of [[], [this.layer, -this.layer]]) {
      const reached = new Set([block]);
      for (const here of reached) {
        if (suits(here)) return here;
        const [i, j] = [here % columns, Math.floor(here / columns) % rows];
        const steps = [
          i > 0 ? -1 : 0,
          i < columns - 1 ? 1 : 0,
          j > 0 ? -columns : 0,
          j < rows - 1 ? columns : 0,
          ...vertical,
        ];
        for (const step of steps) if (idomain[here + step] > 0) reached.add(here + step);
      }
    }
    return block;
  }
}

/**
 * Each block releases as much as its cells do for the same fall of head. Where a block has several layers, its specific
 * yield is that of the cells in which the water table starts.
 */
export function coarseStorage(grid: BlockGrid, storage: Storage, start: Float64Array): Storage {
  const { fine, dis, blockOf, volumes } = grid;
  const { convertible, specificStorage, specificYield, coefficient } = storage;
  const layer = fine.cells[0] * fine.cells[1];
  const converts = (cell: number, block: number): boolean =>
    blockOf[cell] === block && volumes[cell] > 0 && convertible[cell] !== 0;
  const holdsTable = (cell: number): boolean => {
    const isWet = (other: number): boolean => start[other] > fine.bottom[other];
    let chosen = -1;
    for (let other = cell % layer; other < volumes.length && !(chosen >= 0 && isWet(chosen)); other += layer) {
      if (converts(other, blockOf[cell])) chosen = other;
    }
    return chosen === cell;
  };
  const per = (sums: Float64Array, sizeOf: (block: number) => number): Float64Array =>
    sums.map((sum, block) => (dis.idomain[block] > 0 ? sum / sizeOf(block) : 0));
  return {
    ...storage,
    convertible: grid.sums((cell) => Math.abs(convertible[cell])).map(Math.sign),
    specificStorage: per(
      grid.sums((cell) => specificStorage[cell] * (coefficient ? grid.fineArea(cell) : volumes[cell])),
      (block) => grid.area(block) * (coefficient ? 1 : dis.top[block] - dis.bottom[block]),
    ),
    specificYield:
      specificYield &&
      per(
        grid.sums((cell) => (holdsTable(cell) ? specificYield[cell] * grid.fineArea(cell) : 0)),
        (block) => grid.area(block),
      ),
  };
}
