import { kernelPermeability, rockRecord } from "../../kernels/rock.ts";
import { slabRounds } from "../../kernels/slabs.ts";
import type { Workspace } from "../../kernels/workspace.ts";
import { forEachFace } from "../../mesh/boundary.ts";
import type { FaceFluxes } from "../../mesh/face-rates.ts";
import { AXES, cellCount } from "../../model/grid.ts";
import { diagonalOf, isFullTensor, type Model } from "../../model/model.ts";
import { axisOf, faceArrays, faceShape, repeatFirstFaces, SIDES } from "../../model/sides.ts";
import { haloOf, LinkList } from "../../solve/network.ts";
import type { Preconditioner } from "../../solve/operator.ts";
import { networkCycle, type Solver } from "../../solve/solver.ts";
import { addCellCouplings, addCellLoads, addPrescribedFluxes } from "../cell-terms.ts";
import { type Anchor, Constrained, type Master, periodsOf, type SlotProblem } from "../constrained.ts";
import { mimetic } from "../mesh/mimetic.ts";
import { inPlaneIfFlat, type SpatialDiscretizer } from "../plane.ts";
import type { Conditions, Discretization, Load, Scheme } from "../scheme.ts";
import { twoPointNetwork } from "../two-point-network.ts";
import { type FaceLayout, faceLayout, forEachHalfCell, seriesPermeability } from "./faces.ts";
import { hybridOnBoxes } from "./hybrid-system.ts";
import { mixedByLines } from "./lines.ts";

/** The true diagonal of a face is twice its lumped one. */
const FACE_SHARE = 0.5;

interface Hybrid {
  readonly model: Model;
  readonly conditions: Conditions;
  readonly layout: FaceLayout;
  readonly record: Int32Array;
  readonly problem: SlotProblem;
  /** As SlotProblem.applyRock, with what goes to the cells' high faces kept apart. */
  applySides(x: Float64Array, y: Float64Array, high: Float64Array): number;
}

function assemble(space: Workspace, model: Model, conditions: Conditions, axes: 2 | 3): Hybrid {
  const { grid, permeability } = model;
  const layout = faceLayout(grid, conditions.wells?.length ?? 0, axes);
  const k = kernelPermeability(space, permeability);
  const series = isFullTensor(k) ? seriesPermeability(k).map((values) => space.copy(values)) : diagonalOf(k);
  const periodic = AXES.reduce<number>((bits, axis) => bits | (Number(conditions.periodic[axis]) << axis), 0);
  const [startX, startY, startZ] = layout.start;
  const [seriesX, seriesY, seriesZ] = series;
  const rock = rockRecord(space, model, k);
  const record = space.record("Hybrid", { rock, axes, startX, startY, startZ, seriesX, seriesY, seriesZ, periodic });
  const rounds = slabRounds(space, grid.cells);
  const applySides: Hybrid["applySides"] = (x, y, high) =>
    rounds.reduce(
      (sum, slabs) => sum + space.runInChunks("applyHybrid", slabs.length / 4, 1, slabs, record, x, y, high),
      0,
    );

  const leak = space.f64(layout.size, 1);
  const links = new LinkList();
  addCellCouplings(conditions, cellCount(grid), leak, links);
  const anchors: Anchor[] = [];
  const ghosts = new Map<number, Master>();
  for (const side of SIDES.slice(0, 2 * axes)) {
    const axis = axisOf(side);
    const outside = conditions.sides[side];
    const wraps = conditions.periodic[axis] && side === 2 * axis;
    if (!outside && !wraps) continue;
    forEachFace(grid, side, ({ face, cell, index, centre }) => {
      const slot = layout.start[axis] + index;
      if (wraps) ghosts.set(slot + grid.cells[axis] * layout.step[axis], { slot, periods: periodsOf(1 << axis) });
      else if (outside?.[face] && diagonalOf(permeability)[axis][cell] > 0) {
        anchors.push({ slot, side, face, point: [...centre], conductance: outside[face] });
      }
    });
  }
  const applyRock: SlotProblem["applyRock"] = (x, y) => applySides(x, y, y);
  const problem = { size: layout.size, halo: haloOf(grid.cells), anchors, ghosts, leak, links, applyRock };
  return { model, conditions, layout, record, problem, applySides };
}

/**
 * Lumping the mass matrix gives the two-point scheme, and changes the energy by at most a factor 3 for diagonal tensors
 * on any grid (Moulton, Morel and Ascher 1998; Wilson and Naff 2010). So one cycle for that scheme preconditions this one.
 */
