// Any continuous pressure that meets the boundary conditions bounds the effective tensor from above, and any
// conservative flux from below. Neither has to solve its equations exactly, so the bounds survive a loose tolerance.

import { limitPressures } from "../../src/discretize/galerkin/limit.ts";
import { Nodes } from "../../src/discretize/galerkin/nodes.ts";
import { integrateFluxes } from "../../src/discretize/mixed/flux-energy.ts";
import { cellGaps } from "../../src/discretize/mixed/flux-gap.ts";
import { isPlane } from "../../src/discretize/plane.ts";
import { DrainageTree } from "../../src/mesh/drainage.ts";
import { balanceExactly } from "../../src/mesh/exact-balance.ts";
import type { FaceFluxes } from "../../src/mesh/face-rates.ts";
import { isPlainBox } from "../../src/mesh/kinds.ts";
import { type Axis, cellCount } from "../../src/model/grid.ts";
import type { Model } from "../../src/model/model.ts";
import { bracketOf, roundOffOf, safeLowerBound, widened } from "./bracket.ts";
import { energies, type Solved, solveCellProblems } from "./cell-problem.ts";
import { meshBounds } from "./mesh-bounds.ts";
import type { Upscaler } from "./upscaler.ts";

/** A flux, with the factor that makes the most of it along its axis. */
type KeptFlux = readonly [faces: FaceFluxes, scale: number];

function lowerBound(
  model: Model,
  { system, conditions, fields }: Solved,
  axes: readonly Axis[],
  kept?: Map<Axis, KeptFlux>,
): number[][] {
  let tree: DrainageTree | undefined;
  const fluxes = fields.map((field) => {
    const { rates } = system.discretization.fluxes(field, {});
    const { faces } = rates.byIndex();
    tree ??= new DrainageTree(rates.outlets(model, conditions.sides));
    balanceExactly(tree, rates, faces);
    return faces;
  });
  const integrals = integrateFluxes(model, fluxes);
  for (const [n, axis] of axes.entries())
    kept?.set(axis, [fluxes[n], integrals.totals[n][axis] / integrals.energies[n][n] || 0]);
  return safeLowerBound(integrals, axes, roundOffOf(cellCount(model.grid)));
}

function upperBound(solved: Solved, axes: readonly Axis[]): number[][] {
  const errors = solved.fields.map(({ unknowns, load }, n) => limitPressures(unknowns, load.drop[axes[n]]));
  return energies(solved).map((row, n) => row.map((value, m) => (m === n ? value * (1 + errors[n]) : value)));
}

function gapsOf(model: Model, { system, conditions, fields }: Solved, field: number, flux: KeptFlux): Float64Array {
  const [x, y, z] = conditions.periodic;
  const plane = isPlane(model, conditions);
  const nodes = new Nodes(model, [x, y, z && !plane], plane ? 2 : 3);
  return cellGaps(model, nodes, system.discretization.state?.(fields[field]) as Float64Array, ...flux);
}

/** Trilinear pressures give the upper bound and Raviart-Thomas fluxes the lower. */
export const bounds: Upscaler = {
  takes: ["solver", "boundary", "tolerance", "refine", "accuracy", "timeLimit"],
  boundary: "sealed",
  anyGrid: true,
  fullTensor: () => true,
  async estimate(space, model, settings) {
    if (!isPlainBox(model)) return meshBounds(space, model, settings);
    const kept = settings.onGaps && new Map<Axis, KeptFlux>();
    const lower = await solveCellProblems(
      space,
      model,
      { ...settings, scheme: "mixed", proven: true },
      (solved, axes) => lowerBound(model, solved, axes, kept),
    );
    const upper = await solveCellProblems(
      space,
      model,
      { ...settings, scheme: "galerkin", proven: true },
      (solved, axes) => {
        const bound = upperBound(solved, axes);
        for (const [n, axis] of axes.entries())
          settings.onGaps?.(axis, gapsOf(model, solved, n, kept?.get(axis) as KeptFlux));
        return bound;
      },
    );
    return {
      ...bracketOf(widened({ lower: lower.tensor, upper: upper.tensor }, roundOffOf(cellCount(model.grid)))),
      solves: [...lower.solves, ...upper.solves],
    };
  },
};
