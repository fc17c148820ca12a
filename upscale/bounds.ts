// Any continuous pressure that meets the boundary conditions bounds the effective tensor from above, and any
// conservative flux from below. Neither has to solve its equations exactly, so the bounds survive a loose tolerance.
import { cellSurplus, DrainageTree } from "../src/discretize/balance.ts";
import { complementaryEnergy, integrateFluxes } from "../src/discretize/mixed/flux-energy.ts";
import type { Axis } from "../src/model/grid.ts";
import { isPlainBox, type Model } from "../src/model/model.ts";
import { geometricMean } from "./bracket.ts";
import { type Solved, solveCellProblems } from "./cell-problem.ts";
import type { Upscaler } from "./upscaler.ts";

function lowerBound(model: Model, { system, conditions, fields }: Solved, axes: readonly Axis[]): number[][] {
  const tree = new DrainageTree(model, conditions);
  const fluxes = fields.map((field) => {
    const { faces } = system.discretization.fluxes(field, {});
    tree.drain(faces, cellSurplus(model.grid, faces));
    return faces;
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
      const cause = model.grid.cornerPoint
        ? "on a corner-point grid, whose cells are no boxes"
        : "with transmissibility multipliers";
      space.task.warn(`No bound is proven ${cause}. The tensor is the estimate of the scheme mixed.`);
      return solveCellProblems(space, model, { ...settings, scheme: "mixed" });
    }
    const lower = await solveCellProblems(space, model, { ...settings, scheme: "mixed" }, (solved, axes) =>
      lowerBound(model, solved, axes),
    );
    const upper = await solveCellProblems(space, model, { ...settings, scheme: "galerkin" });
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
