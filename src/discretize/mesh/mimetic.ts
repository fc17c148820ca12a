import type { Workspace } from "../../kernels/workspace.ts";
import { cellShapes } from "../../mesh/cell-shapes.ts";
import { cellCount } from "../../model/grid.ts";
import type { Model } from "../../model/model.ts";
import { cellTensor } from "../../model/tensor.ts";
import type { HybridCell } from "../../solve/mixed/hybrid-system.ts";
import { haloOf, LinkList } from "../../solve/network.ts";
import type { Preconditioner } from "../../solve/operator.ts";
import { networkCycle, type Solver } from "../../solve/solver.ts";
import { SparseEntries } from "../../solve/sparse.ts";
import { addCellCouplings, addCellLoads } from "../cell-terms.ts";
import { type Anchor, Constrained, type Master } from "../constrained.ts";
import type { Conditions, Discretization } from "../scheme.ts";
import { cellMatrix } from "./cell-matrix.ts";
import { centroidOf, type MeshFaces, meshFaces, sortFluxes } from "./faces.ts";
import { halfTransmissibilities, inSeries, meshNetwork, outsideConductance, prescribedInflow } from "./two-point.ts";

/** The cells' matrices, with the halves of the faces listed cell by cell. */
interface CellMatrices {
  /** For each half, its place in that list. */
  readonly place: Int32Array;
  readonly lumped: Float64Array;
  /** What `apply` last found to flow into the cells, by place. */
  readonly inflows: Float64Array;
  apply(x: Float64Array, y: Float64Array): number;
  /** One of them, with the slots of its faces. */
  cell(index: number): HybridCell;
}

/** A multiplier below 1 acts as the resistance that gives two-point fluxes that multiplier. */
function faceResistances(space: Workspace, model: Model, faces: MeshFaces): Float64Array {
  const halves = halfTransmissibilities(model, faces);
  if (faces.multipliers.some((multiplier) => multiplier > 1)) {
    space.task.warn("The scheme mixed takes transmissibility multipliers above 1 as 1. The scheme tpfa honours them.");
  }
  return halves.map((own, half) => {
    const multiplier = faces.multipliers[half >> 1];
    return half % 2 === 0 && multiplier < 1 ? (1 / multiplier - 1) * (1 / own + 1 / halves[half + 1]) : 0;
  });
}

function cellMatrices(
  space: Workspace,
  model: Model,
  faces: MeshFaces,
  size: number,
  slotOf: (half: number) => number,
): CellMatrices {
  const count = cellCount(model.grid);
  const byCell = Array.from({ length: count }, (): number[] => []);
  for (const [half, cell] of faces.cells.entries()) if (cell >= 0) byCell[cell].push(half);
  const [start, offsets] = [space.i32(count + 1), space.i32(count + 1)];
  for (const [cell, { length }] of byCell.entries()) {
    start[cell + 1] = start[cell] + length;
    offsets[cell + 1] = offsets[cell] + length * length;
  }
  const [slots, inflows, matrices] = [space.i32(start[count]), space.f64(start[count]), space.f64(offsets[count])];
  const [place, lumped] = [new Int32Array(faces.cells.length), new Float64Array(faces.cells.length)];
  const resistances = faceResistances(space, model, faces);
  const toFaces = new SparseEntries();
  for (const [cell, halves] of byCell.entries()) {
    if (halves.length === 0) continue;
    const own = cellMatrix(
      cellShapes(model.grid),
      faces,
      cell,
      cellTensor(model.permeability, cell),
      halves,
      halves.map((half) => resistances[half]),
    );
    for (const [n, half] of halves.entries()) {
      matrices.set(own.matrix[n], offsets[cell] + n * halves.length);
      place[half] = start[cell] + n;
      slots[place[half]] = slotOf(half);
      lumped[half] = own.lumped[n];
      toFaces.add(slotOf(half), place[half], 1);
    }
  }
  const addToFaces = toFaces.store(space, size);
  const apply = (x: Float64Array, y: Float64Array): number => {
    const energy = space.runInChunks("applyCellMatrices", count, 2048, start, slots, offsets, matrices, x, y, inflows);
    addToFaces(inflows, y, true);
    return energy;
  };
  const cell = (index: number): HybridCell => ({
    faces: [...slots.subarray(start[index], start[index + 1])],
    matrix: matrices.subarray(offsets[index], offsets[index + 1]),
  });
  return { place, lumped, inflows, apply, cell };
}

