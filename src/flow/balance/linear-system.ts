// The matrix of linearized equations, with the preconditioner and the Krylov method that suit it.
import type { Workspace } from "../../kernels/workspace.ts";
import { conjugateGradient } from "../../solve/conjugate-gradient.ts";
import { conjugateResidual } from "../../solve/conjugate-residual.ts";
import type { Krylov } from "../../solve/iteration.ts";
import { networkOperator } from "../../solve/network.ts";
import { networkOf } from "../../solve/network-of.ts";
import type { Operator, Preconditioner } from "../../solve/operator.ts";
import { networkCycle } from "../../solve/solver.ts";
import { type Equations, vectorHalo } from "./equations.ts";
import { type Floating, removeMeans } from "./floating.ts";

export interface LinearSystem {
  readonly operator: Operator;
  readonly precondition: Preconditioner;
  readonly krylov: Krylov;
}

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
  };
}

function jacobian(space: Workspace, { faces, byFirst, bySecond, leak }: Equations): Operator {
  const { cells, first, second, inner } = faces;
  return {
    size: cells,
    halo: vectorHalo(faces),
    apply(x, y) {
      for (let cell = 0; cell < cells; cell++) y[cell] = leak[cell] * x[cell];
      for (let face = 0; face < inner; face++) {
        const n = first[face];
        const m = second[face];
        // Written as a conductance times a difference, plus a rest, so that little cancels at high contrast.
        const rate = byFirst[face] * (x[n] - x[m]) + (byFirst[face] + bySecond[face]) * x[m];
        y[n] += rate;
        y[m] -= rate;
      }
      return space.run("dot", cells, x, y);
    },
  };
}

/** The cycle runs on the symmetric part: each face conducts by the mean size of its two slopes. */
function unsymmetricSystem(space: Workspace, equations: Equations, floating?: Floating): LinearSystem {
  const { faces, byFirst, bySecond, leak, rates: weight } = equations;
  for (let face = 0; face < weight.length; face++) {
    weight[face] = (Math.abs(byFirst[face]) + Math.abs(bySecond[face])) / 2;
  }
  const sizes = space.f64(faces.cells, 1);
  for (let cell = 0; cell < leak.length; cell++) sizes[cell] = Math.abs(leak[cell]);
  const couplings = { first: faces.first, second: faces.second, weight };
  const cycle = networkCycle(space, networkOf(space, couplings, sizes, faces.shape));
  return {
    operator: jacobian(space, equations),
    precondition(r, z) {
      cycle(r, z);
      // Here a constant does change the rates in a floating region, so its mean must be held during the solve.
      if (floating) removeMeans(floating, z);
    },
    krylov: conjugateResidual,
  };
}

/** Uses up the equations: only their `surplus` is still to be read afterwards. */
export function linearSystem(space: Workspace, equations: Equations, floating?: Floating): LinearSystem {
  return isNetwork(equations) ? symmetricSystem(space, equations) : unsymmetricSystem(space, equations, floating);
}
