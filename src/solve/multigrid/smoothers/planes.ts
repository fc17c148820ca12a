import { type Axis, otherAxes, product, strides } from "../../../model/grid.ts";
import { factorBand } from "../../band-matrix.ts";
import { createMatrix, rowProduct, type SparseMatrix } from "../../matrix.ts";
import type { Preconditioner } from "../../operator.ts";
import { shapeOf } from "../box-stencils.ts";
import type { LevelSetup, MultigridParts, Smoother } from "../parts.ts";
import { beyondBox, inTurn } from "./lines.ts";
import { byColour, parityOf } from "./points.ts";

/** The unknowns that share an index along an axis, and a solver of their own block of the matrix, in their order. */
export interface Plane {
  readonly unknowns: Int32Array;
  readonly solve: Preconditioner;
}

/**
 * Returns the function that sets up a plane across an axis, by its index. A plane is solved by one cycle of `inner`,
 * on a box of [n, m, 1]. One that is only a line is solved exactly.
 */
export function planeBuilder(
  { operator, nest }: LevelSetup,
  axis: Axis,
  inner: MultigridParts,
): (index: number) => Plane {
  const shape = shapeOf(operator);
  const { rows, start, column, value } = operator.matrix;
  const [first, second] = otherAxes(axis);
  const [n, m, stride] = [shape[first], shape[second], strides(shape)];
  const periodic = [operator.periodic?.[first] ?? false, operator.periodic?.[second] ?? false, false] as const;
  const isLine = n === 1 || m === 1;
  // A ring has a narrow band if it is numbered from both ends in turn.
  const folded = isLine && periodic[n === 1 ? 1 : 0];
  const offsets = new Int32Array(n * m).map((_, place) => {
    const at = !folded ? place : place % 2 === 0 ? place / 2 : n * m - (place + 1) / 2;
    return (at % n) * stride[first] + Math.floor(at / n) * stride[second];
  });
  const placeInPlane = new Int32Array(rows).fill(-1);
  return (index) => {
    const unknowns = offsets.map((offset) => offset + index * stride[axis]);
    for (let place = 0; place < unknowns.length; place++) placeInPlane[unknowns[place]] = place;
    const matrix: SparseMatrix = createMatrix(n * m, n * m, (place, add) => {
      for (let e = start[unknowns[place]]; e < start[unknowns[place] + 1]; e++) {
        if (placeInPlane[column[e]] >= 0) add(placeInPlane[column[e]], value[e]);
      }
    });
    for (const unknown of unknowns) placeInPlane[unknown] = -1;
    return { unknowns, solve: isLine ? factorBand(matrix) : nest({ matrix, shape: [n, m, 1], periodic }, inner) };
  };
}

const built = new WeakMap<LevelSetup, { axis: Axis; inner: MultigridParts; all: readonly Plane[] }>();

/** Every plane across an axis. A level's transfer and smoother share them if they ask for the same. */
export function planesOf(level: LevelSetup, axis: Axis, inner: MultigridParts): readonly Plane[] {
  const known = built.get(level);
  if (known?.axis === axis && known.inner === inner) return known.all;
  const build = planeBuilder(level, axis, inner);
  const all = Array.from({ length: shapeOf(level.operator)[axis] }, (_, index) => build(index));
  built.set(level, { axis, inner, all });
  return all;
}

/** Zebra Gauss-Seidel over the planes across an axis, the kept ones first, each solved by one cycle of `inner`. */
export function planes(axis: Axis, inner: MultigridParts): Smoother {
  return (level) => {
    const { matrix } = level.operator;
    const all = planesOf(level, axis, inner);
    const order = byColour(all.length, (index) => parityOf(level, axis, index));
    const size = product(shapeOf(level.operator)) / all.length;
    const [r, change] = [new Float64Array(size), new Float64Array(size)];
    return inTurn([
      (b, x, backward) => {
        for (let n = 0; n < order.length; n++) {
          const { unknowns, solve } = all[order[backward ? order.length - 1 - n : n]];
          for (let at = 0; at < size; at++) r[at] = b[unknowns[at]] - rowProduct(matrix, unknowns[at], x);
          solve(r, change);
          for (let at = 0; at < size; at++) x[unknowns[at]] += change[at];
        }
      },
      beyondBox(level),
    ]);
  };
}
