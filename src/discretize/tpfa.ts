import type { Workspace } from "../kernels/workspace.ts";
import { forEachFace } from "../mesh/boundary.ts";
import type { FaceFluxes } from "../mesh/face-rates.ts";
import { cellCount, type Grid, strides } from "../model/grid.ts";
import type { Model } from "../model/model.ts";
import { axisOf, faceArrays, faceShape, forEachRow, isHigh, SIDES } from "../model/sides.ts";
import { networkOperator } from "../solve/network.ts";
import { networkCycle } from "../solve/solver.ts";
import { addCellLoads, addPrescribedFluxes } from "./cell-terms.ts";
import { twoPointOnMesh } from "./mesh/two-point.ts";
import type { Conditions, Discretization, Field, Load, Scheme } from "./scheme.ts";
import { bandAxes, type TwoPointNetwork, twoPointNetwork, type Wrap } from "./two-point-network.ts";

function wrapDrop({ unknowns, load }: Field, { axis, distance }: Wrap, first: number): number {
  return unknowns[first + distance] - unknowns[first] + load.drop[axis];
}

function addBoundaryLoads(grid: Grid, { open, wraps }: TwoPointNetwork, load: Load, b: Float64Array): void {
  for (const { side, weight } of open) {
    forEachFace(grid, side, ({ face, cell, centre }) => {
      if (weight[face] > 0) b[cell] += weight[face] * load.pressure(side, face, centre);
    });
  }
  for (const side of SIDES) {
    const inflow = load.inflow?.[side];
    if (!inflow) continue;
    forEachFace(grid, side, ({ face, cell }) => {
      b[cell] += inflow[face];
    });
  }
  for (const { axis, weight, distance } of wraps) {
    if (distance === 0) continue;
    forEachFace(grid, 2 * axis, ({ face, cell }) => {
      b[cell] += weight[face] * load.drop[axis];
      b[cell + distance] -= weight[face] * load.drop[axis];
    });
  }
}

function energyOf(space: Workspace, grid: Grid, { network, open, wraps }: TwoPointNetwork, u: Field, v: Field): number {
  let sum = 0;
  for (const { weight, offset } of network.bands) {
    sum += space.run("bandEnergy", cellCount(grid), u.unknowns, v.unknowns, weight, offset);
  }
  for (const { side, weight } of open) {
    forEachFace(grid, side, ({ face, cell, centre }) => {
      if (weight[face] === 0) return;
      const dropU = u.unknowns[cell] - u.load.pressure(side, face, centre);
      sum += weight[face] * dropU * (v.unknowns[cell] - v.load.pressure(side, face, centre));
    });
  }
  for (const wrap of wraps) {
    forEachFace(grid, 2 * wrap.axis, ({ face, cell }) => {
      sum += wrap.weight[face] * wrapDrop(u, wrap, cell) * wrapDrop(v, wrap, cell);
    });
  }
  return sum;
}

function fluxesOf(grid: Grid, { network, open, wraps }: TwoPointNetwork, field: Field): FaceFluxes {
  const { unknowns: p, load } = field;
  const fluxes = faceArrays(grid);
  for (const [n, axis] of bandAxes(grid).entries()) {
    const { weight, offset } = network.bands[n];
    const flux = fluxes[axis];
    const step = strides(faceShape(grid.cells, axis))[axis];
    forEachRow(grid, (first, faces) => {
      for (let i = 0, cell = first; i < grid.cells[0]; i++, cell++) {
        if (weight[cell] > 0) flux[faces[axis] + step + i] = weight[cell] * (p[cell] - p[cell + offset]);
      }
    });
  }
  for (const { side, weight } of open) {
    forEachFace(grid, side, ({ face, cell, index, centre }) => {
      if (weight[face] === 0) return;
      const outflow = weight[face] * (p[cell] - load.pressure(side, face, centre));
      fluxes[axisOf(side)][index] = isHigh(side) ? outflow : -outflow;
    });
  }
  for (const wrap of wraps) {
    const { axis, weight } = wrap;
    const period = grid.cells[axis] * strides(faceShape(grid.cells, axis))[axis];
    forEachFace(grid, 2 * axis, ({ face, cell, index }) => {
      fluxes[axis][index] = fluxes[axis][index + period] = weight[face] * wrapDrop(field, wrap, cell);
    });
  }
  addPrescribedFluxes(grid, load, fluxes);
  return fluxes;
}

function discretize(space: Workspace, model: Model, conditions: Conditions): Discretization {
  const { grid } = model;
  const count = cellCount(grid);
  const twoPoint = twoPointNetwork(space, model, conditions);
  return {
    operator: networkOperator(space, twoPoint.network),
    symmetric: true,
    firstWell: count,
    precondition: (solver) => networkCycle(space, twoPoint.network, solver),
    addLoad(load, b) {
      addCellLoads(conditions, load, count, b);
      addBoundaryLoads(grid, twoPoint, load, b);
    },
    energy: (u, v) => energyOf(space, grid, twoPoint, u, v),
    cellPressures: (field) => field.unknowns.slice(0, count),
    fluxes: (field) => ({ faces: fluxesOf(grid, twoPoint, field) }),
  };
}

/** Cell-centred finite volumes with two-point fluxes and harmonic face averages, as reservoir simulators use. */
export const tpfa: Scheme = {
  fullTensor: false,
  multipliers: true,
  onMesh: twoPointOnMesh,
  bytesPerCell: 230,
  response: (ratio, first, second) => 1 / (ratio * (2 - 2 * Math.cos(first)) + (2 - 2 * Math.cos(second)) / ratio),
  discretize,
};
