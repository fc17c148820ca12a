import { ProblemError } from "../../model/problem-error.ts";
import type { Transient } from "../problem/problem.ts";
import type { CellTerm } from "./forcing.ts";
import type { Saturation } from "./saturation.ts";
import { rounded, type Site } from "./site.ts";
import type { Step } from "./transient.ts";

const [DRY, DRAINING, FULL] = [-1, 0, 1];
/** A head within this share of a cell's thickness of its top or bottom keeps the cell's state. */
const ROUND_OFF = 1e-9;

/** The water that drains from the pores. It is linear in the head within each of a cell's three states. */
export class SpecificYield {
  private readonly states: Int8Array;

  constructor(
    private readonly site: Site,
    private readonly saturation: Saturation,
    private readonly given: Transient["specificYield"],
    initial: Float64Array,
  ) {
    this.states = new Int8Array(initial.length);
    this.update(initial);
  }

  /** `before` holds the heads at the start of the step. */
  term({ time, length }: Step, before: Float64Array): CellTerm {
    const { site, saturation, states } = this;
    const path = ["transient", "specificYield"];
    const yields = site.sample(this.given ?? 0, time, path);
    const cells = site.conducting;
    const [rates, conductances, potentials] = [0, 1, 2].map(() => new Float64Array(cells.length));
    for (const [n, cell] of cells.entries()) {
      if (yields[cell] < 0 || yields[cell] > 1) {
        throw new ProblemError(
          path,
          `It is ${rounded(yields[cell])} in ${site.describe(cell)}. Give a fraction from 0 to 1.`,
        );
      }
      const capacity = (yields[cell] * site.volumes[cell]) / (length * site.scales.volumeRate);
      const share = saturation.share(cell, before[cell]);
      potentials[n] = saturation.bottom(cell) + share * saturation.thickness(cell);
      if (states[cell] === DRAINING) conductances[n] = capacity / saturation.thickness(cell);
      else rates[n] = capacity * (states[cell] === FULL ? share - 1 : share);
    }
    return { name: "yield", kind: "storage", cells, rates, exchange: { conductances, potentials } };
  }

  /** Moves each cell one state towards its head; a leap from full to dry could cycle. Returns how many moved. */
  update(heads: Float64Array): number {
    let changed = 0;
    for (const cell of this.site.conducting) {
      const level = this.saturation.level(cell, heads[cell]);
      const state = this.states[cell];
      const rises = state !== FULL && level > (state === DRY ? 0 : 1) + ROUND_OFF;
      const falls = state !== DRY && level < (state === FULL ? 1 : 0) - ROUND_OFF;
      if (!rises && !falls) continue;
      this.states[cell] += rises ? 1 : -1;
      changed++;
    }
    return changed;
  }
}
