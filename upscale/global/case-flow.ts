// A user's own flow case as something to fit a coarse model to.
import { type FineWell, type SteadyFlow, solveSteadyTwoPoint } from "../../src/flow/darcy/two-point.ts";
import type { FlowProblem } from "../../src/flow/problem/problem.ts";
import type { Workspace } from "../../src/kernels/workspace.ts";
import { forEachFace } from "../../src/mesh/boundary.ts";
import { diagonalOf, type Model } from "../../src/model/model.ts";
import { axisOf, SIDES, type Side } from "../../src/model/sides.ts";
import type { Terminal } from "../../src/solve/circuit.ts";
import type { FineRock } from "../network/fine-rock.ts";
import { sideTerminal, total } from "../network/terminals.ts";
import { NO_BLOCK } from "../network/territories.ts";
import type { FitFlow } from "./sources.ts";

/** A side of the model that the case's flow passes. */
export interface OpenSide {
  readonly side: Side;
  readonly fine: Terminal;
  /** For each block on it that flow passes, the mean pressure on its faces, weighted by their rates. */
  readonly pressures: ReadonlyMap<number, number>;
  /** Into the rock. */
  readonly rate: number;
}

/** In the model's own numbers, with a viscosity of 1. */
export interface CaseFlow {
  readonly wells: readonly FineWell[];
  /** For each well, its potential, and its rate into each of its cells. */
  readonly potentials: readonly number[];
  readonly wellRates: readonly Float64Array[];
  readonly sides: readonly OpenSide[];
  /** For each block, the rate from all but wells and sides. */
  readonly source: Float64Array;
  readonly seen: FitFlow;
}

/** The user's own flow counts as this many of the others. */
const CASE_WEIGHT = 6;
/** Block pressures that differ by less than this share drive no flow between blocks that is worth fitting. */
const STILL = 1e-7;

function openSide({ model, view }: FineRock, { faces, potential }: SteadyFlow, side: Side): OpenSide[] {
  const k = diagonalOf(model.permeability)[axisOf(side)];
  const outflows = faces.outflows(side);
  const sums = new Map<number, [weighted: number, weight: number]>();
  forEachFace(model.grid, side, ({ face, cell, factor }) => {
    const outflow = outflows[face];
    if (outflow === 0) return;
    const [weighted, weight] = sums.get(view.blockOf[cell]) ?? [0, 0];
    const pressure = potential[cell] - outflow / (factor * k[cell]);
    sums.set(view.blockOf[cell], [weighted + Math.abs(outflow) * pressure, weight + Math.abs(outflow)]);
  });
  if (sums.size === 0) return [];
  const pressures = new Map([...sums].map(([block, [weighted, weight]]) => [block, weighted / weight]));
  const fine = sideTerminal(model, [side], ({ face }) => outflows[face] !== 0);
  return [{ side, fine, pressures, rate: -total(outflows) }];
}

/** `model` is the fine one with its net-to-gross, which well indices need. The result holds no kernel memory. */
export async function observeCase(
  space: Workspace,
  fine: FineRock,
  model: Model,
  problem: FlowProblem,
): Promise<CaseFlow> {
  const { view } = fine;
  const flow = await solveSteadyTwoPoint(space, model, problem);
  const [source, all] = [new Float64Array(view.count), new Float64Array(view.count)];
  for (const { kind, cells, rates } of flow.terms) {
    for (let n = 0; n < cells.length; n++) {
      const block = view.ownerOf[cells[n]];
      if (block !== NO_BLOCK) (kind === "well" ? all : source)[block] += rates[n];
    }
  }
  const placed = flow.wells.map(({ name, cells, conductances }) => {
    const [{ rates }] = flow.terms.filter((term) => term.kind === "well" && term.name === name);
    const best = Array.from(conductances).indexOf(Math.max(...Array.from(conductances)));
    return {
      rates: Float64Array.from(rates),
      potential: flow.potential[cells[best]] + rates[best] / conductances[best],
    };
  });
  const seen = view.observe(flow.potential);
  const pressures = seen.pressure.filter((_, block) => view.blockWeights[block] > 0);
  const [least, most] = [Math.min, Math.max].map((pick) => pressures.reduce((a, b) => pick(a, b), pressures[0]));
  const spread = most - least;
  return {
    wells: flow.wells,
    potentials: placed.map(({ potential }) => potential),
    wellRates: placed.map(({ rates }) => rates),
    sides: SIDES.flatMap((side) => openSide(fine, flow, side)),
    source,
    seen: { ...seen, sources: all, weight: spread > STILL * Math.max(-least, most) ? CASE_WEIGHT : 0 },
  };
}
