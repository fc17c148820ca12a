// A user's own flow case as something to fit a coarse model to.
import type { FaceFluxes } from "../../src/discretize/scheme.ts";
import type { FlowProblem } from "../../src/flow/problem.ts";
import { type BareFlow, solveSteadyTwoPoint } from "../../src/flow/two-point.ts";
import type { Workspace } from "../../src/kernels/workspace.ts";
import { type Blocks, blockCount, blockCounts, blockIndex, coarseGrid } from "../../src/mesh/blocks.ts";
import { forEachFace } from "../../src/mesh/boundary.ts";
import { AXES, perAxis, position, type Triple } from "../../src/model/grid.ts";
import { diagonalOf, type Model } from "../../src/model/model.ts";
import { axisOf, faceArrays, faceCount, isHigh, SIDES } from "../../src/model/sides.ts";
import type { Setup } from "../trial-flows.ts";
import { blockFluxes, sumOverBlockFaces } from "./observe.ts";

/** A well's opening to one block. */
export interface Perforation {
  readonly well: string;
  readonly block: number;
  /** The well's potential, and its rate into the block in the fine model. */
  readonly potential: number;
  readonly rate: number;
  /** The sum of the fine well indices. */
  readonly fineIndex: number;
}

export interface CaseFlow {
  /** The dissipation in the fine rock. */
  readonly energy: number;
  readonly fluxes: FaceFluxes;
  readonly perforations: readonly Perforation[];
  /** The flow on a coarse model: wells at the fine bottom-hole pressures, open faces at the fine mean pressures. */
  setUp(model: Model, indices: readonly number[]): Setup;
}

/** For each side, the mean pressure on each block face, weighted by the flux through it; NaN where none passes. */
function sidePressures(fine: Model, blocks: Blocks, fluxes: FaceFluxes, pressure: Float64Array): Float64Array[] {
  const { grid } = fine;
  const coarse = coarseGrid(grid, blocks);
  const weighted = faceArrays(grid);
  for (const side of SIDES) {
    const axis = axisOf(side);
    const [k, width] = [
      diagonalOf(fine.permeability)[axis],
      grid.spacing[axis][isHigh(side) ? grid.cells[axis] - 1 : 0],
    ];
    forEachFace(grid, side, ({ cell, index, area }) => {
      const flux = fluxes[axis][index];
      if (flux !== 0)
        weighted[axis][index] =
          Math.abs(flux) * (pressure[cell] + ((isHigh(side) ? -flux : flux) * width) / (2 * area * k[cell]));
    });
  }
  const sums = blockFluxes(grid, blocks, weighted);
  const weights = AXES.map((axis) => sumOverBlockFaces(grid, blocks, axis, fluxes[axis].map(Math.abs)));
  return SIDES.map((side) => {
    const means = new Float64Array(faceCount(coarse, side));
    forEachFace(coarse, side, ({ face, index }) => {
      means[face] = sums[axisOf(side)][index] / weights[axisOf(side)][index];
    });
    return means;
  });
}

/** What the flow loses between the cells where it enters and those where it leaves. */
function dissipation({ grid }: Model, { potential, fluxes, sources, wells }: BareFlow): number {
  let sum = sources.reduce((total, rate, cell) => total + rate * potential[cell], 0);
  for (const { cells, rates } of wells) for (const [n, cell] of cells.entries()) sum += rates[n] * potential[cell];
  for (const side of SIDES) {
    forEachFace(grid, side, ({ cell, index }) => {
      sum += (isHigh(side) ? -1 : 1) * fluxes[axisOf(side)][index] * potential[cell];
    });
  }
  return sum;
}

export async function observeCase(
  space: Workspace,
  fine: Model,
  blocks: Blocks,
  problem: FlowProblem,
): Promise<CaseFlow> {
  const bare = await space.scope((scratch) => solveSteadyTwoPoint(scratch, fine, problem));
  const { potential, fluxes, sources, wells } = bare;
  const [index, counts] = [blocks.map(blockIndex), blockCounts(blocks)];
  const blockOf = (cell: number): number => {
    const at = position(fine.grid.cells, cell);
    const [i, j, k]: Triple<number> = perAxis((axis) => index[axis][at[axis]]);
    return i + counts[0] * (j + counts[1] * k);
  };
  const source = new Float64Array(blockCount(blocks));
  sources.forEach((rate, cell) => {
    if (rate !== 0) source[blockOf(cell)] += rate;
  });
  const perforations = wells.flatMap(({ name, cells, indices, rates }) => {
    const best = indices.indexOf(Math.max(...indices));
    const inWell = potential[cells[best]] + rates[best] / indices[best];
    return [...new Set(cells.map(blockOf))].map((block): Perforation => {
      const sum = (values: readonly number[]): number =>
        values.reduce((total, value, n) => (blockOf(cells[n]) === block ? total + value : total), 0);
      return { well: name, block, potential: inWell, rate: sum(rates), fineIndex: sum(indices) };
    });
  });
  const given = sidePressures(fine, blocks, fluxes, potential);
  const sides = given.map((values) => values.map((value) => (Number.isNaN(value) ? 0 : Infinity)));
  return {
    energy: dissipation(fine, bare),
    fluxes: blockFluxes(fine.grid, blocks, fluxes),
    perforations,
    setUp(model, indices) {
      const [exchange, supply] = [source.map(() => 0), source.map(() => 0)];
      for (const [n, { block, potential: inWell }] of perforations.entries()) {
        exchange[block] += indices[n];
        supply[block] += indices[n] * inWell;
      }
      const load = {
        pressure: (side: number, face: number) => given[side][face],
        drop: [0, 0, 0] as const,
        source,
        supply,
      };
      return { model, conditions: { sides, periodic: [false, false, false], exchange }, load };
    },
  };
}
