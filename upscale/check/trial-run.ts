import { System } from "../../src/discretize/system.ts";
import { tpfa } from "../../src/discretize/tpfa.ts";
import type { Workspace } from "../../src/kernels/workspace.ts";
import { forEachFace } from "../../src/mesh/boundary.ts";
import type { FaceRates } from "../../src/mesh/face-rates.ts";
import { connectedRegions, hasBarriers } from "../../src/mesh/regions.ts";
import { diagonalOf } from "../../src/model/model.ts";
import { axisOf, SIDES } from "../../src/model/sides.ts";
import { refuseStalled } from "../methods/refusals.ts";
import type { Setup } from "./trial-flows.ts";

export interface TrialRun {
  /** The dissipation in the rock. Between pressures of 1 and 0 it is the flow rate. */
  readonly energy: number;
  /** Nothing if nothing drives a flow. */
  rates(): FaceRates | undefined;
  pressure(): Float64Array;
}

/** Whether some region has a source, or touches two different pressures. */
function drivesFlow(space: Workspace, { model, conditions, load }: Setup): boolean {
  if (!hasBarriers(model) || load.source) return true;
  const regions = connectedRegions(space, model);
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

/**
 * Runs a flow with two-point fluxes, as a simulator would. `read` sees the solution before its memory is freed. A mesh
 * that the grid needs stays in `space`, for the next run.
 */
export async function runTrial<T>(
  space: Workspace,
  setup: Setup,
  stage: string | undefined,
  read: (run: TrialRun) => T,
): Promise<T> {
  const { model, conditions, load } = setup;
  if (!drivesFlow(space, setup)) {
    return read({ energy: 0, rates: () => undefined, pressure: () => model.permeability.xx.map(() => 0) });
  }
  return space.scope(async (scratch) => {
    const system = new System(scratch, tpfa, model, conditions);
    const field = system.field(load);
    const report = await system.solve(field, load.source ? "balance" : "energy", { stage });
    refuseStalled(report, `A two-point flow on ${model.grid.cells.join("x")} cells`);
    const { discretization } = system;
    return read({
      energy: discretization.energy(field, field),
      rates: () => discretization.fluxes(field, {}).rates,
      pressure: () => discretization.cellPressures(field),
    });
  });
}
