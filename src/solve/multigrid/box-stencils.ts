// Reading a matrix as stencils on a box of unknowns, for the parts that need one.
import { perAxis, position, product, type Triple } from "../../model/grid.ts";
import { type AddEntry, createMatrix, type SparseMatrix } from "../matrix.ts";
import { type GridOperator, type LevelSetup, NotApplicableError, type Split } from "./parts.ts";

export function shapeOf({ shape }: GridOperator): Triple<number> {
  if (shape) return shape;
  throw new NotApplicableError("This method needs unknowns on a box. Give the shape, or use an algebraic method.");
}

export function coarseBoxOf({ box }: Split): NonNullable<Split["box"]> {
  if (box) return box;
  throw new NotApplicableError("This part needs a coarse level that is a box. Use a geometric coarsening.");
}

/** The index `step` further along an axis, or -1 beyond an end that does not wrap. */
export function stepAlong(operator: GridOperator, axis: number, index: number, step: number): number {
  const count = shapeOf(operator)[axis];
  if (operator.periodic?.[axis] && count > 2) return (index + step + count) % count;
  return index + step >= 0 && index + step < count ? index + step : -1;
}

/** The entry towards the neighbour (di, dj, dk) is at CENTRE + di + 3 dj + 9 dk of a stencil. */
export const CENTRE = 13;

/**
 * Returns the function that gives an unknown's row as a 27-point stencil, in an array that it reuses. Couplings that
 * reach further, as to wells and across faults, are added to the centre, which keeps the row's sum.
 */
export function stencilReader(operator: GridOperator): (unknown: number) => Float64Array {
  const shape = shapeOf(operator);
  const [nx, ny] = shape;
  const box = product(shape);
  const { start, column, value } = operator.matrix;
  const wraps = perAxis((axis) => (operator.periodic?.[axis] && shape[axis] > 2 ? shape[axis] - 1 : -1));
  const offset = (axis: number, step: number): number => (Math.abs(step) === wraps[axis] ? -Math.sign(step) : step);
  const stencil = new Float64Array(27);
  return (unknown) => {
    stencil.fill(0);
    const [i, j, k] = position(shape, unknown);
    for (let e = start[unknown]; e < start[unknown + 1]; e++) {
      const other = column[e];
      const di = offset(0, (other % nx) - i);
      const dj = offset(1, (Math.floor(other / nx) % ny) - j);
      const dk = offset(2, Math.floor(other / (nx * ny)) - k);
      const near = other < box && Math.max(Math.abs(di), Math.abs(dj), Math.abs(dk)) <= 1;
      stencil[near ? CENTRE + di + 3 * dj + 9 * dk : CENTRE] += value[e];
    }
    return stencil;
  };
}

/**
 * A split of a box axis by axis. `rule` gives the coarse index of a fine one, or -1. An axis of one unknown stays,
 * and so do the unknowns beyond the box.
 */
export function splitBox(operator: GridOperator, rule: (index: number, axis: number) => number): Split | undefined {
  const fine = shapeOf(operator);
  const along = perAxis((axis) => new Int32Array(fine[axis]).map((_, n) => (fine[axis] > 1 ? rule(n, axis) : 0)));
  const shape = perAxis((axis) => along[axis].reduce((most, index) => Math.max(most, index + 1), 0));
  const [box, coarseBox] = [product(fine), product(shape)];
  if (coarseBox === box) return undefined;
  const coarseOf = new Int32Array(operator.matrix.rows).map((_, unknown) => {
    if (unknown >= box) return unknown - box + coarseBox;
    const [i, j, k] = position(fine, unknown).map((index, axis) => along[axis][index]);
    return Math.min(i, j, k) < 0 ? -1 : i + shape[0] * (j + shape[1] * k);
  });
  return { size: operator.matrix.rows - box + coarseBox, coarseOf, box: { shape, along } };
}

/** An interpolation from its rows on the box. Unknowns beyond the box are copied, and those with zero rows get none. */
export function interpolationOnBox(
  { operator, split }: LevelSetup,
  fill: (unknown: number, place: Triple<number>, add: AddEntry) => void,
): SparseMatrix {
  const shape = shapeOf(operator);
  const { rows, start } = operator.matrix;
  const box = product(shape);
  return createMatrix(rows, split.size, (unknown, add) => {
    if (unknown >= box) add(split.coarseOf[unknown], 1);
    else if (start[unknown + 1] > start[unknown]) fill(unknown, position(shape, unknown), add);
  });
}

/** The coarse level's operator, given its matrix. */
export function onCoarseLevel({ operator, split }: LevelSetup, matrix: SparseMatrix): GridOperator {
  return { matrix, shape: split.box?.shape, periodic: operator.periodic };
}
