// The flow problems that define an effective tensor: a mean pressure gradient of -1 along one axis.
import type { Conditions, Field, Load } from "../src/discretize/scheme.ts";
import { SCHEMES } from "../src/discretize/schemes.ts";
import { System } from "../src/discretize/system.ts";
import type { Workspace } from "../src/kernels/workspace.ts";
import { bulkVolume } from "../src/mesh/volumes.ts";
import { AXIS_NAMES, type Axis, extent, type Grid, perAxis, product } from "../src/model/grid.ts";
import { isFullTensor, type Model } from "../src/model/model.ts";
import { axisOf, faceCount, isHigh, SIDES } from "../src/model/sides.ts";
import { ZERO } from "../src/model/tensor.ts";
import { powerMean } from "./means.ts";
import { throughPaths } from "./through-path.ts";
import type { AxisSolve, Boundary, Estimate, Settings } from "./upscaler.ts";

/** The conditions for flow along `axis`. Only those of sealed sides depend on it. */
export function cellConditions(grid: Grid, boundary: Boundary, axis: Axis): Conditions {
  // Nothing varies along an axis of one cell, so a plane or a line has no sides there to hold to a linear pressure.
  const periodic = perAxis((along) => boundary === "periodic" || (boundary === "linear" && grid.cells[along] === 1));
  const fixed = (along: Axis): boolean => (boundary === "sealed" ? along === axis : !periodic[along]);
  return {
    periodic,
    sides: SIDES.map((side) =>
      fixed(axisOf(side)) ? new Float64Array(faceCount(grid, side)).fill(Infinity) : undefined,
    ),
  };
}

export function cellLoad(grid: Grid, boundary: Boundary, axis: Axis): Load {
  const length = extent(grid)[axis];
  return {
    pressure: (side, _face, point) => (boundary === "sealed" ? (isHigh(side) ? 0 : length) : length - point[axis]),
    drop: perAxis((along) => (along === axis ? length : 0)),
  };
}

/** The solutions that share one matrix. */
export interface Solved {
  readonly system: System;
  readonly conditions: Conditions;
  readonly fields: readonly Field[];
}

/** A tensor times the model's volume, with a row and a column for each field. */
export type Measure = (solved: Solved, axes: readonly Axis[]) => number[][];

/** The error of an energy is the square of the solver's, unlike that of the rate through one side. */
function energies({ system: { discretization }, fields }: Solved): number[][] {
  const rows: number[][] = [];
  for (const [i, test] of fields.entries()) {
    rows.push(
      fields.map((field, j) => (j < i && discretization.symmetric ? rows[j][i] : discretization.energy(field, test))),
    );
  }
  return rows;
}

/** The rate in through a side is the energy product with a pressure of 1 on that side alone. */
function mismatchOf(system: System, field: Field, axis: Axis): number {
  const { unknowns } = system.field(field.load);
  const [inlet, outlet] = [2 * axis, 2 * axis + 1].map((wanted) =>
    system.discretization.energy(field, {
      unknowns,
      load: { pressure: (side) => Number(side === wanted), drop: [0, 0, 0] },
    }),
  );
  return Math.abs(1 + outlet / inlet);
}

/** Through a single layer whose tensors do not turn the flow aside, every cell has the same gradient. */
export function passesStraight(model: Model, axis: Axis): boolean {
  const { grid, permeability: k } = model;
  const turning = [k.xy ?? k.xz, k.xy ?? k.yz, k.xz ?? k.yz];
  return !grid.cornerPoint && grid.cells[axis] === 1 && product(grid.cells) > 1 && !(isFullTensor(k) && turning[axis]);
}

/** Solves the flow along each axis that has a through path, and takes the tensor from those solutions. */
export async function solveCellProblems(
  space: Workspace,
  model: Model,
  settings: Settings,
  measure: Measure = energies,
): Promise<Required<Pick<Estimate, "tensor" | "solves">>> {
  const { boundary, scheme, solver, tolerance, loud } = settings;
  const { grid } = model;
  const open = throughPaths(model, boundary);
  const volume = bulkVolume(grid);
  const tensor = [...ZERO];
  const solves: AxisSolve[] = [];
  const straight = settings.axes.filter((axis) => passesStraight(model, axis));
  for (const axis of straight) tensor[4 * axis] = powerMean(model, 1)[4 * axis];
  const axes = settings.axes.filter((axis) => open[axis] && !straight.includes(axis));
  // Sealed sides move with the axis; the other conditions share one matrix.
  for (const group of boundary === "sealed" ? axes.map((axis) => [axis]) : axes.length > 0 ? [axes] : []) {
    await space.scope(async (scratch) => {
      const conditions = cellConditions(grid, boundary, group[0]);
      const system = new System(scratch, { ...SCHEMES[scheme], solver }, model, conditions);
      const fields = group.map((axis) => system.field(cellLoad(grid, boundary, axis)));
      for (const [n, axis] of group.entries()) {
        const stage = loud ? `${scheme} flow along ${AXIS_NAMES[axis]}` : undefined;
        const report = await system.solve(fields[n], "energy", { tolerance, stage });
        const mismatch = boundary === "sealed" && loud ? mismatchOf(system, fields[n], axis) : undefined;
        solves.push({ axis: AXIS_NAMES[axis], scheme, ...report, mismatch });
      }
      for (const [i, row] of measure({ system, conditions, fields }, group).entries()) {
        for (const [j, value] of row.entries()) tensor[3 * group[i] + group[j]] = value / volume;
      }
    });
  }
  return { tensor, solves };
}
