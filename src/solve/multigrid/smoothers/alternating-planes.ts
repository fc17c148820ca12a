import { AXES } from "../../../model/grid.ts";
import { shapeOf } from "../box-stencils.ts";
import { cellFluxes } from "../coarse-operators/cell-centred.ts";
import { cells } from "../coarsenings/geometric.ts";
import type { MultigridParts, Smoother } from "../parts.ts";
import { cellLinear } from "../transfers/cell-centred.ts";
import { illu } from "./illu.ts";
import { inTurn } from "./lines.ts";
import { planes } from "./planes.ts";

const IN_PLANE: MultigridParts = {
  coarsening: cells,
  transfer: cellLinear,
  coarseOperator: cellFluxes,
  smoother: illu,
  sweeps: [1, 0],
};

/**
 * Zebra planes across x, y and z in turn, each solved by one cell-centred V(1,0) cycle with ILLU (Molenaar 1996).
 * It is not symmetric. A level that is only a plane gets ILLU.
 */
export const alternatingPlanes: Smoother = (level) =>
  shapeOf(level.operator).includes(1) ? illu(level) : inTurn(AXES.map((axis) => planes(axis, IN_PLANE)(level)));
