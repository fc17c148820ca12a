// The flow problems that define an effective tensor: a mean pressure gradient of -1 along one axis.
import { discretizerOf } from "../../src/discretize/discretizer.ts";
import type { Conditions, Field, Load } from "../../src/discretize/scheme.ts";
import { SCHEMES } from "../../src/discretize/scheme-table.ts";
import { System } from "../../src/discretize/system.ts";
import type { Workspace } from "../../src/kernels/workspace.ts";
import { isRectilinear } from "../../src/mesh/kinds.ts";
import { ownAxes } from "../../src/mesh/own-axes.ts";
import { bulkVolume } from "../../src/mesh/volumes.ts";
import {
  AXIS_NAMES,
  type Axis,
  edges,
  extent,
  type Grid,
  perAxis,
  product,
  strides,
  type Triple,
} from "../../src/model/grid.ts";
import { isFullTensor, type Model } from "../../src/model/model.ts";
import { axisOf, faceCount, isHigh, SIDES } from "../../src/model/sides.ts";
import { ZERO } from "../../src/model/tensor.ts";
import { powerMean } from "./means.ts";
import { refuseImpossible, refuseStalled } from "./refusals.ts";
import { periodicAxes, throughPaths } from "./through-path.ts";
import type { AxisSolve, Boundary, Estimate, Settings } from "./upscaler.ts";

/** The conditions for flow along `axis`. Only those of sealed sides depend on it. */
export function cellConditions(grid: Grid, boundary: Boundary, axis: Axis): Conditions {
  const periodic = periodicAxes(grid, boundary);
  const fixed = (along: Axis): boolean => (boundary === "sealed" ? along === axis : !periodic[along]);
  return {
    periodic,
    sides: SIDES.map((side) =>
      fixed(axisOf(side)) ? new Float64Array(faceCount(grid, side)).fill(Infinity) : undefined,
    ),
  };
}

/** `direction` is that of the flow, if it is not that of the axis in the grid's frame. Sealed sides need none. */
export function cellLoad(
  grid: Grid,
  boundary: Boundary,
  axis: Axis,
  direction: Triple<number> = perAxis((along) => Number(along === axis)),
): Load {
  const size = extent(grid);
  const [x, y, z] = direction;
  return {
    pressure(side, _face, point) {
      if (boundary === "sealed") return isHigh(side) ? 0 : size[axis];
      return size[axis] - (x * point[0] + y * point[1] + z * point[2]);
    },
    drop: perAxis((along) => direction[along] * size[along]),
  };
}

/** On a corner-point grid a tensor is given along the layers, as its cells' tensors are. */
export function flowDirections(space: Workspace, model: Model, boundary: Boundary): Triple<Triple<number>> | undefined {
  if (boundary === "sealed" || isRectilinear(model.grid)) return undefined;
  const mean = powerMean(model, 1);
  return ownAxes(
    space,
    model.grid,
    perAxis((axis) => mean[4 * axis]),
  );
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
export function energies({ system: { discretization }, fields }: Solved): number[][] {
  const rows: number[][] = [];
  for (const [i, test] of fields.entries()) {
    rows.push(
      fields.map((field, j) => (j < i && discretization.symmetric ? rows[j][i] : discretization.energy(field, test))),
    );
  }
  return rows;
}

/** The rate in through a side is the energy product with a pressure of 1 on that side alone. */
function mismatchOf(system: System, field: Field, axis: Axis): number | undefined {
  const { unknowns } = system.field(field.load);
  const [inlet, outlet] = [2 * axis, 2 * axis + 1].map((wanted) =>
    system.discretization.energy(field, {
      unknowns,
      load: { pressure: (side) => Number(side === wanted), drop: [0, 0, 0] },
    }),
  );
  return inlet === 0 ? undefined : Math.abs(1 + outlet / inlet);
}

/** Sets the cells' pressures to fall evenly from one side to the other, as they do in a box of uniform rock. */
function startEvenly(grid: Grid, axis: Axis, { unknowns }: Field): void {
  const starts = edges(grid, axis, 0);
  const pressures = grid.spacing[axis].map((width, n) => starts[starts.length - 1] - starts[n] - width / 2);
  const stride = strides(grid.cells)[axis];
  for (let cell = 0; cell < unknowns.length; cell++)
    unknowns[cell] = pressures[Math.floor(cell / stride) % pressures.length];
}

/** Through a single layer whose tensors do not turn the flow aside, every cell has the same gradient. */
export function passesStraight(model: Model, axis: Axis): boolean {
  const { grid, permeability: k } = model;
  const turning = [k.xy ?? k.xz, k.xy ?? k.yz, k.xz ?? k.yz];
  return (
    isRectilinear(grid) && grid.cells[axis] === 1 && product(grid.cells) > 1 && !(isFullTensor(k) && turning[axis])
  );
}

/**
 * Solves the flow along each axis that has a through path, and takes the tensor from those solutions.
 * With `proven` that is a bound, which holds even if a solve stalls.
 */
export async function solveCellProblems(
  space: Workspace,
  model: Model,
  settings: Settings & { readonly proven?: boolean },
  measure: Measure = energies,
): Promise<Required<Pick<Estimate, "tensor" | "solves">>> {
  const { boundary, scheme, solver, tolerance, settling, loud, proven } = settings;
  const { grid } = model;
  const open = throughPaths(space, model, boundary);
  const volume = bulkVolume(grid);
  const tensor = [...ZERO];
  const solves: AxisSolve[] = [];
  const straight = settings.axes.filter((axis) => passesStraight(model, axis));
  for (const axis of straight) tensor[4 * axis] = powerMean(model, 1)[4 * axis];
  const axes = settings.axes.filter((axis) => open[axis] && !straight.includes(axis));
  const directions = flowDirections(space, model, boundary);
  const method = { ...SCHEMES[scheme], solver };
  // Asked for here, so that the axes share what depends on the rock alone.
  if (axes.length > 0) discretizerOf(space, method, model, periodicAxes(grid, boundary));
  // Sealed sides move with the axis; the other conditions share one matrix.
  for (const group of boundary === "sealed" ? axes.map((axis) => [axis]) : axes.length > 0 ? [axes] : []) {
    await space.scope(async (scratch) => {
      const conditions = cellConditions(grid, boundary, group[0]);
      const system = new System(scratch, method, model, conditions);
      const fields = group.map((axis) => system.field(cellLoad(grid, boundary, axis, directions?.[axis])));
      for (const [n, axis] of group.entries()) {
        const stage = loud ? `${scheme} flow along ${AXIS_NAMES[axis]}` : undefined;
        if (settings.smooth && scheme === "tpfa") startEvenly(grid, axis, fields[n]);
        const report = await system.solve(fields[n], "energy", { tolerance, settling, stage, lenient: proven });
        const mismatch =
          boundary === "sealed" && loud && !settings.smooth ? mismatchOf(system, fields[n], axis) : undefined;
        solves.push({ axis: AXIS_NAMES[axis], scheme, ...report, mismatch });
        const flow = `The ${scheme} flow along ${AXIS_NAMES[axis]}`;
        if (!proven) refuseStalled(report, flow);
        else if (report.stalled || report.residual > (tolerance ?? Infinity))
          space.task.warn(`${flow} stalled. The bounds hold, but may be wider than they need be.`);
      }
      for (const [i, row] of measure({ system, conditions, fields }, group).entries()) {
        for (const [j, value] of row.entries()) tensor[3 * group[i] + group[j]] = value / volume;
      }
    });
  }
  if (!proven) refuseImpossible(tensor, `The scheme ${scheme}`);
  return { tensor, solves };
}
