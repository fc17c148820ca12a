// How well a coarse model predicts the rate between two wells that it was not fitted to.
import type { Workspace } from "../../src/kernels/workspace.ts";
import type { Model } from "../../src/model/model.ts";
import type { Terminal } from "../../src/solve/circuit.ts";
import { drawdownRates, LaterWells, WellInBlocks } from "../global/wells.ts";
import type { FineRock } from "../network/fine-rock.ts";
import { RockNetwork } from "../network/rock-network.ts";
import { verticalWell } from "../network/terminals.ts";
import type { DrawnPair, DrawnWell } from "./drawn-wells.ts";

/** The rates between two vertical wells, for a unit drop of pressure and a viscosity of 1. */
export interface WellPair {
  /** i and j of each well's fine column, from 1. */
  readonly wells: readonly (readonly [number, number])[];
  readonly fine: number;
  /** With the plain permeabilities, and the well indices that a simulator computes from them. */
  readonly coarse: number;
  /** With the fitted transmissibilities, and those same indices. */
  readonly withTransmissibilities?: number;
  /** With the fitted transmissibilities, and each well's indices fitted to one fine flow of that well alone. */
  readonly withIndices?: number;
}

/** Of |coarse / fine - 1|. A pair that flows only in the coarse model counts as 1. */
export interface WellErrors {
  readonly median: number;
  readonly percentile90: number;
  /** Where the 90th percentile of all such pairs lies, with about 95% confidence. Its upper end is at most `worst`. */
  readonly range90: readonly [number, number];
  readonly worst: number;
  /** The wells of the worst pair. */
  readonly worstAt: WellPair["wells"];
}

export type Product = "coarse" | "withTransmissibilities" | "withIndices";

export interface WellCheck {
  /** For each of the rates of a `WellPair`. */
  readonly coarse: WellErrors;
  readonly withTransmissibilities?: WellErrors;
  readonly withIndices?: WellErrors;
  /** Without those that flow in no model. */
  readonly pairs: readonly WellPair[];
}

export function rateError(coarse: number, fine: number): number {
  return fine > 0 ? Math.abs(coarse / fine - 1) : Number(coarse > 0);
}

/** The pairs at the median, at the 90th percentile and at the worst of a product's errors. */
export function rankedPairs(pairs: readonly WellPair[], product: Product): WellPair[] {
  const error = (pair: WellPair): number => rateError(pair[product] ?? 0, pair.fine);
  const sorted = pairs.toSorted((a, b) => error(a) - error(b));
  return [0.5, 0.9, 1].map((share) => sorted[Math.ceil(share * sorted.length) - 1]);
}

function errorsOf(pairs: readonly WellPair[], product: Product): WellErrors {
  const ranked = rankedPairs(pairs, product);
  const [median, percentile90, worst] = ranked.map((pair) => rateError(pair[product] ?? 0, pair.fine));
  // The number of pairs below the true percentile is binomial.
  const errors = pairs.map((pair) => rateError(pair[product] ?? 0, pair.fine)).sort((a, b) => a - b);
  const [low, high] = [-2, 2].map((deviations) => {
    const rank = Math.ceil(0.9 * errors.length + deviations * Math.sqrt(0.9 * 0.1 * errors.length));
    return errors[Math.min(errors.length, Math.max(1, rank)) - 1];
  });
  return { median, percentile90, range90: [low, high], worst, worstAt: ranked[2].wells };
}

type Placement = (well: DrawnWell) => Terminal | Promise<Terminal>;

async function coarseRates(
  space: Workspace,
  pairs: readonly DrawnPair[],
  network: RockNetwork,
  place: Placement,
): Promise<number[]> {
  const rates: number[] = [];
  for (const { wells } of pairs) {
    rates.push(await network.rateBetween(await place(wells[0]), await place(wells[1]), { settling: 1e-10 }));
    await space.task.advance("checking the coarse model", rates.length / pairs.length);
  }
  return rates;
}

/** `plain` and `fitted` are the two products, as bulk rock. Gives nothing if no pair flows. */
export function checkWells(
  space: Workspace,
  fine: FineRock,
  drawn: readonly DrawnPair[],
  plain: Model,
  fitted?: Model,
): Promise<WellCheck | undefined> {
  const { view } = fine;
  const asSimulator: Placement = (well) => {
    const blocks = new Set(Array.from(well.fine.cells, (cell) => view.blockOf[cell]));
    return verticalWell(plain, [...blocks], well.radius);
  };
  return space.scope(async (scratch) => {
    const coarse = await coarseRates(scratch, drawn, RockNetwork.of(scratch, plain), asSimulator);
    let rates = drawn.map(
      ({ wells, rate }, n): WellPair => ({ wells: wells.map(({ column }) => column), fine: rate, coarse: coarse[n] }),
    );
    if (fitted && drawn.length > 0) {
      const network = RockNetwork.of(scratch, fitted);
      const wells = new LaterWells(scratch, fine, network);
      const asLater: Placement = async (well) => {
        const inBlocks = new WellInBlocks(view, well.fine);
        return wells.fit(inBlocks, await drawdownRates(scratch, fine, inBlocks));
      };
      const own = await coarseRates(scratch, drawn, network, asSimulator);
      const later = await coarseRates(scratch, drawn, network, asLater);
      rates = rates.map((pair, n) => ({ ...pair, withTransmissibilities: own[n], withIndices: later[n] }));
    }
    const products: readonly Product[] = fitted ? ["withTransmissibilities", "withIndices"] : [];
    const pairs = rates.filter((pair) => pair.fine > 0 || pair.coarse > 0 || products.some((name) => pair[name]));
    if (pairs.length === 0) return undefined;
    const others = Object.fromEntries(products.map((name) => [name, errorsOf(pairs, name)]));
    return { coarse: errorsOf(pairs, "coarse"), ...others, pairs };
  });
}
