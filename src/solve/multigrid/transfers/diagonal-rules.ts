// Shapira's (2008) changes to the diagonal that black box interpolation divides by.
import { AXES, type Axis, strides, type Triple } from "../../../model/grid.ts";
import { CENTRE, shapeOf, stencilReader, stepAlong } from "../box-stencils.ts";
import type { GridOperator } from "../parts.ts";
import type { DiagonalRule } from "./black-box.ts";

const rowSum = (stencil: Float64Array): number => stencil.reduce((sum, entry) => sum + entry, 0);

function atEnd(operator: GridOperator, place: Triple<number>, axis: Axis): boolean {
  return stepAlong(operator, axis, place[axis], -1) < 0 !== stepAlong(operator, axis, place[axis], 1) < 0;
}

/** Whether a point lies on the boundary, between coarse points that do too. */
function alongBoundary(operator: GridOperator, place: Triple<number>, axes: readonly Axis[]): boolean {
  const ends = AXES.filter((axis) => atEnd(operator, place, axis));
  return ends.length > 0 && !ends.some((axis) => axes.includes(axis));
}

/** Eq. 9.5: what leaks through a side does not bend the interpolation along that side. */
export const boundaryRule: DiagonalRule =
  ({ operator }) =>
  (stencil, place, axes) =>
    stencil[CENTRE] - (alongBoundary(operator, place, axes) ? rowSum(stencil) : 0);

/** Eq. 10.3: the row sum of the nearest inner point is shared among the axes, in proportion to their couplings. */
export const zeroOrderRule: DiagonalRule = ({ operator }) => {
  const stride = strides(shapeOf(operator));
  const stencilOf = stencilReader(operator);
  return (stencil, place, axes) => {
    const inward = (axis: Axis): number => (atEnd(operator, place, axis) ? (place[axis] === 0 ? 1 : -1) : 0);
    const inner = stencilOf(AXES.reduce<number>((at, axis) => at + (place[axis] + inward(axis)) * stride[axis], 0));
    const coupling = (some: readonly Axis[]): number =>
      some.reduce<number>((sum, axis) => sum + inner[CENTRE - 3 ** axis] + inner[CENTRE + 3 ** axis], 0);
    const [term, whole] = [rowSum(inner), coupling(AXES)];
    const diffusive = stencil[CENTRE] - (alongBoundary(operator, place, axes) ? rowSum(stencil) : term);
    return diffusive + (whole === 0 ? 1 : coupling(axes) / whole) * term;
  };
};
