// The matrix of linearized equations, with the preconditioner and the Krylov method that suit it.
import type { Workspace } from "../../kernels/workspace.ts";
import { conjugateGradient } from "../../solve/conjugate-gradient.ts";
import { conjugateResidual, RESTART } from "../../solve/conjugate-residual.ts";
import { directedCycle } from "../../solve/directed/cycle.ts";
import { directedNetwork } from "../../solve/directed/network.ts";
import type { Krylov } from "../../solve/iteration.ts";
import { networkOperator } from "../../solve/network.ts";
import { networkOf } from "../../solve/network-of.ts";
import type { Operator, Preconditioner } from "../../solve/operator.ts";
import { networkCycle } from "../../solve/solver.ts";
import type { Balance } from "./balance.ts";
import type { Equations } from "./equations.ts";
import { type Floating, removeMeans } from "./floating.ts";
import { correctedMean, jacobian, meanNetwork } from "./jacobian.ts";

export interface LinearSystem {
  readonly operator: Operator;
  readonly precondition: Preconditioner;
  readonly krylov: Krylov;
  /** Brings a right-hand side, in place, to the operator's rows. */
  scale?(rates: Float64Array): void;
  /** The largest relative residual that gives a usable change. */
  readonly loosest?: number;
  /** After so many, it is better to move and to linearize again. */
  readonly mostIterations: number;
}

/** Up to this skew a cycle on the mean slopes serves. */
const MILD_SKEW = 0.5;
/** Above this skew some flow runs one way, as in a thin film on a slope. A rough solve then throws Newton's method off. */
const ONE_WAY_SKEW = 0.9;
const ONE_WAY_TOLERANCE = 1e-5;

/** Whether the matrix is symmetric with no negative conductance or leak, as conjugate gradients and the cycle need. */
function isNetwork({ byFirst, bySecond, leak }: Equations): boolean {
  for (let face = 0; face < byFirst.length; face++) {
    if (byFirst[face] !== -bySecond[face] || byFirst[face] < 0) return false;
  }
  for (let cell = 0; cell < leak.length; cell++) if (leak[cell] < 0) return false;
  return true;
}

function symmetricSystem(space: Workspace, { faces, byFirst, leak, faceSpace }: Equations): LinearSystem {
  const network = networkOf(space, { first: faces.first, second: faces.second, weight: byFirst }, leak, faces.shape);
  faceSpace.free();
  return {
    operator: networkOperator(space, network),
    precondition: networkCycle(space, network),
    krylov: conjugateGradient,
    mostIterations: Infinity,
  };
}

/** The largest difference between the sizes of a face's two slopes, as a share of the larger. */
function skewOf({ byFirst, bySecond }: Equations): number {
  let skew = 0;
  for (let face = 0; face < byFirst.length; face++) {
    const a = Math.abs(byFirst[face]);
    const b = Math.abs(bySecond[face]);
    if (Math.abs(a - b) > skew * Math.max(a, b)) skew = Math.abs(a - b) / Math.max(a, b);
  }
  return skew;
}

/**
 * Divides each equation by its diagonal, so that residuals are heads. Otherwise the cells that conduct little would count
 * for nothing, and their changes would be noise.
 */
function inHeads(space: Workspace, { faces, byFirst, bySecond, leak }: Equations, system: LinearSystem): LinearSystem {
  const { cells, first, second, inner } = faces;
  const diagonal = space.reserve(Float64Array, cells);
  for (let cell = 0; cell < cells; cell++) diagonal[cell] = Math.abs(leak[cell]);
  for (let face = 0; face < inner; face++) {
    diagonal[first[face]] += Math.abs(byFirst[face]);
    diagonal[second[face]] += Math.abs(bySecond[face]);
  }
  const scale = (rates: Float64Array): void => {
    for (let cell = 0; cell < cells; cell++) rates[cell] /= diagonal[cell] || 1;
  };
  const rates = space.f64(cells, system.operator.halo);
  return {
    ...system,
    scale,
    loosest: ONE_WAY_TOLERANCE,
    operator: {
      ...system.operator,
      apply(x, y) {
        system.operator.apply(x, y);
        scale(y);
        return space.run("dot", cells, x, y);
      },
    },
    precondition(r, z) {
      for (let cell = 0; cell < cells; cell++) rates[cell] = r[cell] * diagonal[cell];
      system.precondition(rates, z);
    },
  };
}

/** Uses up the equations: only their `surplus` is still to be read afterwards. `thorough` spares no work. */
export function linearSystem(
  space: Workspace,
  balance: Balance,
  equations: Equations,
  { floating, thorough }: { readonly floating?: Floating; readonly thorough: boolean },
): LinearSystem {
  if (!balance.crossFlows && isNetwork(equations)) return symmetricSystem(space, equations);
  const { faces, byFirst, bySecond, leak } = equations;
  const skew = skewOf(equations);
  const mean = skew <= MILD_SKEW ? meanNetwork(space, equations) : undefined;
  const isMeanEnough = mean && !balance.crossFlows && !leak.some((slope) => slope < 0);
  const operator = isMeanEnough ? correctedMean(space, mean, equations) : jacobian(space, balance, equations);
  const cycle = mean
    ? networkCycle(space, mean)
    : directedCycle(space, directedNetwork(space, faces, byFirst, bySecond, leak), thorough);
  const system: LinearSystem = {
    operator,
    precondition(r, z) {
      cycle(r, z);
      // Here a constant does change the rates in a floating region, so its mean must be held during the solve.
      if (floating) removeMeans(floating, z);
    },
    krylov: conjugateResidual,
    mostIterations: 3 * RESTART,
  };
  return skew > ONE_WAY_SKEW ? inHeads(space, equations, system) : system;
}
