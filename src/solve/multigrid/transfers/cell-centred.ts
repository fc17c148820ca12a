// Transfers between cells and the blocks that they merge into. They know nothing of the rock.
import { AXES, perAxis, strides } from "../../../model/grid.ts";
import { type SparseMatrix, transpose } from "../../matrix.ts";
import { coarseBoxOf, interpolationOnBox, shapeOf, stepAlong } from "../box-stencils.ts";
import { type LevelSetup, NotApplicableError, type Transfer } from "../parts.ts";
import { constant } from "./geometric.ts";

/**
 * A cell's weights. `sides` is the half of its block that it lies in, -1 or 1 along each axis, and 0 where it fills
 * the block. `take` adds the block reached by a step to that side along the axes in a set, in which axis n is bit n.
 */
type Weights = (sides: readonly number[], take: (axes: number, weight: number) => void) => void;

/** The cell's own block stands in for one that is inactive or beyond a wall; `mirror` reflects at walls instead. */
function fromBlocks(level: LevelSetup, weights: Weights, mirror = false): SparseMatrix {
  const { operator, split } = level;
  const { shape, along } = coarseBoxOf(split);
  if (split.coarseOf.includes(-1)) throw new NotApplicableError("This transfer needs the coarsening `cells`.");
  const { start, rows } = operator.matrix;
  const active = new Uint8Array(split.size);
  for (let i = 0; i < rows; i++) if (start[i + 1] > start[i]) active[split.coarseOf[i]] = 1;
  const sideOf = perAxis((axis) =>
    along[axis].map((block, n, blocks) => Number(blocks[n - 1] === block) - Number(blocks[n + 1] === block)),
  );
  const jumpOf = perAxis((axis) =>
    along[axis].map((block, n, blocks) => {
      const beside = stepAlong(operator, axis, n, sideOf[axis][n]);
      return beside < 0 ? 0 : (blocks[beside] - block) * strides(shape)[axis];
    }),
  );
  const sides = [0, 0, 0];
  return interpolationOnBox(level, (unknown, place, add) => {
    const own = split.coarseOf[unknown];
    for (let axis = 0; axis < 3; axis++) sides[axis] = sideOf[axis][place[axis]];
    weights(sides, (axes, weight) => {
      let block = own;
      let walled = false;
      for (let axis = 0; axis < 3; axis++) {
        if (!(axes & (1 << axis))) continue;
        block += jumpOf[axis][place[axis]];
        walled ||= jumpOf[axis][place[axis]] === 0;
      }
      add(active[block] && (mirror || !walled) ? block : own, weight);
    });
  });
}

/** Linear on triangles whose long sides run from north-west to south-east, or on the tetrahedra over them. */
const onSimplices: Weights = (sides, take) => {
  let ahead = 0;
  let behind = 0;
  for (let axis = 0; axis < 3; axis++) {
    const side = axis === 1 ? -sides[axis] : sides[axis];
    if (side > 0) ahead |= 1 << axis;
    if (side < 0) behind |= 1 << axis;
  }
  take(0, 1 / 2);
  take(ahead, 1 / 4);
  take(behind, 1 / 4);
};

const acrossFaces: Weights = (_, take) => {
  take(0, 1 / 4);
  for (let axis = 0; axis < 3; axis++) take(1 << axis, 1 / 4);
};

function bilinear(first: number, second: number): Weights {
  return (_, take) => {
    take(0, 9 / 16);
    take(1 << first, 3 / 16);
    take(1 << second, 3 / 16);
    take((1 << first) | (1 << second), 1 / 16);
  };
}

/** Constant interpolation, and the restriction of Khalil and Wesseling (1992, eq. 5.21) as a sum, not a mean. */
export const cellTriangles: Transfer = (level) => ({
  interpolation: constant(level).interpolation,
  restriction: transpose(fromBlocks(level, onSimplices)),
});

/** Bilinear in a plane, and linear from the three nearest blocks in space. Residuals are summed (Molenaar 1996). */
export const cellLinear: Transfer = (level) => {
  const axes = AXES.filter((axis) => shapeOf(level.operator)[axis] > 1);
  return {
    interpolation: fromBlocks(level, axes.length === 2 ? bilinear(axes[0], axes[1]) : acrossFaces, true),
    restriction: transpose(constant(level).interpolation),
  };
};
