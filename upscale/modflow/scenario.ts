// One time step of a coarse simulation, linearized at the fine model's heads, with what the fit is to match in it.
import { FREE } from "../../src/flow/balance/balance.ts";
import { Aquifer, DRY, FIXED } from "../../src/flow/modflow/aquifer.ts";
import { blankShape, VERTICAL } from "../../src/flow/modflow/grids/layout.ts";
import type { Stress } from "../../src/flow/modflow/packages/package.ts";
import { Schedule, timeSteps } from "../../src/flow/modflow/schedule.ts";
import type { Simulation } from "../../src/io/modflow/records.ts";
import { axisOf } from "../../src/model/sides.ts";
import type { BlockGrid } from "./block-grid.ts";
import type { RunStep } from "./runs.ts";

/** The packages whose conductances are fitted. */
export const FITTED_TYPES = ["RIV", "DRN", "GHB", "MAW"];

/**
 * A way for water, whose rate is factor × (rate + conductance × (rise at `from` − rise at `to`)). An end of -1 does not
 * rise. The factor is 1 / (share / first + (1 − share) / second) of two of the fit's multipliers, where -1 stands for 1.
 */
export interface Path {
  readonly from: number;
  readonly to: number;
  readonly rate: number;
  readonly conductance: number;
  readonly first: number;
  readonly second: number;
  readonly share: number;
}

/** A term of the budget, with the fine model's rates. */
export interface Tally {
  readonly in: number;
  readonly out: number;
  /** Each path that counts, with the sign that makes its rate one into the aquifer, and its block. */
  readonly members: { readonly path: number; readonly sign: number; readonly block: number }[];
  /** The fine model's net rate in each block, for a package whose conductances are fitted. */
  readonly local?: Float64Array;
}

export interface Scenario {
  readonly paths: readonly Path[];
  readonly tallies: readonly Tally[];
  /** For each node, 1 if it is to keep the head at which it was linearized. */
  readonly counts: Uint8Array;
  readonly headRange: number;
  readonly totalFlow: number;
}

/** The multipliers are those of K along each axis in each block, and then those of each of these packages in each block. */
export function fittedLabels({ packages, wellPackages }: Simulation): string[] {
  return [...packages, ...wellPackages].filter(({ type }) => FITTED_TYPES.includes(type)).map(({ label }) => label);
}

/** Heads that differ by less than this share of their size are level, as far as the solver can tell. */
const LEVEL = 1e-8;

/** One unit of length where the heads are level. */
export function rangeOf(heads: Float64Array): number {
  const wet = heads.filter((head) => !Number.isNaN(head)).sort();
  const [low, high] = [wet[0], wet[wet.length - 1]];
  return high - low > LEVEL * Math.max(1, -low, high) ? high - low : 1;
}

class Linearizer {
  readonly aquifer: Aquifer;
  readonly schedule: Schedule;
  private readonly labels: string[];

  constructor(
    coarse: Simulation,
    private readonly grid: BlockGrid,
  ) {
    this.aquifer = new Aquifer(coarse);
    this.schedule = new Schedule(this.aquifer);
    this.labels = fittedLabels(coarse);
  }

  /** Gives the nodes the fine model's heads, and dries the blocks that have none. */
  take(heads: Float64Array): void {
    const { head, status, convertible, bottom, simulation, layout } = this.aquifer;
    for (let node = head.length - 1; node >= 0; node--) {
      if (status[node] !== FREE && status[node] !== DRY) continue;
      const isEmpty = convertible[node] === 1 && !(heads[node] > bottom[node]);
      status[node] = isEmpty && !simulation.newton ? DRY : FREE;
      const below = Number.isNaN(heads[node]) ? layout.below(node) : -1;
      head[node] = Number.isNaN(heads[node]) ? Math.min(bottom[node], below < 0 ? Infinity : head[below]) : heads[node];
    }
  }

  private end(node: number): number {
    return this.aquifer.status[node] === FREE ? node : -1;
  }

  private multiplierOf(label: string, block: number): number {
    const index = this.labels.indexOf(label);
    return index < 0 ? -1 : (3 + index) * this.grid.count + block;
  }

