import { position, product } from "../../../model/grid.ts";
import { inverseDiagonal, residualOf, rowProduct, type SparseMatrix } from "../../matrix.ts";
import { shapeOf } from "../box-stencils.ts";
import type { LevelSetup, Smoother, Sweep } from "../parts.ts";

/** The damping that smooths the five-point Laplacian best. */
const DAMPING = 0.8;

export const jacobi: Smoother = ({ operator: { matrix } }) => {
  const inverse = inverseDiagonal(matrix);
  const r = new Float64Array(matrix.rows);
  return (b, x) => {
    residualOf(matrix, b, x, r);
    for (let i = 0; i < matrix.rows; i++) x[i] += DAMPING * inverse[i] * r[i];
  };
};

/** Gauss-Seidel over the unknowns listed, in that order. */
export function relaxInOrder(matrix: SparseMatrix, order: Int32Array): Sweep {
  const inverse = inverseDiagonal(matrix);
  return (b, x, backward) => {
    for (let n = 0; n < order.length; n++) {
      const i = order[backward ? order.length - 1 - n : n];
      x[i] += inverse[i] * (b[i] - rowProduct(matrix, i, x));
    }
  };
}

/** All the unknowns, by ascending colour. Colours are whole numbers from 0. */
export function byColour(size: number, colourOf: (unknown: number) => number): Int32Array {
  const groups: number[][] = [];
  for (let unknown = 0; unknown < size; unknown++) {
    const colour = colourOf(unknown);
    groups[colour] ??= [];
    groups[colour].push(unknown);
  }
  return Int32Array.from(groups.flat());
}

export const gaussSeidel: Smoother = ({ operator: { matrix } }) =>
  relaxInOrder(
    matrix,
    new Int32Array(matrix.rows).map((_, unknown) => unknown),
  );

export const symmetricGaussSeidel: Smoother = (level) => {
  const sweep = gaussSeidel(level);
  return (b, x) => {
    sweep(b, x, false);
    sweep(b, x, true);
  };
};

/** 0 for the indices along an axis that have the parity of the first that is kept, and 1 for the others. */
export function parityOf({ split }: LevelSetup, axis: number, index: number): number {
  return (index + (split.box?.along[axis][0] === -1 ? 1 : 0)) % 2;
}

function coloured(level: LevelSetup, colourOf: (x: number, y: number, z: number) => number): Sweep {
  const shape = shapeOf(level.operator);
  const { matrix } = level.operator;
  const order = byColour(matrix.rows, (unknown) => {
    if (unknown >= product(shape)) return 0;
    const [x, y, z] = position(shape, unknown).map((index, axis) => parityOf(level, axis, index));
    return colourOf(x, y, z);
  });
  return relaxInOrder(matrix, order);
}

/** The colour of the coarse points goes first. */
export const redBlack: Smoother = (level) => coloured(level, (x, y, z) => (x + y + z) % 2);

/** Four colours in a plane and eight in space, as nine and 27 points need. The coarse points go first. */
export const multicolour: Smoother = (level) => coloured(level, (x, y, z) => x + 2 * y + 4 * z);
