import { forEachFace } from "../../mesh/boundary.ts";
import { firstWrap } from "../../mesh/connections.ts";
import { type FaceRates, flowFieldOf } from "../../mesh/face-rates.ts";
import { cellCount } from "../../model/grid.ts";
import { ProblemError } from "../../model/problem-error.ts";
import type { Boundaries } from "../darcy/boundaries.ts";
import type { CellFlow } from "../darcy/forcing.ts";
import { selectCells } from "../darcy/selection.ts";
import type { Site } from "../darcy/site.ts";
import type { FlowProblem } from "../problem/problem.ts";
import type { Budget, BudgetTerm } from "./solution.ts";

/** The name of what lies in no zone. */
const ELSEWHERE = "elsewhere";

export interface Zone {
  readonly name: string;
  readonly cells: Int32Array;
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
    return { name, cells: selectCells(site, selection, path) };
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

/** Takes the rates of one term of the budget, cell by cell. */
type Account = (cell: number, rate: number) => void;

/** Books the rates of boundaries, wells and sources, each to the account that `open` gave for its term. */
function bookOuterTerms(
  { boundaries, rates: faces, flows }: Flows,
  open: (kind: BudgetTerm["kind"], name: string) => Account,
): void {
  for (const [side, boundary] of boundaries.sides.entries()) {
    if (!boundary) continue;
    const accounts = boundary.patches.map((patch) => open("boundary", patch.name));
    const outflows = faces.outflows(side);
    forEachFace(faces.grid, side, ({ face, cell }) => {
      const owner = boundary.owners[face];
      if (owner >= 0) accounts[owner](cell, -outflows[face]);
    });
  }
  for (const { kind, name, cells, rates } of flows) {
    const add = open(kind, name);
    for (let n = 0; n < cells.length; n++) add(cells[n], rates[n]);
  }
}

/** Flow across a periodic side counts as leaving by one side and entering by the other. */
export function modelBudget(flows: Flows): Budget {
  const ledger = new Ledger();
  bookOuterTerms(flows, (kind, name) => {
    const add = ledger.account(kind, name);
    return (_, rate) => add(rate);
  });
  return ledger.budget;
}

/** For each cell, the zones that hold it, in their order. Cells in the same zones share one list. */
function zonesOfCells(zones: readonly Zone[], count: number): (cell: number) => readonly number[] {
  // A set of zones is its last zone and the set before that. Set 0 is empty.
  const lastZone = [-1];
  const before = [0];
  const setOf = new Int32Array(count);
  for (const [zone, { cells }] of zones.entries()) {
    const extended = new Map<number, number>();
    for (const cell of cells) {
      if (!extended.has(setOf[cell])) {
        extended.set(setOf[cell], lastZone.push(zone) - 1);
        before.push(setOf[cell]);
      }
      setOf[cell] = extended.get(setOf[cell]) as number;
    }
  }
  const lists: number[][] = new Array(before.length);
  const listOf = (set: number): number[] => {
    const list: number[] = [];
    for (let rest = set; rest > 0; rest = before[rest]) list.push(lastZone[rest]);
    return list.reverse();
  };
  for (const set of setOf) lists[set] ??= listOf(set);
  return (cell) => lists[setOf[cell]];
}

/** Each zone's budget. Flow across its edge is booked to the first of the zones that holds the cell beyond. */
export function zoneBudgets(flows: Flows, zones: readonly Zone[]): Record<string, Budget> {
  if (zones.length === 0) return {};
  const { mesh, rates } = flowFieldOf(flows.rates, flows.flows);
  const zonesOf = zonesOfCells(zones, cellCount(flows.rates.grid));
  const ledgers = zones.map(() => new Ledger());
  bookOuterTerms(flows, (kind, name) => {
    const accounts = new Map<number, (rate: number) => void>();
    return (cell, rate) => {
      for (const zone of zonesOf(cell)) {
        const add = accounts.get(zone) ?? ledgers[zone].account(kind, name);
        accounts.set(zone, add);
        add(rate);
      }
    };
  });
  const bookEdge = (own: readonly number[], beyond: readonly number[], rate: number): void => {
    const name = beyond.length > 0 ? zones[beyond[0]].name : ELSEWHERE;
    let other = 0;
    for (const zone of own) {
      while (beyond[other] < zone) other++;
      if (beyond[other] !== zone) ledgers[zone].add("zone", name, rate);
    }
  };
  for (let face = 0; face < mesh.inner; face++) {
    const from = zonesOf(mesh.first[face]);
    const to = zonesOf(mesh.second[face]);
    if (from === to || rates[face] === 0) continue;
    // A periodic side that is a term of its own has been booked already.
    if (face >= firstWrap(mesh) && flows.boundaries.sides[mesh.side[face] ^ 1]) continue;
    bookEdge(from, to, -rates[face]);
    bookEdge(to, from, rates[face]);
  }
  return Object.fromEntries(zones.map(({ name }, zone) => [name, ledgers[zone].budget]));
}
