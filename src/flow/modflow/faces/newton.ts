// NEWTON: a horizontal face conducts by the saturation of the cell upstream, so no cell goes dry (Langevin et al. 2017, chapter 4).
import type { Aquifer } from "../aquifer.ts";
import { BOTTOM } from "../grids/layout.ts";
import { ROUNDING, ramp, rampSlope } from "../smoothing.ts";
import { setSaturated } from "./conductance.ts";
import type { Formulation } from "./formulation.ts";

/** The saturation that an empty cell has in the slopes alone, so that water which reaches it has a way on. */
export const LEAST_SATURATION = 1e-9;

/** The share of each cell that is saturated, and its slope by the head. */
export class Saturations {
  readonly shares: Float64Array;
  readonly slopes: Float64Array;

  constructor(private readonly aquifer: Aquifer) {
    const { confined, top, bottom } = aquifer;
    this.shares = confined.map((thickness, cell) => thickness / (top[cell] - bottom[cell]));
    this.slopes = new Float64Array(aquifer.cells);
  }

  update(head: Float64Array): void {
    const { shares, slopes } = this;
    const { convertible, top, bottom } = this.aquifer;
    for (let cell = 0; cell < shares.length; cell++) {
      if (!convertible[cell]) continue;
      const thickness = top[cell] - bottom[cell];
      const share = (head[cell] - bottom[cell]) / thickness;
      shares[cell] = ramp(share, ROUNDING);
      slopes[cell] = rampSlope(share, ROUNDING) / thickness;
    }
  }
}

/** Scales, in place, the rates and slopes that the faces would have between full cells. */
export function weighUpstream(
  { layout, convertible }: Aquifer,
  { shares, slopes }: Saturations,
  head: Float64Array,
  [rates, byFirst, bySecond]: readonly Float64Array[],
  weights?: Float64Array,
): void {
  const { first, second, side } = layout.faces;
  for (let face = 0; face < first.length; face++) {
    const n = first[face];
    const m = second[face];
    if (side[face] === BOTTOM || !(convertible[n] | convertible[m])) continue;
    const upstream = head[n] > head[m] ? n : m;
    const conductance = byFirst[face] * Math.max(shares[upstream], LEAST_SATURATION);
    const growth = rates[face] * slopes[upstream];
    byFirst[face] = upstream === n ? conductance + growth : conductance;
    bySecond[face] = upstream === m ? growth - conductance : -conductance;
    rates[face] *= shares[upstream];
    if (weights) weights[face] = shares[upstream];
  }
}

export function newtonFormulation(aquifer: Aquifer): Formulation {
  const { first, second } = aquifer.layout.faces;
  const full = new Float64Array(first.length);
  const saturations = new Saturations(aquifer);
  return {
    setBarriers: (barriers) => setSaturated(aquifer, barriers, full),
    flows(head, rates, byFirst, bySecond) {
      for (let face = 0; face < first.length; face++) {
        rates[face] = full[face] * (head[first[face]] - head[second[face]]);
        byFirst[face] = full[face];
        bySecond[face] = -full[face];
      }
      saturations.update(head);
      weighUpstream(aquifer, saturations, head, [rates, byFirst, bySecond]);
    },
    terms: [],
  };
}
