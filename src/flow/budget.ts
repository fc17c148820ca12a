import type { FaceFluxes, LinkFluxes } from "../discretize/scheme.ts";
import { forEachFace } from "../mesh/boundary.ts";
import { AXES, type Grid, strides } from "../model/grid.ts";
import { axisOf, faceShape, forEachRow, isHigh } from "../model/sides.ts";
import type { Boundaries } from "./boundaries.ts";
import { type FlowProblem, ProblemError } from "./problem.ts";
import type { Site } from "./site.ts";
import type { Budget, BudgetTerm } from "./solution.ts";
import type { CellFlow } from "./stress.ts";

/** The name of what lies in no zone. */
const ELSEWHERE = "elsewhere";

export interface Zone {
  readonly name: string;
  /** 1 for each of its cells. */
  readonly inside: Uint8Array;
}

/** Everything that moves fluid, in one unit of rate. */
export interface Flows {
  readonly grid: Grid;
  readonly boundaries: Boundaries;
  readonly fluxes: FaceFluxes;
  readonly links?: LinkFluxes;
  readonly flows: readonly CellFlow[];
}

/** Throws a ProblemError for a zone with no cell. */
export function layZones(site: Site, { zones = {} }: FlowProblem): Zone[] {
  return Object.entries(zones).map(([name, selection]) => {
    const path = ["zones", name];
    if (name === ELSEWHERE) throw new ProblemError(path, "Budgets use this name for what is in no zone. Take another.");
    const inside = new Uint8Array(site.volumes.length);
    for (const cell of site.conducting) if (site.selects(selection, cell, site.centre(cell), path)) inside[cell] = 1;
    if (inside.includes(1)) return { name, inside };
    throw new ProblemError(path, "This selects no active, permeable cell. Check its ranges.");
  });
}

/** Sums rates into the rock by term. Patches of one name share a term. */
export class Ledger {
  private readonly terms = new Map<string, { -readonly [K in keyof BudgetTerm]: BudgetTerm[K] }>();

  add(kind: BudgetTerm["kind"], name: string, rate: number): void {
    this.account(kind, name)(rate);
  }

  /** A term appears once it is given a rate, even of 0. */
  account(kind: BudgetTerm["kind"], name: string): (rate: number) => void {
    const key = `${kind} ${name}`;
    let term = this.terms.get(key);
    return (rate) => {
      if (!term) {
        term = this.terms.get(key) ?? { name, kind, in: 0, out: 0 };
        this.terms.set(key, term);
      }
      if (rate > 0) term.in += rate;
      else term.out -= rate;
    };
  }

  get budget(): Budget {
    const terms = [...this.terms.values()];
    const total = (way: "in" | "out"): number => terms.reduce((sum, term) => sum + term[way], 0);
    return { in: total("in"), out: total("out"), terms };
  }
}

function outerTerms({ grid, boundaries, fluxes, flows }: Flows, inside?: Uint8Array): Ledger {
  const ledger = new Ledger();
  for (const [side, boundary] of boundaries.sides.entries()) {
    if (!boundary) continue;
    const accounts = boundary.patches.map((patch) => ledger.account("boundary", patch.name));
    forEachFace(grid, side, ({ face, cell, index }) => {
      const owner = boundary.owners[face];
      if (owner >= 0 && inside?.[cell] !== 0) accounts[owner]((isHigh(side) ? -1 : 1) * fluxes[axisOf(side)][index]);
    });
  }
  for (const { kind, name, cells, rates } of flows) {
    const add = ledger.account(kind, name);
    for (let n = 0; n < cells.length; n++) if (inside?.[cells[n]] !== 0) add(rates[n]);
  }
  return ledger;
}

/** Flow across a periodic side counts as leaving by one side and entering by the other. */
export function modelBudget(flows: Flows): Budget {
  return outerTerms(flows).budget;
}

/** Flow across the zone's edge is booked to the first of `zones` that holds the cell beyond. */
export function zoneBudget(site: Site, flows: Flows, { inside }: Zone, zones: readonly Zone[]): Budget {
  const { grid, fluxes, links } = flows;
  const ledger = outerTerms(flows, inside);
  const book = (from: number, to: number, flux: number): void => {
    if (inside[from] === inside[to] || flux === 0) return;
    const beyond = inside[from] ? to : from;
    ledger.add("zone", zones.find((zone) => zone.inside[beyond])?.name ?? ELSEWHERE, inside[from] ? -flux : flux);
  };
  for (const axis of AXES) {
    const stride = strides(grid.cells)[axis];
    const step = strides(faceShape(grid.cells, axis))[axis];
    const seam = flows.boundaries.periodic[axis] && !flows.boundaries.sides[2 * axis];
    forEachRow(grid, (first, faces, j, k) => {
      for (let i = 0, cell = first; i < grid.cells[0]; i++, cell++) {
        const flux = fluxes[axis][faces[axis] + step + i];
        if (flux === 0 || !site.conducts(cell)) continue;
        // Flow passes collapsed cells to the next that conducts.
        let [next, left] = [cell + stride, grid.cells[axis] - 1 - (axis === 0 ? i : axis === 1 ? j : k)];
        for (; left > 0 && !site.conducts(next); left--) next += stride;
        if (left > 0) book(cell, next, flux);
        else if (seam) book(cell, next - stride * grid.cells[axis], flux);
      }
    });
  }
  links?.flux.forEach((flux, n) => {
    book(links.first[n], links.second[n], flux);
  });
  return ledger.budget;
}
