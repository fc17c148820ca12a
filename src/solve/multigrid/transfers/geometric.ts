import { perAxis } from "../../../model/grid.ts";
import { createMatrix } from "../../matrix.ts";
import { coarseBoxOf, interpolationOnBox, stepAlong } from "../box-stencils.ts";
import type { Transfer } from "../parts.ts";

/** Each unknown takes the value of the coarse one that it lies in. */
export const constant: Transfer = ({ operator: { matrix }, split }) => ({
  interpolation: createMatrix(matrix.rows, split.size, (unknown, add) => {
    const takesPart = matrix.start[unknown + 1] > matrix.start[unknown];
    if (takesPart && split.coarseOf[unknown] >= 0) add(split.coarseOf[unknown], 1);
  }),
});

/** Bilinear or trilinear between kept vertices, towards zero beyond the last. Its transpose is full weighting. */
export const linear: Transfer = (level) => {
  const { shape, along } = coarseBoxOf(level.split);
  const parents = perAxis((axis) =>
    Array.from(along[axis], (coarse, index) => {
      if (coarse >= 0) return { indices: [coarse], weight: 1 };
      const sides = [-1, 1].map((step) => along[axis][stepAlong(level.operator, axis, index, step)]);
      return { indices: sides.filter((side) => side >= 0), weight: 0.5 };
    }),
  );
  return {
    interpolation: interpolationOnBox(level, (_, place, add) => {
      const [x, y, z] = perAxis((axis) => parents[axis][place[axis]]);
      const weight = x.weight * y.weight * z.weight;
      for (const k of z.indices) {
        for (const j of y.indices) for (const i of x.indices) add(i + shape[0] * (j + shape[1] * k), weight);
      }
    }),
  };
};
