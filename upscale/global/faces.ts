// The transmissibility between two blocks that best carries the fine flows. With q the fine rate between them and dp the
// difference of their pressures, it minimizes the sum of (q - T dp)² / T (Kohn and Vogelius 1987): T = sqrt(Σq² / Σdp²).
// That needs no coarse solve, and is never negative.
import type { BlockView } from "../network/block-view.ts";
import type { FitFlow, SourceFlows } from "./sources.ts";

/** Beside a source the flow is radial, which one value for each face cannot follow. So it counts this much there. */
const NEAR_SOURCE = 1e-3;
/** No flow passes a dead end, yet a well there must drain. So a face keeps this share of what local flows give it. */
const LOCAL_SHARE = 0.5;

interface PairList {
  readonly first: ArrayLike<number>;
  readonly second: ArrayLike<number>;
}

function nearness({ sources }: FitFlow, a: number, b: number): number {
  return sources && (sources[a] !== 0 || sources[b] !== 0) ? NEAR_SOURCE : 1;
}

/** For each block, the flow's weight over its dissipation between the blocks of that compartment. */
function weightsOf({ pairs: { first, second }, compartmentOf }: BlockView, flow: FitFlow): Float64Array {
  const { rates, pressure } = flow;
  const energies = new Map<number, number>();
  for (let pair = 0; pair < rates.length; pair++) {
    const a = first[pair];
    const b = second[pair];
    const energy = nearness(flow, a, b) * Math.abs(rates[pair] * (pressure[a] - pressure[b]));
    energies.set(compartmentOf[a], (energies.get(compartmentOf[a]) ?? 0) + energy);
  }
  // A compartment that the flow does not reach holds only the solver's error.
  const noise = 1e-6 * [...energies.values()].reduce((most, energy) => Math.max(most, energy), 0);
  return Float64Array.from(compartmentOf, (compartment) => {
    const energy = energies.get(compartment) ?? 0;
    return energy > noise ? flow.weight / energy : 0;
  });
}

/** Fine flows, each scaled to the same dissipation. */
export class FlowSums {
  private readonly weights: readonly Float64Array[];

  constructor(
    private readonly view: BlockView,
    private readonly flows: readonly FitFlow[],
  ) {
    this.weights = flows.map((flow) => weightsOf(view, flow));
  }

  private squares({ first, second }: PairList, of: (flow: FitFlow, pair: number) => number): Float64Array {
    const sums = new Float64Array(first.length);
    for (const [n, flow] of this.flows.entries()) {
      const weights = this.weights[n];
      for (let pair = 0; pair < sums.length; pair++) {
        sums[pair] += weights[first[pair]] * nearness(flow, first[pair], second[pair]) * of(flow, pair) ** 2;
      }
    }
    return sums;
  }

  /** Σdp² between any pairs of blocks. */
  drops(pairs: PairList): Float64Array {
    return this.squares(pairs, ({ pressure }, pair) => pressure[pairs.first[pair]] - pressure[pairs.second[pair]]);
  }

  /** For the pairs that touch; NaN where no flow shows. */
  transmissibilities(): Float64Array {
    const drops = this.drops(this.view.pairs);
    const rates = this.squares(this.view.pairs, (flow, pair) => flow.rates[pair]);
    return rates.map((sum, pair) => (drops[pair] > 0 ? Math.sqrt(sum / drops[pair]) : Number.NaN));
  }
}

/** A transmissibility above zero for each pair of blocks that touch. */
export function fitFaces(view: BlockView, passing: FlowSums, local: SourceFlows["local"]): Float64Array {
  const [through, around] = [passing, new FlowSums(view, local)].map((sums) => sums.transmissibilities());
  return view.contacts.map((contact, pair) => {
    const fitted = through[pair] > 0 ? Math.max(through[pair], LOCAL_SHARE * around[pair] || 0) : around[pair];
    // Two blocks can never conduct better than the fine faces between them.
    return Math.min(contact, fitted || contact);
  });
}
