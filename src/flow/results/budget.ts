import { forEachFace } from "../../mesh/boundary.ts";
import { firstWrap } from "../../mesh/connections.ts";
import { type FaceRates, flowFieldOf } from "../../mesh/face-rates.ts";
import { ProblemError } from "../../model/problem-error.ts";
import type { Boundaries } from "../darcy/boundaries.ts";
import type { CellFlow } from "../darcy/forcing.ts";
import type { Site } from "../darcy/site.ts";
import type { FlowProblem } from "../problem/problem.ts";
import type { Budget, BudgetTerm } from "./solution.ts";

/** The name of what lies in no zone. */
const ELSEWHERE = "elsewhere";

export interface Zone {
  readonly name: string;
  /** 1 for each of its cells. */
  readonly inside: Uint8Array;
}

/** Everything that moves fluid, in one unit of rate. */
export interface Flows {
  readonly boundaries: Boundaries;
  readonly rates: FaceRates;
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

function outerTerms({ boundaries, rates: faces, flows }: Flows, inside?: Uint8Array): Ledger {
  const ledger = new Ledger();
  for (const [side, boundary] of boundaries.sides.entries()) {
    if (!boundary) continue;
    const accounts = boundary.patches.map((patch) => ledger.account("boundary", patch.name));
    const outflows = faces.outflows(side);
    forEachFace(faces.grid, side, ({ face, cell }) => {
      const owner = boundary.owners[face];
      if (owner >= 0 && inside?.[cell] !== 0) accounts[owner](-outflows[face]);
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

/** Each zone's budget. Flow across its edge is booked to the first of the zones that holds the cell beyond. */
export function zoneBudgets(flows: Flows, zones: readonly Zone[]): Record<string, Budget> {
  if (zones.length === 0) return {};
  const { mesh, rates } = flowFieldOf(flows.rates, flows.flows);
  const budgetOf = ({ inside }: Zone): Budget => {
    const ledger = outerTerms(flows, inside);
    for (let face = 0; face < mesh.inner; face++) {
      const from = mesh.first[face];
      const to = mesh.second[face];
      if (inside[from] === inside[to] || rates[face] === 0) continue;
      // A periodic side that is a term of its own has been booked already.
      if (face >= firstWrap(mesh) && flows.boundaries.sides[mesh.side[face] ^ 1]) continue;
      const beyond = zones.find((zone) => zone.inside[inside[from] ? to : from]);
      ledger.add("zone", beyond?.name ?? ELSEWHERE, inside[from] ? -rates[face] : rates[face]);
    }
    return ledger.budget;
  };
  return Object.fromEntries(zones.map((zone) => [zone.name, budgetOf(zone)]));
}