/** As on boxes: each face is tied only to its cells, and eliminating the faces leaves a two-point system. */
function lumpedPreconditioner(
  space: Workspace,
  model: Model,
  conditions: Conditions,
  faces: MeshFaces,
  lumped: Float64Array,
  solver: Solver,
): Preconditioner {
  const network = meshNetwork(space, model, conditions, faces, inSeries(faces, conditions, lumped));
  const { size } = network;
  const [down, up, own] = [new SparseEntries(), new SparseEntries(), new SparseEntries()];
  for (let cell = 0; cell < size; cell++) down.add(cell, cell, 1);
  for (let face = 0; face < faces.count; face++) {
    const inverse = 1 / (lumped[2 * face] + lumped[2 * face + 1] + outsideConductance(faces, conditions, face));
    own.add(face, size + face, inverse / 2);
    for (const half of [2 * face, 2 * face + 1].filter((n) => faces.cells[n] >= 0)) {
      down.add(faces.cells[half], size + face, lumped[half] * inverse);
      up.add(face, faces.cells[half], lumped[half] * inverse);
    }
  }
  const [toCells, toFaces, smooth] = [
    down.store(space, size),
    up.store(space, faces.count),
    own.store(space, faces.count),
  ];
  const cycle = networkCycle(space, network, solver);
  const onCells = space.f64(size, haloOf(network.shape));
  return (r, z) => {
    toCells(r, onCells);
    cycle(onCells, z);
    toFaces(z, z.subarray(size));
    smooth(r, z.subarray(size), true);
  };
}

/** The scheme mixed on any grid: a pressure in each cell and on each contact, joined by mimetic cell matrices. */
export function mimetic(space: Workspace, model: Model, conditions: Conditions): Discretization {
  const count = cellCount(model.grid);
  space.require(1600 * count, `a mixed flow solve on ${model.grid.cells.join("x")} corner-point cells`);
  const faces = meshFaces(model, conditions.periodic);
  const firstFace = count + (conditions.wells?.length ?? 0);
  const ghostOf = new Map([...faces.wraps.keys()].map((face, n) => [2 * face, firstFace + faces.count + n]));
  const ghosts = new Map(
    [...faces.wraps].map(([face, periods]): [number, Master] => [
      ghostOf.get(2 * face) ?? 0,
      { slot: firstFace + face, periods },
    ]),
  );
  const size = firstFace + faces.count + ghosts.size;
  const { place, lumped, inflows, apply, cell } = cellMatrices(
    space,
    model,
    faces,
    size,
    (half) => ghostOf.get(half) ?? firstFace + (half >> 1),
  );

  const [leak, links] = [space.f64(size, 1), new LinkList()];
  addCellCouplings(conditions, count, leak, links);
  const anchors = [...faces.outer].flatMap(([face, number]): Anchor[] => {
    const conductance = outsideConductance(faces, conditions, face);
    return conductance > 0
      ? [
          {
            slot: firstFace + face,
            side: faces.sides[face],
            face: number,
            point: centroidOf(faces, 2 * face),
            conductance,
          },
        ]
      : [];
  });
  const constrained = new Constrained(space, {
    size,
    halo: haloOf(model.grid.cells),
    anchors,
    ghosts,
    leak,
    links,
    applyRock: apply,
  });
  return {
    operator: constrained.operator,
    symmetric: true,
    firstWell: count,
    precondition: (solver) => lumpedPreconditioner(space, model, conditions, faces, lumped, solver),
    hybrid: () => ({
      shape: model.grid.cells,
      firstFace,
      size,
      plane: false,
      leak,
      links,
      cell(index) {
        const { faces: slots, matrix } = cell(index);
        return { faces: slots.map((slot) => constrained.unknownOf(slot)), matrix };
      },
      lumped: () => meshNetwork(space, model, conditions, faces, inSeries(faces, conditions, lumped)),
    }),
    addLoad(load, b) {
      addCellLoads(conditions, load, count, b);
      for (const face of faces.outer.keys()) b[firstFace + face] += prescribedInflow(faces, load, face);
      constrained.finishLoad(load, b);
    },
    energy: (u, v) => constrained.energy(u, v),
    cellPressures: (field) => field.unknowns.slice(0, count),
    fluxes(field) {
      constrained.expanded(field, (values, scratch) => apply(values, scratch.f64(size)));
      const outflows = new Float64Array(faces.count).map((_, face) => {
        const [a, b] = [2 * face, 2 * face + 1];
        if (faces.cells[b] >= 0)
          return (lumped[a] * inflows[place[b]] - lumped[b] * inflows[place[a]]) / (lumped[a] + lumped[b]);
        return outsideConductance(faces, conditions, face) > 0
          ? -inflows[place[a]]
          : -prescribedInflow(faces, field.load, face);
      });
      return sortFluxes(model.grid, faces, outflows);
    },
  };
}
