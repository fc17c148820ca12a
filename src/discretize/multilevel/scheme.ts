// Multilevel upscaling (MacLachlan 2004, section 4.4): Galerkin's method in the span of a coarse level's basis functions.
import type { Workspace } from "../../kernels/workspace.ts";
import { AXES, perAxis } from "../../model/grid.ts";
import type { Model } from "../../model/model.ts";
import type { StoppingRule } from "../../solve/convergence.ts";
import { galerkin, galerkinParts } from "../galerkin/scheme.ts";
import { inPlaneIfFlat } from "../plane.ts";
import type { Conditions, Discretization, Field, Scheme } from "../scheme.ts";
import { finestLevel } from "./assemble.ts";
import { BlockBalance } from "./block-balance.ts";
import { coarseOperator, coarsePreconditioner } from "./coarse-system.ts";
import { Hierarchy } from "./hierarchy.ts";
import { FIXED } from "./level.ts";
import { residualFluxes } from "./residual-fluxes.ts";

export interface MultilevelOptions {
  /** How many times the grid is coarsened by two. The default is 2. */
  readonly levels?: number;
  /** Gauss-Seidel sweeps on each level on the way up. The default is 0. */
  readonly smooth?: number;
}

/** The relative residual at which the first pass stops. Only then is there a through-flow to judge a balance by. */
const FIRST_PASS = 1e-6;

function discretize(
  space: Workspace,
  model: Model,
  conditions: Conditions,
  axes: 2 | 3,
  { levels = 2, smooth = 0 }: MultilevelOptions,
): Discretization {
  const parts = galerkinParts(space, model, conditions, axes);
  const { discretization: fine, constrained, nodes } = parts;
  const { size, halo } = fine.operator;
  const hierarchy = new Hierarchy(finestLevel(parts, conditions), levels);
  const { coarsest } = hierarchy;
  const operator = coarseOperator(coarsest);
  const blocks = perAxis((axis) => (axis < axes ? coarsest.lines[axis] : [0, 1]));
  let blockBalance: BlockBalance | undefined;

  const residualOf = ({ unknowns, load }: Field, scratch: Workspace): Float64Array => {
    const [b, outflow] = [scratch.f64(size, halo), scratch.f64(size, halo)];
    fine.addLoad(load, b);
    fine.operator.apply(unknowns, outflow);
    scratch.run("combine", size, b, 1, b, -1, outflow, b);
    return b;
  };

  return {
    ...fine,
    precondition: (solver) => coarsePreconditioner(space, coarsest, solver),
    async solveCoarse(scratch, { krylov, precondition }, b, { unknowns, load }, newRule, stage) {
      constrained.expanded({ unknowns, load }, (pressures) => {
        hierarchy.interpolate(pressures, load.drop);
        unknowns.set(pressures);
      });
      for (const slots of [constrained.fixed, nodes.ghosts]) for (const slot of slots.keys()) unknowns[slot] = 0;

      const rest = scratch.f64(size, halo);
      const [coarseB, coarseX] = [0, 1].map(() => scratch.f64(operator.size, operator.halo));
      const normOf = (x: Float64Array): number => Math.sqrt(scratch.run("dot", x.length, x, x));
      const add = (x: Float64Array): void => {
        for (let n = 0; n < size; n++) unknowns[n] += x[n];
      };
      const measure = (): number => {
        fine.operator.apply(unknowns, rest);
        scratch.run("combine", size, rest, 1, b, -1, rest, rest);
        coarseB.set(hierarchy.restrict(rest).map((rate, n) => (coarsest.traits[n] & FIXED ? 0 : rate)));
        return normOf(coarseB);
      };
      const loadNorm = Math.max(normOf(b), measure());
      let iterations = 0;
      const correct = async (enough: number): Promise<number> => {
        const given = newRule();
        const distance: StoppingRule["distance"] = (at) => {
          const residual = (at.residual * at.loadNorm) / loadNorm;
          return residual <= enough ? 0 : given.distance({ ...at, residual, loadNorm });
        };
        coarseX.fill(0);
        const options = { rule: { ...given, distance }, stage };
        iterations += (await krylov(scratch, operator, precondition, coarseB, coarseX, options)).iterations;
        add(hierarchy.prolong(coarseX));
        return measure() / loadNorm || 0;
      };
      await correct(FIRST_PASS);
      let residual = await correct(0);
      if (smooth > 0) {
        add(hierarchy.smooth(rest, smooth));
        // Sweeps upset the coarse balances, and with them the budget of the whole model.
        measure();
        residual = await correct(0);
      }
      return { iterations, residual };
    },
    fluxes(field, { closure }) {
      const { faces, direct } = fine.fluxes(field, { closure });
      const scratch = space.child();
      const added = residualFluxes(scratch, parts, conditions, hierarchy, residualOf(field, scratch));
      scratch.free();
      for (const axis of AXES) for (let n = 0; n < added[axis].length; n++) faces[axis][n] += added[axis][n];
      return { faces, direct };
    },
    rebalance(fluxes, surplus) {
      blockBalance ??= new BlockBalance(space, model, conditions.periodic, blocks);
      return blockBalance.balance(fluxes, surplus);
    },
  };
}

/** It solves on a coarse level only, so its answer is not the fine grid's. Without smoothing its energy is above `galerkin`'s. */
export function multilevel(options: MultilevelOptions = {}): Scheme {
  return {
    ...galerkin,
    onMesh: undefined,
    bytesPerCell: 380,
    discretize: inPlaneIfFlat((space, model, conditions, axes) => discretize(space, model, conditions, axes, options)),
  };
}
