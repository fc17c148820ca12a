import type { Workspace } from "../../kernels/workspace.ts";
import { cellShapes } from "../../mesh/cell-shapes.ts";
import { cellCount, strides } from "../../model/grid.ts";
import { diagonalOf, type Model } from "../../model/model.ts";
import { axisOf } from "../../model/sides.ts";
import { haloOf, LinkList, type Network, networkOperator } from "../../solve/network.ts";
import { networkCycle } from "../../solve/solver.ts";
import { addCellCouplings, addCellLoads } from "../cell-terms.ts";
import { dropOver } from "../constrained.ts";
import type { Conditions, Discretization, Field, Load } from "../scheme.ts";
import { bandAxes } from "../two-point-network.ts";
import { centroidOf, type MeshFaces, meshFaces, sideOfHalf, sortFluxes } from "./faces.ts";

/** K |A · d| / (d · d) for each half, with d from the cell's centre to that of its whole side, as simulators have it. */
export function halfTransmissibilities({ grid, permeability }: Model, faces: MeshFaces): Float64Array {
  const { centres, sides } = cellShapes(grid);
  const k = diagonalOf(permeability);
  return Float64Array.from(faces.cells, (cell, half) => {
    if (cell < 0) return 0;
    const side = sideOfHalf(faces, half);
    let [along, square] = [0, 0];
    for (let axis = 0; axis < 3; axis++) {
      const d = sides[36 * cell + 6 * side + 3 + axis] - centres[3 * cell + axis];
      along += d * faces.patches[6 * half + axis];
      square += d * d;
    }
    return (k[axisOf(side)][cell] * Math.abs(along)) / square;
  });
}

export function outsideConductance(faces: MeshFaces, { sides }: Conditions, face: number): number {
  return sides[faces.sides[face]]?.[faces.outer.get(face) ?? -1] ?? 0;
}

/** Each face's two halves in series, or on the boundary its one half and the conductance outside. */
export function inSeries(faces: MeshFaces, conditions: Conditions, halves: Float64Array): Float64Array {
  return new Float64Array(faces.count).map((_, face) => {
    const beyond = faces.cells[2 * face + 1] < 0 ? outsideConductance(faces, conditions, face) : halves[2 * face + 1];
    return 1 / (1 / halves[2 * face] + 1 / beyond);
  });
}

/** Neighbours by index go in the bands, all other contacts in the links. */
export function meshNetwork(
  space: Workspace,
  { grid }: Model,
  conditions: Conditions,
  faces: MeshFaces,
  weights: Float64Array,
): Network {
  const size = cellCount(grid) + (conditions.wells?.length ?? 0);
  const axes = bandAxes(grid);
  const bands = axes.map((axis) => ({
    offset: strides(grid.cells)[axis],
    weight: space.f64(size, haloOf(grid.cells)),
  }));
  const [leak, links] = [space.f64(size, 1), new LinkList()];
  addCellCouplings(conditions, cellCount(grid), leak, links);
  weights.forEach((weight, face) => {
    const [first, second] = [faces.cells[2 * face], faces.cells[2 * face + 1]];
    const band = bands[axes.indexOf(axisOf(faces.sides[face]))];
    if (second < 0) leak[first] += weight;
    else if (second - first === band?.offset && !faces.wraps.has(face)) band.weight[first] += weight;
    else links.add(first, second, weight);
  });
  return { shape: grid.cells, size, bands, leak, links: links.store(space) };
}

/** The rate that a load prescribes into the rock through a face. */
export function prescribedInflow(faces: MeshFaces, load: Load, face: number): number {
  return load.inflow?.[faces.sides[face]]?.[faces.outer.get(face) ?? -1] ?? 0;
}

export function twoPointOnMesh(space: Workspace, model: Model, conditions: Conditions): Discretization {
  const count = cellCount(model.grid);
  const faces = meshFaces(model, conditions.periodic);
  const weights = inSeries(faces, conditions, halfTransmissibilities(model, faces)).map(
    (weight, face) => weight * faces.multipliers[face],
  );
  const network = meshNetwork(space, model, conditions, faces, weights);

  /** The fall in pressure across each face, from its first cell. */
  const falls = (load: Load, p?: Float64Array): Float64Array => {
    const fall = weights.map((_, face) => (p ? p[faces.cells[2 * face]] - (p[faces.cells[2 * face + 1]] ?? 0) : 0));
    for (const [face, periods] of faces.wraps) fall[face] += dropOver(load, periods);
    for (const [face, number] of faces.outer) {
      if (weights[face] > 0) fall[face] -= load.pressure(faces.sides[face], number, centroidOf(faces, 2 * face));
    }
    return fall;
  };
  const outflows = (load: Load, p?: Float64Array): Float64Array => {
    const rates = falls(load, p).map((fall, face) => weights[face] * fall);
    for (const face of faces.outer.keys()) rates[face] -= prescribedInflow(faces, load, face);
    return rates;
  };
  return {
    operator: networkOperator(space, network),
    symmetric: true,
    firstWell: count,
    precondition: (solver) => networkCycle(space, network, solver),
    addLoad(load, b) {
      addCellLoads(conditions, load, count, b);
      outflows(load).forEach((rate, face) => {
        const [first, second] = [faces.cells[2 * face], faces.cells[2 * face + 1]];
        if (first === second) return;
        b[first] -= rate;
        if (second >= 0) b[second] += rate;
      });
    },
    energy(u: Field, v: Field) {
      const first = falls(u.load, u.unknowns);
      const second = u === v ? first : falls(v.load, v.unknowns);
      return weights.reduce((sum, weight, face) => sum + weight * first[face] * second[face], 0);
    },
    cellPressures: (field) => field.unknowns.slice(0, count),
    fluxes: (field) => sortFluxes(model.grid, faces, outflows(field.load, field.unknowns)),
  };
}
