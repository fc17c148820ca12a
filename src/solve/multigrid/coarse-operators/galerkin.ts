import { matrixProduct } from "../../matrix.ts";
import { onCoarseLevel } from "../box-stencils.ts";
import type { CoarseOperator } from "../parts.ts";

/** R A P. */
export const galerkin: CoarseOperator = (level, interpolation, restriction) =>
  onCoarseLevel(level, matrixProduct(matrixProduct(restriction, level.operator.matrix), interpolation));
