// A user's own flow case as something to fit a coarse model to.

import { type SteadyFlow, solveSteadyTwoPoint } from "../../src/flow/darcy/two-point.ts";
import type { FlowProblem } from "../../src/flow/problem/problem.ts";
import type { Workspace } from "../../src/kernels/workspace.ts";
import { type Blocks, blockCount, blockOfCells, coarseGrid } from "../../src/mesh/blocks.ts";
import { faceInLine, forEachFace } from "../../src/mesh/boundary.ts";
import { diagonalOf, type Model } from "../../src/model/model.ts";
import { axisOf, faceCount, SIDES } from "../../src/model/sides.ts";
import type { Setup } from "../check/trial-flows.ts";
import type { SideRates } from "./observe.ts";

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
  readonly rates: SideRates;
  readonly perforations: readonly Perforation[];
  /** The flow on a coarse model: wells at the fine bottom-hole pressures, open faces at the fine mean pressures. */
  setUp(model: Model, indices: readonly number[]): Setup;
}

/** For each side, the mean pressure on each block face, weighted by the flux through it; NaN where none passes. */
function sidePressures(
  fine: Model,
  blocks: Blocks,
  blockOf: Int32Array,
  { faces, potential }: SteadyFlow,
): Float64Array[] {
  const coarse = coarseGrid(fine.grid, blocks);
  return SIDES.map((side) => {
    const k = diagonalOf(fine.permeability)[axisOf(side)];
    const outflows = faces.outflows(side);
    const [sums, weights] = [0, 1].map(() => new Float64Array(faceCount(coarse, side)));
    forEachFace(fine.grid, side, ({ face, cell, factor }) => {
      const outflow = outflows[face];
      if (outflow === 0) return;
      const coarseFace = faceInLine(coarse, side, blockOf[cell]);
      sums[coarseFace] += Math.abs(outflow) * (potential[cell] - outflow / (factor * k[cell]));
      weights[coarseFace] += Math.abs(outflow);
    });
    return sums.map((sum, face) => sum / weights[face]);
  });
}

/** What the flow loses between the cells where it enters and those where it leaves. */
function dissipation({ potential, faces, terms }: SteadyFlow): number {
  let sum = 0;
  for (const { cells, rates } of terms) for (let n = 0; n < cells.length; n++) sum += rates[n] * potential[cells[n]];
  for (const side of SIDES) {
    const outflows = faces.outflows(side);
    forEachFace(faces.grid, side, ({ face, cell }) => {
      sum -= outflows[face] * potential[cell];
    });
  }
  return sum;
}

function perforationsOf({ potential, terms, indices: byWell }: SteadyFlow, blockOf: Int32Array): Perforation[] {
  return [...byWell].flatMap(([well, indices]) => {
    const [{ cells, rates }] = terms.filter(({ kind, name }) => kind === "well" && name === well);
    const best = indices.indexOf(Math.max(...indices));
    const inWell = potential[cells[best]] + rates[best] / indices[best];
    return [...new Set(cells.map((cell) => blockOf[cell]))].map((block): Perforation => {
      const sum = (values: ArrayLike<number>): number =>
        cells.reduce<number>((total, cell, n) => (blockOf[cell] === block ? total + values[n] : total), 0);
      return { well, block, potential: inWell, rate: sum(rates), fineIndex: sum(indices) };
    });
  });
}

/** The result holds no kernel memory. */
export async function observeCase(
  space: Workspace,
  fine: Model,
  blocks: Blocks,
  problem: FlowProblem,
): Promise<CaseFlow> {
  const flow = await solveSteadyTwoPoint(space, fine, problem);
  const blockOf = blockOfCells(blocks);
  const source = new Float64Array(blockCount(blocks));
  for (const { kind, cells, rates } of flow.terms) {
    for (let n = 0; kind !== "well" && n < cells.length; n++) source[blockOf[cells[n]]] += rates[n];
  }
  const perforations = perforationsOf(flow, blockOf);
  const given = sidePressures(fine, blocks, blockOf, flow);
  const sides = given.map((values) => values.map((value) => (Number.isNaN(value) ? 0 : Infinity)));
  return {
    energy: dissipation(flow),
    rates: flow.faces.outOfBlocks(blocks),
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
