// How an iteration may move the water table, and when it dries or wets a cell.
import type { Wetting } from "../../io/modflow/records.ts";
import { type Balance, FREE, type Term } from "../balance/balance.ts";
import { type Aquifer, DRY } from "./aquifer.ts";
import { BOTTOM, incidenceOf } from "./grids/layout.ts";

export interface WaterTable extends Pick<Balance, "updateStatus" | "plainIterations" | "dampsItself"> {
  /** As a Balance moves, whose terms are given too. */
  move(head: Float64Array, change: Float64Array, iteration: number, terms: readonly Term[]): void;
}

/** The least share of its saturated thickness that a cell keeps in one iteration, so that no overshoot dries it. */
const KEPT = 0.25;
/** A cell with less than this share saturated, whose head would fall below its bottom, is dry. */
const NEARLY_DRY = 1e-3;
/** With REWET, so many iterations are taken as MODFLOW takes them. Any further ones are damped. */
const PLAIN_ITERATIONS = 100;

/** Dries the convertible cells whose heads have reached their bottoms. Returns whether there were any. */
function dryOut({ cells, status, convertible, bottom }: Aquifer, head: Float64Array): boolean {
  let dried = false;
  for (let cell = 0; cell < cells; cell++) {
    if (!convertible[cell] || status[cell] !== FREE || head[cell] > bottom[cell]) continue;
    status[cell] = DRY;
    dried = true;
  }
  return dried;
}

/** A dry cell stays dry, so the water table is lowered only in steps. */
function drying(aquifer: Aquifer): WaterTable {
  const { status, convertible, top, bottom } = aquifer;
  return {
    move(head, change) {
      for (let cell = 0; cell < head.length; cell++) {
        if (status[cell] !== FREE) continue;
        const target = head[cell] + change[cell];
        if (!convertible[cell]) {
          head[cell] = target;
          continue;
        }
        const saturated = aquifer.saturated(cell, head[cell]);
        const thin = saturated < NEARLY_DRY * (top[cell] - bottom[cell]);
        head[cell] = thin && target <= bottom[cell] ? target : Math.max(target, bottom[cell] + KEPT * saturated);
      }
    },
    updateStatus: (head) => dryOut(aquifer, head),
  };
}

/**
 * REWET (Langevin et al. 2017, chapter 4). A cell whose head would lie between its bottom and its threshold may be wet
 * or dry, as the iteration happens to leave it. So cells dry and wet in MODFLOW's order, after whole steps.
 */
function rewetting(aquifer: Aquifer, { factor, interval, fromThreshold, thresholds }: Wetting): WaterTable {
  const { cells, status, bottom, layout } = aquifer;
  const { starts, faces, others } = incidenceOf(layout.faces);
  const wet = (head: Float64Array, cell: number): boolean => {
    const threshold = Math.abs(thresholds[cell]);
    for (let entry = starts[cell]; entry < starts[cell + 1]; entry++) {
      const height = head[others[entry]] - bottom[cell];
      const counts = thresholds[cell] > 0 || layout.faces.side[faces[entry]] === BOTTOM;
      if (!counts || status[others[entry]] !== FREE || height < threshold) continue;
      head[cell] = bottom[cell] + factor * (fromThreshold ? threshold : height);
      status[cell] = FREE;
      return true;
    }
    return false;
  };
  dryOut(aquifer, aquifer.head);
  return {
    plainIterations: PLAIN_ITERATIONS,
    move(head, change) {
      for (let cell = 0; cell < head.length; cell++) if (status[cell] === FREE) head[cell] += change[cell];
    },
    updateStatus(head, iteration) {
      let wetted = false;
      for (let cell = 0; cell < cells && iteration % interval === 0; cell++) {
        if (status[cell] === DRY && thresholds[cell] !== 0 && wet(head, cell)) wetted = true;
      }
      return dryOut(aquifer, head) || wetted;
    },
  };
}

/** Of the standard formulation, in which cells go dry. */
export function standardSteps(aquifer: Aquifer): WaterTable {
  const { npf } = aquifer.simulation;
  return npf.wetting ? rewetting(aquifer, npf.wetting) : drying(aquifer);
}
