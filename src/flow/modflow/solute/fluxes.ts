// The mass that crosses each face of a GWT model, by ADV and DSP.
import type { SoluteModel } from "../../../io/modflow/solute.ts";
import type { Aquifer } from "../aquifer.ts";
import { blankShape, type Incidence, incidenceOf, VERTICAL } from "../grids/layout.ts";
import { specificDischarge } from "./discharge.ts";
import { type Spread, spreadOf } from "./dispersion.ts";

/** Rates that change by less than this share of the largest count as the same. */
const UNCHANGED = 1e-9;

export class SoluteFluxes {
  /** But for cross terms and TVD, the flux from a face's first cell to its second is these times their concentrations. */
  readonly byFirst: Float64Array;
  readonly bySecond: Float64Array;
  private readonly incidence: Incidence;
  /** Between the centres of each face's cells, and the share of that which lies in the second. */
  private readonly lengths: Float64Array;
  private readonly shares: Float64Array;
  /** For TVD: the face through which each cell gets most, or -1. */
  private readonly feeders: Int32Array;
  private rates: Float64Array = new Float64Array(0);
  private spread?: Spread & { readonly rates: Float64Array; readonly wet: Float64Array };

  constructor(
    private readonly aquifer: Aquifer,
    private readonly model: SoluteModel,
  ) {
    const { layout, top, bottom } = aquifer;
    const { first, second, inner } = layout.faces;
    [this.byFirst, this.bySecond, this.lengths, this.shares] = [0, 1, 2, 3].map(() => new Float64Array(inner));
    this.incidence = incidenceOf(layout.faces);
    this.feeders = new Int32Array(aquifer.cells);
    const shape = blankShape();
    for (let face = 0; face < inner; face++) {
      const isLevel = layout.measure(face, shape).ihc === VERTICAL;
      const near = isLevel ? (top[first[face]] - bottom[first[face]]) / 2 : shape.near;
      const far = isLevel ? (top[second[face]] - bottom[second[face]]) / 2 : shape.far;
      this.lengths[face] = near + far;
      this.shares[face] = far / (near + far);
    }
  }

  get isLinear(): boolean {
    return this.model.scheme !== "TVD";
  }

  /** Takes the flow of a time step, and the wet volume of each cell. Dispersion is made anew only if they have changed. */
  begin(faceRates: Float64Array, wet: Float64Array): void {
    const { aquifer, model, byFirst, bySecond, shares, feeders } = this;
    const { first, second, inner } = aquifer.layout.faces;
    const rates = faceRates.slice(0, inner);
    this.rates = rates;
    if (model.dispersivities && !(this.spread && isSame(rates, this.spread.rates) && isSame(wet, this.spread.wet))) {
      const discharge = specificDischarge(aquifer, this.incidence, rates);
      this.spread = { ...spreadOf(aquifer, model.dispersivities, model.porosity, discharge), rates, wet };
    }
    feeders.fill(-1);
    for (let face = 0; face < inner; face++) {
      const rate = model.scheme ? rates[face] : 0;
      const weight = model.scheme === "CENTRAL" ? shares[face] : Number(rate > 0);
      const conductance = this.spread?.conductances[face] ?? 0;
      byFirst[face] = weight * rate + conductance;
      bySecond[face] = (1 - weight) * rate - conductance;
      const fed = rate > 0 ? second[face] : first[face];
      if (Math.abs(rate) > (feeders[fed] < 0 ? 0 : Math.abs(rates[feeders[fed]]))) feeders[fed] = face;
    }
  }

  /** Sets the fluxes that are linear in the concentrations. */
  setLinear(field: Float64Array, fluxes: Float64Array): void {
    const { byFirst, bySecond } = this;
    const { first, second, inner } = this.aquifer.layout.faces;
    for (let face = 0; face < inner; face++) {
      fluxes[face] = byFirst[face] * field[first[face]] + bySecond[face] * field[second[face]];
    }
    this.spread?.crossFlows?.(field, fluxes);
  }

  /** Adds TVD's share of the central flux: the harmonic mean of the slopes across a face and across its cell's feeder. */
  addLimited(field: Float64Array, fluxes: Float64Array): void {
    if (this.isLinear) return;
    const { rates, feeders, lengths } = this;
    const { first, second, inner } = this.aquifer.layout.faces;
    const slopeAt = (face: number): number =>
      (Math.sign(rates[face]) * (field[second[face]] - field[first[face]])) / lengths[face];
    for (let face = 0; face < inner; face++) {
      const feeder = feeders[rates[face] > 0 ? first[face] : second[face]];
      if (feeder < 0) continue;
      const here = slopeAt(face);
      const before = slopeAt(feeder);
      if (here * before > 0) fluxes[face] += (rates[face] * lengths[face] * here * before) / (here + before);
    }
  }
}

function isSame(now: Float64Array, before: Float64Array): boolean {
  let largest = 0;
  let change = 0;
  for (let n = 0; n < now.length; n++) {
    largest = Math.max(largest, Math.abs(now[n]));
    change = Math.max(change, Math.abs(now[n] - before[n]));
  }
  return change <= UNCHANGED * largest;
}
