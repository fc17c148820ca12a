// Coarse operators for merged cells that treat the fluxes and the row sums apart.
import { product } from "../../../model/grid.ts";
import { createMatrix, matrixProduct, rowSums, type SparseMatrix, transpose } from "../../matrix.ts";
import { onCoarseLevel, shapeOf } from "../box-stencils.ts";
import { type CoarseOperator, type GridOperator, type LevelSetup, NotApplicableError } from "../parts.ts";

/** A face on the boundary, which puts 1 / (inner + outer) on the diagonal of its cell. */
export interface BoundaryFace {
  readonly cell: number;
  /** The resistance from the centre of the cell to the face. */
  readonly inner: number;
  /** The resistance beyond the face: 0 for a fixed value. */
  readonly outer: number;
}

/** What the coarse operator `cell-fluxes` can use beyond the matrix. */
export interface CellOperator extends GridOperator {
  readonly boundaryFaces?: readonly BoundaryFace[];
}

function summedByBlock({ split }: LevelSetup, values: Float64Array): Float64Array {
  if (split.coarseOf.includes(-1)) throw new NotApplicableError("This coarse operator needs the coarsening `cells`.");
  const sums = new Float64Array(split.size);
  for (let i = 0; i < values.length; i++) sums[split.coarseOf[i]] += values[i];
  return sums;
}

/** The same couplings, with the diagonal that gives these row sums. */
function withRowSums({ rows, start, column, value }: SparseMatrix, sums: Float64Array): SparseMatrix {
  return createMatrix(rows, rows, (i, add) => {
    for (let e = start[i]; e < start[i + 1]; e++) {
      if (column[e] === i) continue;
      add(column[e], value[e]);
      add(i, -value[e]);
    }
    add(i, sums[i]);
  });
}

/** R B P for the part B whose rows sum to zero, plus each block's row sums (Khalil and Wesseling 1992, eq. 6.17). */
export const splitGalerkin: CoarseOperator = (level, interpolation, restriction) => {
  const { matrix } = level.operator;
  const sums = summedByBlock(level, rowSums(matrix));
  const fluxes = matrixProduct(withRowSums(matrix, new Float64Array(matrix.rows)), interpolation);
  return onCoarseLevel(level, withRowSums(matrixProduct(restriction, fluxes), sums));
};

/**
 * A coarse face gets half the sum of its fine transmissibilities, which keeps five or seven points and an M-matrix
 * (Molenaar 1996, eq. 9). Links to wells and row sums are added up whole, but for the boundary faces that the operator
 * lists: their inner resistance doubles (eq. 14).
 */
export const cellFluxes: CoarseOperator = (level): CellOperator => {
  const { matrix, boundaryFaces = [] }: CellOperator = level.operator;
  const { size, coarseOf } = level.split;
  const { rows, start, column, value } = matrix;
  const box = product(shapeOf(level.operator));
  const leaks = rowSums(matrix);
  for (const { cell, inner, outer } of boundaryFaces) leaks[cell] += 1 / (2 * inner + outer) - 1 / (inner + outer);
  const sums = summedByBlock(level, leaks);
  const members = transpose(createMatrix(rows, size, (i, add) => add(coarseOf[i], 1)));
  const coarse = createMatrix(size, size, (block, add) => {
    for (let m = members.start[block]; m < members.start[block + 1]; m++) {
      const i = members.column[m];
      for (let e = start[i]; e < start[i + 1]; e++) {
        if (coarseOf[column[e]] === block) continue;
        const coupling = i < box && column[e] < box ? value[e] / 2 : value[e];
        add(coarseOf[column[e]], coupling);
        add(block, -coupling);
      }
    }
    add(block, sums[block]);
  });
  return {
    ...onCoarseLevel(level, coarse),
    boundaryFaces: boundaryFaces.map(({ cell, inner, outer }) => ({ cell: coarseOf[cell], inner: 2 * inner, outer })),
  };
};
