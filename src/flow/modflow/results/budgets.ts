// The budget of a time step, split by zone and by BOUNDNAME.
import { Ledger } from "../../results/budget.ts";
import type { Budget } from "../../results/solution.ts";
import { forEachCounted } from "../step.ts";
import type { SolvedStep } from "../stepper.ts";

function budgetsOf(ledgers: ReadonlyMap<string | number, Ledger>): Record<string, Budget> {
  return Object.fromEntries(Array.from(ledgers, ([name, { budget }]) => [name, budget]));
}

/**
 * By zone number, but for zone 0. As in ZoneBudget, a constant head's rate includes what it passes to other constant
 * heads, so that every zone balances.
 */
export function zoneBudgets({ aquifer, bookings, faceRates }: SolvedStep, zones: Int32Array): Record<string, Budget> {
  const ledgers = new Map<number, Ledger>();
  for (let cell = 0; cell < zones.length; cell++)
    if (zones[cell] > 0 && !ledgers.has(zones[cell])) ledgers.set(zones[cell], new Ledger());
  for (const { stress, cells, rates } of bookings) {
    const accounts = new Map(
      Array.from(ledgers, ([zone, ledger]) => [zone, ledger.account(stress.kind ?? "boundary", stress.name)]),
    );
    for (const add of accounts.values()) add(0);
    for (let n = 0; n < rates.length; n++) accounts.get(zones[cells ? cells[n] : n])?.(rates[n]);
  }
  const { first, second } = aquifer.layout.faces;
  for (let face = 0; face < first.length; face++) {
    const from = zones[first[face]];
    const to = zones[second[face]];
    if (from === to) continue;
    ledgers.get(from)?.add("zone", String(to), -faceRates[face]);
    ledgers.get(to)?.add("zone", String(from), faceRates[face]);
  }
  return budgetsOf(ledgers);
}

/** For each package with BOUNDNAMES, a budget with a term for each name. Entries without one have the name "". */
export function namedBudgets({ bookings }: SolvedStep): Record<string, Budget> {
  const ledgers = new Map<string, Ledger>();
  for (const booking of bookings) {
    const { name, kind = "boundary", list } = booking.stress;
    const names = list?.names;
    if (!names) continue;
    const ledger = ledgers.get(name) ?? new Ledger();
    ledgers.set(name, ledger);
    for (const own of new Set(names)) ledger.add(kind, own, 0);
    forEachCounted(booking, (rate, entry) => ledger.add(kind, names[entry], rate));
  }
  return budgetsOf(ledgers);
}
