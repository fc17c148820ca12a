import { AXES, type Axis, position, product, strides } from "../../../model/grid.ts";
import { entryOf, invertPivot, rowProduct } from "../../matrix.ts";
import { shapeOf } from "../box-stencils.ts";
import type { LevelSetup, Smoother, Sweep } from "../parts.ts";
import { byColour, parityOf, relaxInOrder } from "./points.ts";

/** The sweeps one after another, and from the last to the first on the way back. */
export function inTurn(sweeps: readonly Sweep[]): Sweep {
  return (b, x, backward) => {
    for (const sweep of backward ? sweeps.toReversed() : sweeps) sweep(b, x, backward);
  };
}

/** Line Gauss-Seidel, in order or the kept lines first. The coupling that closes a periodic line is left out of its solve. */
function lineSweep(level: LevelSetup, axis: Axis, zebra: boolean): Sweep {
  const { matrix } = level.operator;
  const shape = shapeOf(level.operator);
  const [box, length, stride] = [product(shape), shape[axis], strides(shape)[axis]];
  const [first, second] = AXES.filter((other) => other !== axis);
  const starts = byColour(box, (unknown) => {
    const place = position(shape, unknown);
    if (place[axis] > 0) return 4;
    return zebra ? parityOf(level, first, place[first]) + 2 * parityOf(level, second, place[second]) : 0;
  }).slice(0, box / length);

  const [lower, upper, inverse] = [0, 1, 2].map(() => new Float64Array(box));
  for (const start of starts) {
    for (let n = 0, i = start; n < length; n++, i += stride) {
      const diagonal = entryOf(matrix, i, i);
      if (n > 0) lower[i] = entryOf(matrix, i, i - stride) * inverse[i - stride];
      if (n < length - 1) upper[i] = entryOf(matrix, i, i + stride);
      const pivot = n > 0 ? diagonal - lower[i] * upper[i - stride] : diagonal;
      inverse[i] = invertPivot(pivot, diagonal);
    }
  }
  const reduced = new Float64Array(length);
  return (b, x, backward) => {
    for (let line = 0; line < starts.length; line++) {
      let i = starts[backward ? starts.length - 1 - line : line];
      let carried = 0;
      for (let n = 0; n < length; n++, i += stride) {
        carried = b[i] - rowProduct(matrix, i, x) - lower[i] * carried;
        reduced[n] = carried;
      }
      for (let n = length - 1; n >= 0; n--) {
        i -= stride;
        carried = (reduced[n] - upper[i] * carried) * inverse[i];
        x[i] += carried;
      }
    }
  };
}

/** Gauss-Seidel over the unknowns that follow the box, such as wells. */
export function beyondBox({ operator }: LevelSetup): Sweep {
  const box = product(shapeOf(operator));
  return relaxInOrder(
    operator.matrix,
    new Int32Array(operator.matrix.rows - box).map((_, n) => box + n),
  );
}

/** Zebra lines along each of these axes in turn. */
export function lines(...axes: readonly Axis[]): Smoother {
  return (level) => inTurn([...axes.map((axis) => lineSweep(level, axis, true)), beyondBox(level)]);
}

export const alternatingLines: Smoother = (level) =>
  lines(...AXES.filter((axis) => shapeOf(level.operator)[axis] > 1))(level);

/** As alternatingLines, but each line follows its neighbour. */
export const alternatingLinesInOrder: Smoother = (level) => {
  const axes = AXES.filter((axis) => shapeOf(level.operator)[axis] > 1);
  return inTurn([...axes.map((axis) => lineSweep(level, axis, false)), beyondBox(level)]);
};
