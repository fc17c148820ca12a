import type { Workspace } from "../../kernels/workspace.ts";
import { forEachFace } from "../../mesh/boundary.ts";
import { cellSurplus } from "../../mesh/box-rates.ts";
import type { FaceFluxes } from "../../mesh/face-rates.ts";
import { cellCount, type Grid } from "../../model/grid.ts";
import { isFullTensor, type Model } from "../../model/model.ts";
import { axisOf, faceArrays, faceShape, forEachRow, isHigh, repeatFirstFaces, SIDES } from "../../model/sides.ts";
import { haloOf, LinkList, networkOperator } from "../../solve/network.ts";
import { networkCycle } from "../../solve/solver.ts";
import { addCellCouplings, addCellLoads, addPrescribedFluxes } from "../cell-terms.ts";
import { type FaceLayout, faceLayout } from "../mixed/faces.ts";
import { inPlaneIfFlat } from "../plane.ts";
import type { Conditions, Discretization, Field, Load, Scheme } from "../scheme.ts";
import { tpfa } from "../tpfa.ts";
import { twoPointNetwork } from "../two-point-network.ts";
import { FaceMatrix } from "./face-matrix.ts";

/** Returns the function that adds each cell's net outflow to y. */
function divergence(
  space: Workspace,
  grid: Grid,
  layout: FaceLayout,
  { periodic }: Conditions,
): (fluxes: Float64Array, y: Float64Array) => void {
  const count = cellCount(grid);
  const width = 2 * layout.axes.length;
  const [start, column, value] = [space.i32(count + 1), space.i32(count * width), space.f64(count * width)];
  forEachRow(grid, (first, faces, j, k) => {
    for (let i = 0; i < grid.cells[0]; i++) {
      start[first + i + 1] = (first + i + 1) * width;
      for (const axis of layout.axes) {
        const low = layout.start[axis] - layout.start[0] + faces[axis] + i;
        const at = [i, j, k][axis];
        const wraps = periodic[axis] && at === grid.cells[axis] - 1;
        column.set([low, low + (wraps ? -at : 1) * layout.step[axis]], (first + i) * width + 2 * axis);
        value.set([-1, 1], (first + i) * width + 2 * axis);
      }
    }
  });
  return (fluxes, y) => void space.run("multiplySparse", count, y, 1, start, column, value, fluxes);
}

/** The sum over all faces of the flux times the fall in v's pressure across the face. */
function work(grid: Grid, conditions: Conditions, fluxes: FaceFluxes, v: Field): number {
  let sum = -cellSurplus(grid, fluxes).reduce((total, surplus, cell) => total + surplus * v.unknowns[cell], 0);
  for (const side of SIDES) {
    const axis = axisOf(side);
    forEachFace(grid, side, ({ face, cell, index, centre }) => {
      const inflow = isHigh(side) ? -fluxes[axis][index] : fluxes[axis][index];
      if (conditions.periodic[axis]) sum += isHigh(side) ? 0 : inflow * v.load.drop[axis];
      else sum += inflow * (conditions.sides[side]?.[face] ? v.load.pressure(side, face, centre) : v.unknowns[cell]);
    });
  }
  return sum;
}

function discretize(space: Workspace, model: Model, conditions: Conditions, axes: 2 | 3): Discretization {
  const { grid } = model;
  const count = cellCount(grid);
  const layout = faceLayout(grid, conditions.wells?.length ?? 0, axes);
  const size = layout.start[0];
  space.require((axes === 2 ? 900 : 1500) * count, `a multi-point flow solve on ${grid.cells.join("x")} cells`);
  const matrix = new FaceMatrix(space, model, conditions, layout);
  const addOutflow = divergence(space, grid, layout, conditions);
  const onFaces = space.f64(layout.size - size);
  const [leak, links] = [space.f64(size, 1), new LinkList()];
  addCellCouplings(conditions, count, leak, links);
  const cellTerms = networkOperator(space, { shape: grid.cells, size, bands: [], leak, links: links.store(space) });

  const known = new WeakMap<Load, Float64Array>();
  const fluxesOf = (load: Load, pressure?: Float64Array): FaceFluxes => {
    const driven = known.get(load) ?? matrix.loadFluxes(load);
    known.set(load, driven);
    if (pressure) matrix.multiply(pressure, onFaces);
    else onFaces.fill(0);
    const fluxes = faceArrays(grid);
    for (const axis of layout.axes) {
      const first = layout.start[axis] - size;
      for (let n = 0; n < fluxes[axis].length; n++) fluxes[axis][n] = onFaces[first + n] + driven[first + n];
      if (conditions.periodic[axis]) repeatFirstFaces(fluxes[axis], faceShape(grid.cells, axis), axis);
    }
    addPrescribedFluxes(grid, load, fluxes);
    return fluxes;
  };
  const apply = (x: Float64Array, y: Float64Array): number => {
    cellTerms.apply(x, y);
    matrix.multiply(x, onFaces);
    addOutflow(onFaces, y);
    return space.run("dot", size, x, y);
  };
  return {
    operator: { size, halo: haloOf(grid.cells), apply },
    symmetric: false,
    firstWell: count,
    precondition: (solver) => networkCycle(space, twoPointNetwork(space, model, conditions).network, solver),
    addLoad(load, b) {
      addCellLoads(conditions, load, count, b);
      b.set(cellSurplus(grid, fluxesOf(load), b.subarray(0, count)));
    },
    energy: (u, v) => work(grid, conditions, fluxesOf(u.load, u.unknowns), v),
    cellPressures: (field) => field.unknowns.slice(0, count),
    fluxes: (field) => ({ faces: fluxesOf(field.load, field.unknowns) }),
  };
}

const multiPoint = inPlaneIfFlat(discretize);

/** Flux-continuous finite volumes with 9 or 27 points. For diagonal tensors they are the two-point scheme. */
export const mpfa: Scheme = {
  ...tpfa,
  fullTensor: true,
  multipliers: false,
  onMesh: undefined,
  discretize: (space, model, conditions) =>
    (isFullTensor(model.permeability) ? multiPoint : tpfa.discretize)(space, model, conditions),
};
