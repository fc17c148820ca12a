// The range that a block's plain permeability may take: between the harmonic and the arithmetic mean (Wiener 1912).

import type { Couplings } from "../../src/discretize/couplings.ts";
import { kindOf } from "../../src/mesh/kinds.ts";
import { type Axis, perAxis, type Triple } from "../../src/model/grid.ts";
import { diagonalOf } from "../../src/model/model.ts";
import { axisBetween } from "../network/block-pairs.ts";
import type { FineRock } from "../network/fine-rock.ts";

/** Transmissibilities from a simulator's files match ours to about this share. */
const IMPEDED = 0.99;

export interface Range {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/**
 * Where flat cells join by index, as in MODFLOW, a block has one thickness for cells of many. What conducts along the
 * layers is then permeability times thickness, and across them permeability over thickness. This gives
 * each cell's thickness over the block's mean.
 */
function thicknessShares({ model, view, blocks }: FineRock): Float64Array | undefined {
  const kind = kindOf(model.grid);
  if (kind.rectilinear || kind.joinsByDepth) return undefined;
  const volumes = kind.volumes();
  const shares = new Float64Array(volumes.length);
  const layer = model.grid.cells[0] * model.grid.cells[1];
  for (let start = 0; start < blocks[2][blocks[2].length - 1] * layer; start += layer) {
    const [volume, area] = [new Float64Array(view.count), new Float64Array(view.count)];
    for (let cell = start; cell < start + layer; cell++) {
      volume[view.blockOf[cell]] += volumes[cell];
      area[view.blockOf[cell]] += kind.mapArea(cell);
    }
    for (let cell = start; cell < start + layer; cell++) {
      const block = view.blockOf[cell];
      shares[cell] = volumes[cell] / kind.mapArea(cell) / (volume[block] / area[block]);
    }
  }
  return shares;
}

/** Whether each block holds a face along the axis that a multiplier or an edit impedes. Its permeability answers for that. */
function holdsBarrier({ view }: FineRock, { first, second, weight, bare, shape }: Couplings, axis: Axis): Uint8Array {
  const holds = new Uint8Array(view.count);
  for (let face = 0; bare && face < weight.length; face++) {
    const a = first[face];
    const b = second[face];
    if (view.blockOf[a] !== view.blockOf[b] || !(weight[face] < IMPEDED * bare[face])) continue;
    if (axisBetween(shape, a, b) === axis) holds[view.blockOf[a]] = 1;
  }
  return holds;
}

/**
 * Inactive cells count as impermeable, but for those that flow passes. `couplings` are those of the fine rock with its
 * named faults moved to the blocks' faces.
 */
export function wienerRanges(fine: FineRock, couplings: Couplings): Triple<Range> {
  const { model, view } = fine;
  const kind = kindOf(model.grid);
  const volumes = kind.rectilinear
    ? kind.volumes()
    : kind.volumes().map((volume, cell) => (kind.isBridged(cell) ? 0 : volume));
  const shares = thicknessShares(fine);
  return perAxis((axis) => {
    const k = diagonalOf(model.permeability)[axis];
    const [sizes, sums, resistances] = [0, 1, 2].map(() => new Float64Array(view.count));
    for (let cell = 0; cell < k.length; cell++) {
      const volume = volumes[cell];
      if (volume === 0) continue;
      const block = view.blockOf[cell];
      sizes[block] += volume;
      sums[block] += volume * (shares && axis === 2 ? k[cell] / shares[cell] ** 2 : k[cell]);
      resistances[block] += volume / (shares && axis < 2 ? k[cell] * shares[cell] ** 2 : k[cell]);
    }
    const barrier = holdsBarrier(fine, couplings, axis);
    const upper = sums.map((sum, block) => sum / sizes[block] || 0);
    const lower = upper.map((most, block) =>
      barrier[block] ? 0 : Math.min(most, sizes[block] / resistances[block] || 0),
    );
    return { lower, upper };
  });
}
