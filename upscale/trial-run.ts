import type { FaceFluxes, Fluxes } from "../src/discretize/scheme.ts";
import { System } from "../src/discretize/system.ts";
import { tpfa } from "../src/discretize/tpfa.ts";
import type { Workspace } from "../src/kernels/workspace.ts";
import { forEachFace } from "../src/mesh/boundary.ts";
import { connectedRegions, hasBarriers } from "../src/mesh/regions.ts";
import { type Grid, position, strides } from "../src/model/grid.ts";
import { diagonalOf } from "../src/model/model.ts";
import { axisOf, faceArrays, faceShape, SIDES } from "../src/model/sides.ts";
import type { Setup } from "./trial-flows.ts";

export interface TrialRun {
  /** The dissipation in the rock. Between pressures of 1 and 0 it is the flow rate. */
  readonly energy: number;
  /** With the flow across faults counted at the faces that it leaves and enters by. */
  readonly fluxes: FaceFluxes;
  readonly pressure: Float64Array;
}

/** Whether some region has a source, or touches two different pressures. */
function drivesFlow({ model, conditions, load }: Setup): boolean {
  if (!hasBarriers(model) || load.source) return true;
  const regions = connectedRegions(model);
  const seen = new Map<number, number>();
  let driven = false;
  const touch = (cell: number, pressure: number): void => {
    const region = regions.find(cell);
    driven ||= (seen.get(region) ?? pressure) !== pressure;
    seen.set(region, pressure);
  };
  for (const side of SIDES) {
    const [outside, k] = [conditions.sides[side], diagonalOf(model.permeability)[axisOf(side)]];
    if (!outside) continue;
    forEachFace(model.grid, side, ({ face, cell, area, centre }) => {
      if (outside[face] > 0 && k[cell] * area > 0) touch(cell, load.pressure(side, face, centre));
    });
  }
  conditions.exchange?.forEach((conductance, cell) => {
    if (conductance > 0) touch(cell, (load.supply?.[cell] ?? 0) / conductance);
  });
  return driven;
}

function lumpLinks({ cells }: Grid, { faces, links }: Fluxes): FaceFluxes {
  links?.flux.forEach((flux, n) => {
    const [from, to] = [position(cells, links.first[n]), position(cells, links.second[n])];
    const axis = from[0] === to[0] ? 1 : 0;
    const [, row, layer] = strides(faceShape(cells, axis));
    for (const k of [from[2], to[2]]) faces[axis][to[0] + row * to[1] + layer * k] += flux / 2;
  });
  return faces;
}

/** Runs a flow with two-point fluxes, as a simulator would. `read` sees the solution before its memory is freed. */
export function runTrial<T>(
  space: Workspace,
  setup: Setup,
  stage: string | undefined,
  read: (run: TrialRun) => T,
): Promise<T> {
  return space.scope(async (scratch) => {
    const { model, conditions, load } = setup;
    if (!drivesFlow(setup))
      return read({ energy: 0, fluxes: faceArrays(model.grid), pressure: model.permeability.xx.map(() => 0) });
    const system = new System(scratch, tpfa, model, conditions);
    const field = system.field(load);
    await system.solve(field, load.source ? "balance" : "energy", { stage });
    const { discretization } = system;
    return read({
      energy: discretization.energy(field, field),
      get fluxes() {
        return lumpLinks(model.grid, discretization.fluxes(field, {}));
      },
      get pressure() {
        return discretization.cellPressures(field);
      },
    });
  });
}
