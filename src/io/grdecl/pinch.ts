// Which cells a column joins across the inactive and collapsed cells between them.
import { product, type Triple } from "../../model/grid.ts";

export interface Column {
  readonly cells: Triple<number>;
  /** 1 for an active cell that has a volume. */
  readonly solid: Uint8Array;
  /** 0 for a cell that has collapsed. */
  readonly thickness: (cell: number) => number;
  /** From the bottom of a cell down to the top of a lower one. */
  readonly distance: (above: number, below: number) => number;
}

export interface Pinch {
  /** Inactive cells that together are no thicker than this are passed. */
  readonly threshold: number;
  /** No cells are joined that lie further apart than this. */
  readonly widestGap: number;
  /** Cells that are passed whatever the threshold. */
  readonly exempt?: Uint8Array;
}

export interface PinchOuts {
  /** The cells that flow passes, if any of them has a thickness. A grid passes collapsed cells without being told. */
  readonly bridged?: Uint8Array;
  /** Each cell from which flow passes others, and the cell that it reaches. */
  readonly passes: ReadonlyMap<number, number>;
  /** The cells whose bottom is sealed, although the grid would join it to a lower cell. */
  readonly sealed: readonly number[];
}

/** Visits each solid cell that has another below it in its column, with the first such one. */
export function forEachStack(
  { cells, solid }: Pick<Column, "cells" | "solid">,
  visit: (above: number, below: number) => void,
): void {
  const layer = cells[0] * cells[1];
  const last = new Int32Array(layer).fill(-1);
  for (let cell = 0; cell < solid.length; cell++) {
    if (!solid[cell]) continue;
    if (last[cell % layer] >= 0) visit(last[cell % layer], cell);
    last[cell % layer] = cell;
  }
}

/** Without `pinch`, flow passes no cell. */
export function findPinchOuts(column: Column, pinch: Pinch | undefined): PinchOuts {
  const { cells, thickness, distance } = column;
  const layer = cells[0] * cells[1];
  const passes = new Map<number, number>();
  const sealed: number[] = [];
  let thick = false;
  forEachStack(column, (above, below) => {
    let [total, counted] = [0, 0];
    for (let cell = above + layer; cell < below; cell += layer) {
      total += thickness(cell);
      if (!pinch?.exempt?.[cell]) counted += thickness(cell);
    }
    const adjacent = below === above + layer;
    const near = !pinch || pinch.widestGap === Infinity || distance(above, below) <= pinch.widestGap;
    if (!near || !(adjacent || (pinch && counted <= pinch.threshold))) {
      if (total === 0) sealed.push(above);
    } else if (!adjacent) {
      passes.set(above, below);
      thick ||= total > 0;
    }
  });
  if (!thick) return { passes, sealed };
  const bridged = new Uint8Array(product(cells));
  for (const [above, below] of passes) for (let cell = above + layer; cell < below; cell += layer) bridged[cell] = 1;
  return { bridged, passes, sealed };
}
