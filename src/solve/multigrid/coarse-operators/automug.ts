import { perAxis, product } from "../../../model/grid.ts";
import { createMatrix, entryOf } from "../../matrix.ts";
import { type AxialPart, axialParts, diagonalOf, eliminated } from "../axial-parts.ts";
import { coarseBoxOf, onCoarseLevel } from "../box-stencils.ts";
import type { CoarseOperator } from "../parts.ts";

/** S, which stands in for R P along an axis: 2 where the coefficient is constant. */
function lumpedWeight(part: AxialPart, unknown: number): number {
  const { neighbour, coupling } = part;
  if (diagonalOf(part, unknown) === 0) return 1;
  let weight = 1;
  for (let side = 0; side < 2; side++) {
    const other = neighbour[side][unknown];
    if (other < 0) continue;
    const interpolated = eliminated(part, other, coupling[0][other] + coupling[1][other]);
    weight += eliminated(part, unknown, coupling[side][unknown]) * interpolated;
  }
  return weight;
}

/**
 * The Schur complement of each axial part on its lines, its rows scaled by the weights of the other axes, so that
 * five points stay five (Shapira, Israeli and Sidi 1996, equation 8). Unknowns beyond the box keep only their diagonal.
 */
export const automug: CoarseOperator = (level) => {
  const { coarseOf, size } = level.split;
  const parts = axialParts(level);
  const box = product(coarseBoxOf(level.split).shape);
  const fineOf = new Int32Array(size);
  for (let unknown = 0; unknown < coarseOf.length; unknown++) {
    if (coarseOf[unknown] >= 0) fineOf[coarseOf[unknown]] = unknown;
  }
  const axialRowSums = perAxis(() => new Float64Array(box));
  const matrix = createMatrix(size, size, (row, add) => {
    const unknown = fineOf[row];
    if (row >= box) return add(row, entryOf(level.operator.matrix, unknown, unknown));
    const weights = parts.map((part) => lumpedWeight(part, unknown));
    for (const [axis, part] of parts.entries()) {
      const { neighbour, coupling, rowSum } = part;
      const scale = weights[(axis + 1) % 3] * weights[(axis + 2) % 3];
      let sum = scale * rowSum[unknown];
      for (let side = 0; side < 2; side++) {
        const between = neighbour[side][unknown];
        if (between < 0) continue;
        const share = scale * eliminated(part, between, coupling[side][unknown]);
        sum += share * rowSum[between];
        const beyond = neighbour[side][between];
        if (beyond < 0 || beyond === unknown) continue;
        add(coarseOf[beyond], share * coupling[side][between]);
        add(row, -share * coupling[side][between]);
      }
      add(row, sum);
      axialRowSums[axis][row] = sum;
    }
  });
  return { ...onCoarseLevel(level, matrix), axialRowSums };
};