  /** A path for each face, in their order. Those of the screens belong to no package yet. */
  private facePaths(stresses: readonly Stress[]): Path[] {
    const { aquifer, grid } = this;
    const { faces, layout, head, simulation, confined } = aquifer;
    const [rates, byFirst, bySecond] = [0, 1, 2].map(() => new Float64Array(faces.inner));
    for (const part of [this.schedule.formulation, ...stresses]) part.flows?.(head, rates, byFirst, bySecond);
    const owners = stresses.flatMap(({ type, label, list }) =>
      type === "MAW" ? Array(list?.cells.length).fill(label) : [],
    );
    const shape = blankShape();
    return Array.from(rates, (rate, face) => {
      const [n, m] = [faces.first[face], faces.second[face]];
      const path = { from: this.end(n), to: this.end(m), rate, conductance: (byFirst[face] - bySecond[face]) / 2 };
      if (face >= layout.faces.inner)
        return { ...path, first: this.multiplierOf(owners[face - layout.faces.inner], n), second: -1, share: 1 };
      const axis = axisOf(faces.side[face]);
      const { ihc, near, far } = layout.measure(face, shape);
      const resistance = (cell: number, length: number): number => {
        const k = simulation.npf.k[axis][cell];
        if (ihc === VERTICAL) return confined[cell] / k;
        return length / (k * (simulation.newton ? confined[cell] : aquifer.saturated(cell, head[cell])));
      };
      const share = 1 / (1 + resistance(m, far) / resistance(n, near));
      return { ...path, first: axis * grid.count + n, second: axis * grid.count + m, share: share >= 0 ? share : 0.5 };
    });
  }

  scenarioOf(stresses: readonly Stress[], fine: RunStep): Scenario {
    const { aquifer, grid } = this;
    const { faces, status, head, layout } = aquifer;
    const paths = this.facePaths(stresses);
    let screen = layout.faces.inner;
    const tallies = stresses.flatMap((stress): Tally[] => {
      const { type, name, label, list } = stress;
      const members: Tally["members"] = [];
      (stress.inflow ?? stress.ownInflow)?.(head, (node, rate, conductance) => {
        if (status[node] !== FREE || (rate === 0 && conductance === 0)) return;
        if (stress.inflow) members.push({ path: paths.length, sign: 1, block: node });
        const first = stress.inflow ? this.multiplierOf(label, node) : -1;
        paths.push({ from: -1, to: node, rate, conductance: Math.abs(conductance), first, second: -1, share: 1 });
      });
      const own = new Set(type === "CHD" ? Array.from(list?.cells ?? []) : []);
      for (let face = 0; own.size > 0 && face < layout.faces.inner; face++) {
        if (own.has(faces.first[face]) && paths[face].to >= 0)
          members.push({ path: face, sign: 1, block: faces.first[face] });
        if (own.has(faces.second[face]) && paths[face].from >= 0)
          members.push({ path: face, sign: -1, block: faces.second[face] });
      }
      if (type === "MAW")
        for (const cell of Array.from(list?.cells ?? [])) members.push({ path: screen++, sign: -1, block: cell });
      const term = fine.budget.terms.find((other) => other.name === name);
      const local = FITTED_TYPES.includes(type) ? fine.rates.get(label)?.slice() : undefined;
      for (let block = 0; local && block < grid.count; block++) {
        if (status[block] !== FIXED || local[block] === 0) continue;
        const moved = local[block];
        local[block] = 0;
        local[grid.nearest(block, (other) => status[other] !== FIXED)] += moved;
      }
      return term && members.length > 0 ? [{ in: term.in, out: term.out, members, local }] : [];
    });
    const counts = status.map((state, node) => Number(state === FREE && !Number.isNaN(fine.heads[node])));
    return {
      paths,
      tallies,
      counts,
      headRange: rangeOf(fine.heads.subarray(0, grid.count)),
      totalFlow: fine.budget.in,
    };
  }
}

/** At most `most` steps, evenly spread and with the last among them. */
export function scenariosOf(coarse: Simulation, grid: BlockGrid, fine: readonly RunStep[], most: number): Scenario[] {
  const linearizer = new Linearizer(coarse, grid);
  const scenarios: Scenario[] = [];
  const share = Math.min(1, most / fine.length);
  for (const [n, time] of [...timeSteps(coarse)].entries()) {
    const stresses = linearizer.schedule.begin(time);
    linearizer.take(fine[n].heads);
    const left = fine.length - 1 - n;
    const isChosen = Math.floor(left * share) !== Math.floor((left - 1) * share);
    if (isChosen && fine[n].budget.in > 0) scenarios.push(linearizer.scenarioOf(stresses, fine[n]));
  }
  return scenarios;
}
