// Fits a coarse deck to waterfloods of the fine one, and checks it on another.

import type { FluidState } from "../../src/flow/initial-state/state.ts";
import { type Curves, curvesOf } from "../../src/flow/two-phase/curves.ts";
import { deckRock } from "../../src/flow/two-phase/deck-rock.ts";
import type { Flood, FloodRock } from "../../src/flow/two-phase/flood.ts";
import { runFlood } from "../../src/flow/two-phase/run.ts";
import type { DeckUnits } from "../../src/io/deck/units.ts";
import type { Workspace } from "../../src/kernels/workspace.ts";
import { connectionEdits, rowFinder } from "../../src/model/connection-edits.ts";
import { cellCount } from "../../src/model/grid.ts";
import type { Model } from "../../src/model/model.ts";
import type { CoarseDeck } from "../deck/coarse-deck.ts";
import { fitFlood } from "./fit.ts";
import type { Observation } from "./misfit.ts";
import { refined } from "./pseudo-tables.ts";
import { type VariedStep, variedSchedule, withSchedule } from "./schedules.ts";

/** How many varied schedules are fitted beside the deck's own. */
const VARIED_SCHEDULES = 2;

/** The fine flood on the blocks. A connection's share is that of its fine ones together. */
function coarseFlood(space: Workspace, fine: Flood, coarse: CoarseDeck, units: DeckUnits): Flood {
  const { connections, model } = coarse;
  const rock = deckRock(space, { model, units }, coarse.state as FluidState);
  const periods = fine.periods.map((period) => {
    const shares = new Float64Array(connections.cell.length);
    for (const [n, parent] of connections.parents.entries()) {
      shares[parent] += (period.shares[n] * fine.connections.factor[n]) / connections.sums[parent];
    }
    return { ...period, shares };
  });
  const tables = fine.tables.map((table, n) => (rock.table.includes(n) ? refined(table) : table));
  return { ...fine, rock, connections, periods, tables };
}

/** The model with each of these faces changed from its transmissibility to the fitted one. */
function withFaces(model: Model, { first, second, transmissibility }: FloodRock, fitted: Float64Array): Model {
  const { connections: old } = model;
  const rows = {
    first: [...(old?.first ?? [])],
    second: [...(old?.second ?? [])],
    factor: [...(old?.factor ?? [])],
    added: [...(old?.added ?? [])],
  };
  const rowOf = old && rowFinder(old, cellCount(model.grid));
  for (const [face, value] of transmissibility.entries()) {
    let row = rowOf?.(first[face], second[face]) ?? -1;
    if (row < 0) {
      row = rows.first.push(first[face]) - 1;
      rows.second.push(second[face]);
      rows.factor.push(1);
      rows.added.push(0);
    }
    rows.factor[row] *= fitted[face] / value;
    rows.added[row] *= fitted[face] / value;
  }
  return { ...model, connections: connectionEdits(model.grid, rows, model.active) };
}

async function observe(
  space: Workspace,
  fine: Flood,
  flood: Flood,
  holderOf: Int32Array,
  stage: string,
): Promise<Observation> {
  const shares = fine.rock.poreVolume.map((volume, cell) => volume && volume / flood.rock.poreVolume[holderOf[cell]]);
  const saturations: Float64Array[] = [];
  const onStep = (saturation: Float64Array): void => {
    const means = new Float64Array(flood.rock.poreVolume.length);
    for (let cell = 0; cell < shares.length; cell++) means[holderOf[cell]] += shares[cell] * saturation[cell];
    saturations.push(means);
  };
  const { steps } = await runFlood(space, fine, { stage, onStep });
  return { flood, steps, saturations };
}

/** The fit gets about the work of a few fine runs, within these numbers of evaluations. */
const EVALUATIONS = { least: 20, most: 100, perCoarsening: 3 };

function evaluationsFor(fine: FloodRock, coarse: FloodRock): number {
  const { least, most, perCoarsening } = EVALUATIONS;
  return Math.round(Math.max(least, Math.min(most, (perCoarsening * fine.first.length) / coarse.first.length)));
}

export interface WaterfloodFit {
  readonly coarse: CoarseDeck;
  /** Of the fine model, on the deck's own schedule. */
  readonly curves: Curves;
  /** A schedule that took no part in the fit. */
  readonly unfitted: readonly VariedStep[];
}

/** `holderOf` gives the block that holds each cell's fluids. */
export async function fitWaterflood(
  space: Workspace,
  fine: Flood,
  coarse: CoarseDeck,
  holderOf: Int32Array,
  units: DeckUnits,
): Promise<WaterfloodFit> {
  const flood = coarseFlood(space, fine, coarse, units);
  const stage = (n: number): string => `fine waterflood ${n + 1} of ${VARIED_SCHEDULES + 1}`;
  const own = await observe(space, fine, flood, holderOf, stage(0));
  const result = { curves: curvesOf(fine, own.steps), unfitted: variedSchedule(fine, own.steps, "check") };
  if (holderOf.length === flood.rock.poreVolume.length) return { ...result, coarse };
  const observations = [own];
  for (let n = 1; n <= VARIED_SCHEDULES; n++) {
    const schedule = variedSchedule(fine, own.steps, `fit ${n}`);
    observations.push(
      await observe(space, withSchedule(fine, schedule), withSchedule(flood, schedule), holderOf, stage(n)),
    );
  }
  const { links, tables } = await fitFlood(space, observations, evaluationsFor(fine.rock, flood.rock));
  const connections = { ...coarse.connections, factor: links.slice(flood.rock.first.length) };
  return { ...result, coarse: { ...coarse, model: withFaces(coarse.model, flood.rock, links), connections, tables } };
}
