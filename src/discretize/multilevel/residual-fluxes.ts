// A coarse solution leaves a residual at the fine nodes. These fluxes hand it to the cells, and let its share that
// belongs to fixed coarse nodes out through the boundary, which makes the rates there the variational ones.
import type { Workspace } from "../../kernels/workspace.ts";
import { forEachFace } from "../../mesh/boundary.ts";
import type { FaceFluxes } from "../../mesh/face-rates.ts";
import { cellCount } from "../../model/grid.ts";
import { diagonalOf } from "../../model/model.ts";
import { axisOf, isHigh, SIDES } from "../../model/sides.ts";
import { recoverFluxes } from "../galerkin/fluxes.ts";
import type { GalerkinParts } from "../galerkin/scheme.ts";
import type { Conditions } from "../scheme.ts";
import type { Hierarchy } from "./hierarchy.ts";
import { FIXED } from "./level.ts";

/** Shares each node's residual among its cells by their conductance, so that none is forced into tight rock. */
function intoCells(
  scratch: Workspace,
  parts: GalerkinParts,
  { sides, periodic }: Conditions,
  residual: Float64Array,
): FaceFluxes {
  const { nodes, record, constrained } = parts;
  const { grid, permeability } = nodes.model;
  const [dx, dy, dz] = grid.spacing;
  const [kx, ky, kz] = diagonalOf(permeability);
  const [conductance, around] = [new Float64Array(cellCount(grid)), new Float64Array(nodes.count)];
  nodes.forEachCell((cell, slots, i, j, k) => {
    const vertical = nodes.axes === 3 ? kz[cell] / dz[k] ** 2 : 0;
    conductance[cell] = dx[i] * dy[j] * dz[k] * (kx[cell] / dx[i] ** 2 + ky[cell] / dy[j] ** 2 + vertical);
    for (let c = 0; c < slots.length; c++) around[slots[c]] += conductance[cell] / slots.length;
  });
  for (const [ghost, { slot }] of nodes.ghosts) around[slot] += around[ghost];
  const previous = around.map((sum, slot) => (sum > 0 ? -residual[slot] / sum : 0));
  for (const ghost of nodes.ghosts.keys()) previous[ghost] = previous[constrained.masterOf(ghost)];
  // At zero pressure, a corner gains its cell's storage times its node's previous pressure, and nothing else.
  const load = { pressure: () => 0, drop: [0, 0, 0], previous } as const;
  const conditions = { sides, periodic, storage: conductance };
  return recoverFluxes(scratch, nodes, record, conditions, load, scratch.f64(residual.length), {}).faces;
}

/** Visits each corner of each face of fixed pressure, with its node and a measure of the face's conductance. */
function forEachOutlet(
  { nodes, constrained }: GalerkinParts,
  { sides }: Conditions,
  visit: (side: number, index: number, node: number, conductance: number) => void,
): void {
  const { grid, permeability } = nodes.model;
  for (const side of SIDES) {
    const outside = sides[side];
    if (!outside) continue;
    const k = diagonalOf(permeability)[axisOf(side)];
    const width = grid.spacing[axisOf(side)].at(isHigh(side) ? -1 : 0) ?? 1;
    const faces: { index: number; conductance: number }[] = [];
    forEachFace(grid, side, ({ cell, index, area }) => faces.push({ index, conductance: (k[cell] * area) / width }));
    nodes.forEachFaceCorner(side, ({ face, slot }) => {
      if (outside[face] === Infinity)
        visit(side, faces[face].index, constrained.masterOf(slot), faces[face].conductance);
    });
  }
}

/** What to add to the fluxes recovered from nodal pressures that leave this residual, which is zero at fixed nodes. */
export function residualFluxes(
  scratch: Workspace,
  parts: GalerkinParts,
  conditions: Conditions,
  hierarchy: Hierarchy,
  residual: Float64Array,
): FaceFluxes {
  const fluxes = intoCells(scratch, parts, conditions, residual);
  const outlets = new Float64Array(residual.length);
  forEachOutlet(parts, conditions, (_side, _index, node, conductance) => {
    outlets[node] += conductance;
  });
  const { traits } = hierarchy.coarsest;
  const coarseOutlets = hierarchy.restrict(outlets);
  const excess = hierarchy.prolong(
    hierarchy.restrict(residual).map((rate, n) => (traits[n] & FIXED ? rate / coarseOutlets[n] : 0)),
  );
  forEachOutlet(parts, conditions, (side, index, node, conductance) => {
    fluxes[axisOf(side)][index] += (isHigh(side) ? conductance : -conductance) * excess[node];
  });
  return fluxes;
}