function lumpedPreconditioner(
  space: Workspace,
  { model, conditions, layout, record, problem }: Hybrid,
  solver: Solver,
): Preconditioner {
  const [nx, ny, nz] = model.grid.cells;
  const inverse = space.f64(layout.size);
  for (const axis of layout.axes) {
    const step = layout.step[axis];
    forEachHalfCell(model, layout, axis, (low, conductance) => {
      inverse[low] += conductance;
      inverse[low + step] += conductance;
    });
  }
  for (const { slot, conductance } of problem.anchors) inverse[slot] += conductance;
  for (const [ghost, { slot }] of problem.ghosts) {
    inverse[slot] += inverse[ghost];
    inverse[ghost] = 0;
  }
  for (let slot = layout.start[0]; slot < layout.size; slot++) if (inverse[slot] > 0) inverse[slot] = 1 / inverse[slot];

  const cycle = networkCycle(space, twoPointNetwork(space, model, conditions).network, solver);
  const onCells = space.f64(layout.start[0], problem.halo);
  const cells = nx * ny * nz;
  return (r, z) => {
    space.runInChunks("facesToCells", ny * nz, 8192 / nx, record, inverse, r, onCells);
    for (let well = cells; well < onCells.length; well++) onCells[well] = r[well];
    cycle(onCells, z);
    space.runInChunks("cellsToFaces", ny * nz, 8192 / nx, record, inverse, r, z, FACE_SHARE);
  };
}

/** The two cells of a face disagree on its flux by the solver's residual. The one that conducts less is trusted more. */
function fluxesOf(scratch: Workspace, hybrid: Hybrid, load: Load, values: Float64Array): FaceFluxes {
  const { model, layout, problem } = hybrid;
  const [intoAfter, intoBefore, after, before] = [0, 1, 2, 3].map(() => scratch.f64(layout.size));
  hybrid.applySides(values, intoAfter, intoBefore);
  for (const axis of layout.axes) {
    const step = layout.step[axis];
    forEachHalfCell(model, layout, axis, (low, conductance) => {
      after[low] = conductance;
      before[low + step] = conductance;
    });
  }
  for (const [ghost, { slot }] of problem.ghosts) {
    before[slot] = before[ghost];
    intoBefore[slot] = intoBefore[ghost];
  }
  const fluxes = faceArrays(model.grid);
  for (const axis of layout.axes) {
    const flux = fluxes[axis];
    for (let face = 0, slot = layout.start[axis]; face < flux.length; face++, slot++) {
      if (before[slot] === 0 || after[slot] === 0) continue;
      flux[face] = (before[slot] * intoAfter[slot] - after[slot] * intoBefore[slot]) / (before[slot] + after[slot]);
    }
    if (hybrid.conditions.periodic[axis]) repeatFirstFaces(flux, faceShape(model.grid.cells, axis), axis);
  }
  for (const { slot, side } of problem.anchors)
    fluxes[axisOf(side)][slot - layout.start[axisOf(side)]] = intoAfter[slot] - intoBefore[slot];
  addPrescribedFluxes(model.grid, load, fluxes);
  return fluxes;
}

function discretize(space: Workspace, model: Model, conditions: Conditions, axes: 2 | 3): Discretization {
  const { grid } = model;
  const count = cellCount(grid);
  const hybrid = assemble(space, model, conditions, axes);
  const constrained = new Constrained(space, hybrid.problem);
  return {
    operator: constrained.operator,
    symmetric: true,
    firstWell: count,
    precondition: (solver) => lumpedPreconditioner(space, hybrid, solver),
    hybrid: () => hybridOnBoxes(space, hybrid, constrained),
    addLoad(load, b) {
      addCellLoads(conditions, load, count, b);
      for (const side of SIDES) {
        const inflow = load.inflow?.[side];
        if (!inflow) continue;
        forEachFace(grid, side, ({ face, index }) => {
          b[hybrid.layout.start[axisOf(side)] + index] += inflow[face];
        });
      }
      constrained.finishLoad(load, b);
    },
    energy: (u, v) => constrained.energy(u, v),
    cellPressures: (field) => field.unknowns.slice(0, count),
    fluxes: (field) => ({
      faces: constrained.expanded(field, (values, scratch) => fluxesOf(scratch, hybrid, field.load, values)),
    }),
  };
}

const byLinesIfDiagonal: SpatialDiscretizer = (space, model, conditions, axes) =>
  isFullTensor(model.permeability) || conditions.periodic.includes(true)
    ? discretize(space, model, conditions, axes)
    : mixedByLines(space, model, conditions);

/** Lowest-order Raviart-Thomas elements. On boxes their fluxes give a lower bound. */
export const mixed: Scheme = {
  fullTensor: true,
  onMesh: mimetic,
  bytesPerCell: 600,
  response(ratio, first, second) {
    const [a, b] = [first, second].map((angle) => (6 * (1 - Math.cos(angle))) / (2 + Math.cos(angle)));
    return 1 / (ratio * a + b / ratio);
  },
  discretize: inPlaneIfFlat(byLinesIfDiagonal),
  discretizeHybrid: inPlaneIfFlat(discretize),
};
