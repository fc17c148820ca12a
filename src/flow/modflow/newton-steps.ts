// Newton's steps are far too long where a cell is nearly empty, so each cell's is limited. That changes no solution.
import { FREE, type Term } from "../balance/balance.ts";
import { type Aquifer, FIXED } from "./aquifer.ts";
import type { WaterTable } from "./water-table.ts";

/** The least share of the water in its column that a cell keeps in one iteration, as in MODFLOW's UNDER_RELAXATION. */
const KEPT = 0.1;
/** A column with less than this share of a cell's thickness left may be drawn below its floor. */
const NEARLY_EMPTY = 1e-4;
/** A water table rises in one iteration to so many times its height, plus a share of the cell's thickness. */
const MOST_GROWTH = 10;
const FIRST_RISE = 0.01;
/** After so many iterations, a node's steps shrink whenever they turn back, and otherwise grow again. */
const UNDAMPED = 20;
const SHRINK = 0.5;
const REGAIN = 1.5;

export function newtonSteps(aquifer: Aquifer): WaterTable {
  const { cells, status, convertible, top, bottom, layout, simulation } = aquifer;
  /** The lowest cell of each cell's column. */
  const feet = new Int32Array(cells);
  for (let cell = cells - 1; cell >= 0; cell--) {
    const below = status[cell] === FREE ? layout.below(cell) : -1;
    feet[cell] = below < 0 ? cell : feet[below];
  }
  /** Each node's share of its step, with the sign of the step before. */
  const weights = new Float32Array(status.length);

  /** Marks the feet of the columns that can lose water even when empty. Only there can a head lie below the floor. */
  const findSinks = (head: Float64Array, terms: readonly Term[]): Uint8Array => {
    const sinks = new Uint8Array(cells);
    for (let cell = 0; cell < cells; cell++) if (!convertible[cell] || status[cell] === FIXED) sinks[feet[cell]] = 1;
    for (const term of terms) {
      term(head, (cell, rate, slope) => {
        if (cell < cells && (rate < 0 || (slope > 0 && head[cell] < bottom[cell]))) sinks[feet[cell]] = 1;
      });
    }
    return sinks;
  };

  const damp = (change: Float64Array, iteration: number): void => {
    for (let node = 0; node < change.length; node++) {
      const factor = weights[node] * change[node] < 0 ? SHRINK : REGAIN;
      const weight = iteration === UNDAMPED ? 1 : Math.min(1, Math.abs(weights[node]) * factor);
      weights[node] = change[node] < 0 ? -weight : weight;
      change[node] *= weight;
    }
  };

  return {
    dampsItself: true,
    move(head, change, iteration, terms) {
      if (iteration >= UNDAMPED) damp(change, iteration);
      let sinks: Uint8Array | undefined;
      for (let cell = 0; cell < head.length; cell++) {
        if (status[cell] !== FREE) continue;
        let target = head[cell] + change[cell];
        if (convertible[cell]) {
          const thickness = top[cell] - bottom[cell];
          const floor = bottom[feet[cell]];
          const depth = head[cell] - floor;
          const highest = MOST_GROWTH * Math.max(0, head[cell] - bottom[cell]) + FIRST_RISE * thickness;
          let lowest = KEPT * depth;
          if (target < floor + lowest && depth < NEARLY_EMPTY * thickness) {
            sinks ??= findSinks(head, terms);
            if (sinks[feet[cell]]) lowest = 2 * depth - thickness;
            else if (depth < 0 && !simulation.underRelaxed) lowest = depth;
          }
          target = Math.min(Math.max(target, floor + lowest), bottom[cell] + highest);
        }
        change[cell] = target;
      }
      for (let node = 0; node < head.length; node++) if (status[node] === FREE) head[node] = change[node];
    },
  };
}
