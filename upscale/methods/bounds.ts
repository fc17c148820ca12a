// Any continuous pressure that meets the boundary conditions bounds the effective tensor from above, and any
// conservative flux from below. Neither has to solve its equations exactly, so the bounds survive a loose tolerance.

import { limitPressures } from "../../src/discretize/galerkin/limit.ts";
import { integrateFluxes } from "../../src/discretize/mixed/flux-energy.ts";
import { DrainageTree } from "../../src/mesh/drainage.ts";
import { balanceExactly } from "../../src/mesh/exact-balance.ts";
import { isPlainBox } from "../../src/mesh/kinds.ts";
import { type Axis, cellCount } from "../../src/model/grid.ts";
import type { Model } from "../../src/model/model.ts";
import { bracketOf, roundOffOf, safeLowerBound, widened } from "./bracket.ts";
import { energies, type Solved, solveCellProblems } from "./cell-problem.ts";
import { meshBounds } from "./mesh-bounds.ts";
import type { Upscaler } from "./upscaler.ts";

function lowerBound(model: Model, { system, conditions, fields }: Solved, axes: readonly Axis[]): number[][] {
  let tree: DrainageTree | undefined;
  const fluxes = fields.map((field) => {
    const { rates } = system.discretization.fluxes(field, {});
    const { faces } = rates.byIndex();
    tree ??= new DrainageTree(rates.outlets(model, conditions.sides));
    balanceExactly(tree, rates, faces);
    return faces;
  });
  return safeLowerBound(integrateFluxes(model, fluxes), axes, roundOffOf(cellCount(model.grid)));
}

function upperBound(solved: Solved, axes: readonly Axis[]): number[][] {
  const errors = solved.fields.map(({ unknowns, load }, n) => limitPressures(unknowns, load.drop[axes[n]]));
  return energies(solved).map((row, n) => row.map((value, m) => (m === n ? value * (1 + errors[n]) : value)));
}

/** Trilinear pressures give the upper bound and Raviart-Thomas fluxes the lower. */
export const bounds: Upscaler = {
  takes: ["solver", "boundary", "tolerance", "refine", "accuracy", "timeLimit"],
  boundary: "sealed",
  anyGrid: true,
  fullTensor: () => true,
  async estimate(space, model, settings) {
    if (!isPlainBox(model)) return meshBounds(space, model, settings);
    const lower = await solveCellProblems(
      space,
      model,
      { ...settings, scheme: "mixed", proven: true },
      (solved, axes) => lowerBound(model, solved, axes),
    );
    const upper = await solveCellProblems(space, model, { ...settings, scheme: "galerkin", proven: true }, upperBound);
    return {
      ...bracketOf(widened({ lower: lower.tensor, upper: upper.tensor }, roundOffOf(cellCount(model.grid)))),
      solves: [...lower.solves, ...upper.solves],
    };
  },
};
