// Products with the matrix of linearized equations that are not symmetric.
import type { Workspace } from "../../kernels/workspace.ts";
import { type Network, networkOperator } from "../../solve/network.ts";
import { networkOf } from "../../solve/network-of.ts";
import type { Operator } from "../../solve/operator.ts";
import { type Balance, FREE } from "./balance.ts";
import { type Equations, vectorHalo } from "./equations.ts";

export function jacobian(
  space: Workspace,
  balance: Balance,
  { faces, byFirst, bySecond, leak, rates }: Equations,
): Operator {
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
      if (balance.crossFlows) addCrossFlows(balance, x, y, rates);
      return space.run("dot", cells, x, y);
    },
  };
}

function addCrossFlows(balance: Balance, x: Float64Array, y: Float64Array, rates: Float64Array): void {
  const { status, faces } = balance;
  const { first, second, inner } = faces;
  balance.crossFlows?.(x, rates.fill(0));
  for (let face = 0; face < inner; face++) {
    if (status[first[face]] === FREE) y[first[face]] += rates[face];
    if (status[second[face]] === FREE) y[second[face]] -= rates[face];
  }
}

/** Each face conducts by the mean size of its two slopes. Those weights take the place of the rates. */
export function meanNetwork(space: Workspace, { faces, byFirst, bySecond, leak, rates: weight }: Equations): Network {
  for (let face = 0; face < weight.length; face++) {
    weight[face] = (Math.abs(byFirst[face]) + Math.abs(bySecond[face])) / 2;
  }
  const sizes = space.f64(faces.cells, 1);
  for (let cell = 0; cell < leak.length; cell++) sizes[cell] = Math.abs(leak[cell]);
  return networkOf(space, { first: faces.first, second: faces.second, weight }, sizes, faces.shape);
}

/** The mean network, whose kernels are fast, plus what the faces with unequal slopes add to it. Frees the faces' arrays. */
export function correctedMean(space: Workspace, network: Network, equations: Equations): Operator {
  const { faces, byFirst, bySecond, rates: weight } = equations;
  const isSkew = (face: number): boolean => byFirst[face] !== weight[face] || bySecond[face] !== -weight[face];
  let count = 0;
  for (let face = 0; face < faces.inner; face++) if (isSkew(face)) count++;
  const [first, second] = [0, 1].map(() => space.reserve(Int32Array, count));
  const [near, far] = [0, 1].map(() => space.reserve(Float64Array, count));
  for (let face = 0, n = 0; face < faces.inner; face++) {
    if (!isSkew(face)) continue;
    first[n] = faces.first[face];
    second[n] = faces.second[face];
    near[n] = byFirst[face] - weight[face];
    far[n++] = bySecond[face] + weight[face];
  }
  equations.faceSpace.free();
  const mean = networkOperator(space, network);
  return {
    ...mean,
    apply(x, y) {
      let energy = mean.apply(x, y);
      for (let n = 0; n < count; n++) {
        const rate = near[n] * x[first[n]] + far[n] * x[second[n]];
        y[first[n]] += rate;
        y[second[n]] -= rate;
        energy += rate * (x[first[n]] - x[second[n]]);
      }
      return energy;
    },
  };
}
