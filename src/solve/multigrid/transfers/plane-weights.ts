// Interpolation between kept lines or planes, by weights from a solve on the one between (Xiao 1994, section 10.4).
import { type Axis, product, strides } from "../../../model/grid.ts";
import { entryOf, type SparseMatrix, transpose } from "../../matrix.ts";
import { coarseBoxOf, interpolationOnBox, shapeOf, stepAlong } from "../box-stencils.ts";
import { halvedAxis } from "../coarsenings/semi.ts";
import type { LevelSetup, MultigridParts, Transfer } from "../parts.ts";
import { type Plane, planeBuilder, planesOf } from "../smoothers/planes.ts";

/** Round-off in R A P leaves a symmetric matrix with far less asymmetry than this share of a diagonal entry. */
const ASYMMETRY = 1e-10;

function isSymmetric(a: SparseMatrix): boolean {
  for (let i = 0; i < a.rows; i++) {
    const allowed = ASYMMETRY * Math.abs(entryOf(a, i, i));
    for (let e = a.start[i]; e < a.start[i + 1]; e++) {
      const j = a.column[e];
      const gap = Math.abs(a.value[e] - entryOf(a, j, i));
      if (gap > allowed && gap > ASYMMETRY * Math.abs(entryOf(a, j, j))) return false;
    }
  }
  return true;
}

/** The weights towards each side are the plane's response to a value of 1 on that side. */
function interpolationOf(level: LevelSetup, axis: Axis, planeAt: (index: number) => Plane): SparseMatrix {
  const { operator, split } = level;
  const { start, column, value } = operator.matrix;
  const shape = shapeOf(operator);
  const [box, count, stride] = [product(shape), shape[axis], strides(shape)[axis]];
  const along = coarseBoxOf(split).along[axis];
  const sidesOf = Array.from(along, (_, index) => [-1, 1].map((step) => stepAlong(operator, axis, index, step)));
  const weights = [new Float64Array(box), new Float64Array(box)];
  const [load, response] = [new Float64Array(box / count), new Float64Array(box / count)];
  for (const [index, sides] of sidesOf.entries()) {
    if (along[index] >= 0) continue;
    const { unknowns, solve } = planeAt(index);
    for (const [side, beside] of sides.entries()) {
      if (beside < 0) continue;
      load.fill(0);
      for (let at = 0; at < unknowns.length; at++) {
        for (let e = start[unknowns[at]]; e < start[unknowns[at] + 1]; e++) {
          if (column[e] < box && Math.floor(column[e] / stride) % count === beside) load[at] -= value[e];
        }
      }
      solve(load, response);
      for (let at = 0; at < unknowns.length; at++) weights[side][unknowns[at]] = response[at];
    }
  }
  const takesPart = (unknown: number): boolean => unknown >= 0 && start[unknown + 1] > start[unknown];
  return interpolationOnBox(level, (unknown, place, add) => {
    const index = place[axis];
    if (along[index] >= 0) return add(split.coarseOf[unknown], 1);
    const [low, high] = sidesOf[index].map((beside) => (beside < 0 ? -1 : unknown + (beside - index) * stride));
    // The weight of an inactive neighbour goes to the other, which keeps constants. Between two of them, the coarse
    // place of the low one is free to stand for this unknown.
    const [lowOpen, highOpen] = [takesPart(low), takesPart(high)];
    const only = highOpen || low < 0 ? high : low;
    add(split.coarseOf[lowOpen ? low : only], weights[0][unknown]);
    add(split.coarseOf[highOpen ? high : only], weights[1][unknown]);
  });
}

/** Each plane is solved by one cycle of `inner`. A matrix that is not symmetric is restricted by its transpose's weights. */
export function planeWeights(inner: MultigridParts): Transfer {
  return (level) => {
    const axis = halvedAxis(level);
    const { operator } = level;
    const all = planesOf(level, axis, inner);
    const interpolation = interpolationOf(level, axis, (index) => all[index]);
    if (isSymmetric(operator.matrix)) return { interpolation };
    const adjoint = { ...level, operator: { ...operator, matrix: transpose(operator.matrix) } };
    return {
      interpolation,
      restriction: transpose(interpolationOf(adjoint, axis, planeBuilder(adjoint, axis, inner))),
    };
  };
}
