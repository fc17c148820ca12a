// Where the flow is fast and where it is slow, from a few smooth flows that need no open side.
import type { Couplings } from "../../src/discretize/couplings.ts";
import type { Workspace } from "../../src/kernels/workspace.ts";
import { AXES, type Axis, strides } from "../../src/model/grid.ts";
import type { Model } from "../../src/model/model.ts";
import { ALONE } from "../network/compartments.ts";
import { RockNetwork } from "../network/rock-network.ts";

/** Sources in the first half of each compartment along an axis, and sinks in the second, by permeability times volume. */
function tilt({ grid }: Model, compartmentOf: Int32Array, weights: Float64Array, axis: Axis): Float64Array {
  const stride = strides(grid.cells)[axis];
  const place = (cell: number): number => Math.floor(cell / stride) % grid.cells[axis];
  const [moments, totals] = [new Float64Array(weights.length), new Float64Array(weights.length)];
  compartmentOf.forEach((compartment, cell) => {
    if (compartment === ALONE) return;
    moments[compartment] += weights[cell] * (place(cell) - place(compartment));
    totals[compartment] += weights[cell];
  });
  return weights.map((weight, cell) => {
    const compartment = compartmentOf[cell];
    if (compartment === ALONE || weight === 0) return 0;
    return weight * (moments[compartment] / totals[compartment] - (place(cell) - place(compartment)));
  });
}

/** For each cell, the square root of its speed in those flows, scaled to a mean square of 1 over the volumes. */
export async function rootSpeeds(
  space: Workspace,
  model: Model,
  couplings: Couplings,
  volumes: Float64Array,
): Promise<Float64Array> {
  const { xx, yy, zz } = model.permeability;
  const { first, second, weight } = couplings;
  const network = new RockNetwork(space, couplings);
  const circuit = network.circuit(space, []);
  const k = xx.map((value, cell) => (value + yy[cell]) / 2 || zz[cell]);
  const weights = k.map((value, cell) => value * volumes[cell]);
  const dissipation = new Float64Array(k.length);
  const across = AXES.filter((axis) => model.grid.cells[axis] > 1);
  for (const axis of across.slice(0, 2)) {
    const source = tilt(model, network.compartmentOf, weights, axis);
    const { pressure, energy } = await circuit.solve(
      { pressures: [], source },
      { settling: 1e-3, stage: "choosing the blocks" },
    );
    for (let face = 0; energy > 0 && face < weight.length; face++) {
      const share = (weight[face] * (pressure[first[face]] - pressure[second[face]]) ** 2) / energy;
      // The less permeable cell takes the most of the drop.
      const toFirst = k[second[face]] / (k[first[face]] + k[second[face]]) || 0;
      dissipation[first[face]] += toFirst * share;
      dissipation[second[face]] += (1 - toFirst) * share;
    }
  }
  // The dissipation in a unit of volume is speed² / k.
  const speeds = dissipation.map((energy, cell) => Math.sqrt((k[cell] * energy) / volumes[cell]) || 0);
  const mean = speeds.reduce((sum, speed, cell) => sum + speed * volumes[cell], 0) / volumes.reduce((a, b) => a + b);
  return speeds.map((speed) => Math.sqrt(speed / mean) || 0);
}
