// Any continuous pressure that meets the boundary conditions bounds the effective tensor from above, and any
// conservative flux from below. Neither has to solve its equations exactly, so the bounds survive a loose tolerance.

import { complementaryEnergy, integrateFluxes } from "../../src/discretize/mixed/flux-energy.ts";
import { DrainageTree } from "../../src/mesh/drainage.ts";
import { describeEdits, isPlainBox, isRectilinear } from "../../src/mesh/kinds.ts";
import type { Axis } from "../../src/model/grid.ts";
import type { Model } from "../../src/model/model.ts";
import { geometricMean } from "./bracket.ts";
import { type Solved, solveCellProblems } from "./cell-problem.ts";
import type { Upscaler } from "./upscaler.ts";

function lowerBound(model: Model, { system, conditions, fields }: Solved, axes: readonly Axis[]): number[][] {
  let tree: DrainageTree | undefined;
  const fluxes = fields.map((field) => {
    const { rates } = system.discretization.fluxes(field, {});
    tree ??= new DrainageTree(rates.outlets(model, conditions.sides));
    tree.drain(rates, rates.surplus());
    return rates.byIndex().faces;
  });
  return complementaryEnergy(integrateFluxes(model, fluxes), axes);
}

/** Trilinear pressures give the upper bound and Raviart-Thomas fluxes the lower. */
export const bounds: Upscaler = {
  takes: ["solver", "boundary", "tolerance", "refine", "accuracy"],
  boundary: "sealed",
  anyGrid: true,
  fullTensor: () => true,
  async estimate(space, model, settings) {
    if (!isPlainBox(model)) {
      const cause = isRectilinear(model.grid)
        ? `with ${describeEdits(model)}`
        : "on a corner-point grid, whose cells are no boxes";
      space.task.warn(`No bound is proven ${cause}. The tensor is the estimate of the scheme mixed.`);
      return solveCellProblems(space, model, { ...settings, scheme: "mixed" });
    }
    const lower = await solveCellProblems(
      space,
      model,
      { ...settings, scheme: "mixed", proven: true },
      (solved, axes) => lowerBound(model, solved, axes),
    );
    const upper = await solveCellProblems(space, model, { ...settings, scheme: "galerkin", proven: true });
    // Where the two meet, as in layered rock, round-off may have put them in the wrong order.
    const low = lower.tensor.map((value, n) =>
      n % 4 === 0 && Math.abs(value / upper.tensor[n] - 1) < 1e-12 ? Math.min(value, upper.tensor[n]) : value,
    );
    return {
      tensor: geometricMean(low, upper.tensor),
      lower: low,
      upper: upper.tensor,
      solves: [...lower.solves, ...upper.solves],
    };
  },
};
