// One time step of a MODFLOW simulation, as a Balance, and its budget.
import type { Workspace } from "../../kernels/workspace.ts";
import { addInflows } from "../../mesh/connections.ts";
import { type Balance, FREE } from "../balance/balance.ts";
import { Ledger } from "../results/budget.ts";
import type { Budget } from "../results/solution.ts";
import type { Aquifer } from "./aquifer.ts";
import type { Formulation } from "./faces/formulation.ts";
import type { Stress } from "./packages/package.ts";
import type { WaterTable } from "./water-table.ts";

export function balanceOf(
  aquifer: Aquifer,
  formulation: Formulation,
  waterTable: WaterTable,
  stresses: readonly Stress[],
): Balance {
  const parts = [formulation, ...stresses];
  const terms = [...formulation.terms, ...stresses.flatMap(({ inflow, ownInflow }) => inflow ?? ownInflow ?? [])];
  return {
    ...waterTable,
    move: (head, change, iteration) => waterTable.move(head, change, iteration, terms),
    faces: aquifer.faces,
    status: aquifer.status,
    flows(head, rates, byFirst, bySecond) {
      for (const part of parts) part.flows?.(head, rates, byFirst, bySecond);
    },
    crossFlows: formulation.crossFlows,
    terms,
    describe: (node) => aquifer.describe(node),
  };
}

/** The rates of a stress into the aquifer: one for each entry of its list or, for storage, for each cell. */
export interface Booking {
  readonly stress: Stress;
  /** Where the entries act, which is below a dry cell for recharge. */
  readonly cells?: Int32Array;
  readonly rates: Float64Array;
  /** What the budget counts of each entry, in and out, if that is not simply its rate. */
  readonly counted?: readonly [Float64Array, Float64Array];
}

/** Its arrays are in the workspace. */
export interface Account {
  readonly budget: Budget;
  readonly bookings: readonly Booking[];
  /** One for each face of the aquifer. */
  readonly faceRates: Float64Array;
  /** The net rate into each node through its faces and from its terms. In a free one, that is its imbalance. */
  readonly surplus: Float64Array;
  /** The norm and the largest of the free cells' imbalances. */
  readonly norm: number;
  readonly largest: number;
}

function book(
  space: Workspace,
  aquifer: Aquifer,
  stress: Stress,
  faceRates: Float64Array,
  surplus: Float64Array,
): Booking {
  const { list, inflow, supply } = stress;
  const cells = list && space.copyI32(list.cells);
  const rates = space.f64(cells ? cells.length : aquifer.cells);
  let entry = 0;
  inflow?.(aquifer.head, (cell, rate) => {
    surplus[cell] += rate;
    if (cells) cells[entry] = cell;
    rates[cells ? entry++ : cell] = rate;
  });
  if (!supply) return { stress, cells, rates };
  const counted = [space.f64(rates.length), space.f64(rates.length)] as const;
  supply(faceRates, (n, rate, isCounted) => {
    rates[n] += rate;
    if (isCounted) counted[rate > 0 ? 0 : 1][n] += rate;
  });
  return { stress, cells, rates, counted };
}

/** Gives each rate that the budget counts, with its entry. */
export function forEachCounted({ rates, counted }: Booking, visit: (rate: number, entry: number) => void): void {
  for (const values of counted ?? [rates]) {
    for (let entry = 0; entry < values.length; entry++) if (values[entry] !== 0) visit(values[entry], entry);
  }
}

/** The flows at the solved heads. */
export function account(space: Workspace, aquifer: Aquifer, balance: Balance, stresses: readonly Stress[]): Account {
  const { faces, status, head } = aquifer;
  const faceRates = space.reserve(Float64Array, faces.inner);
  const slopes = space.child();
  balance.flows(head, faceRates, slopes.reserve(Float64Array, faces.inner), slopes.reserve(Float64Array, faces.inner));
  slopes.free();
  const surplus = space.f64(faces.cells);
  addInflows(faces, faceRates, surplus);

  // The packages that give rates come first in the budget, and then those that supply them through faces.
  const booked = [...stresses.filter(({ inflow }) => inflow), ...stresses.filter(({ supply }) => supply)];
  const bookings = booked.map((stress) => book(space, aquifer, stress, faceRates, surplus));
  const ledger = new Ledger();
  for (const booking of bookings) {
    const add = ledger.account(booking.stress.kind ?? "boundary", booking.stress.name);
    add(0);
    forEachCounted(booking, add);
  }

  let squares = 0;
  let largest = 0;
  for (let cell = 0; cell < aquifer.cells; cell++) {
    if (status[cell] !== FREE) continue;
    squares += surplus[cell] * surplus[cell];
    largest = Math.max(largest, Math.abs(surplus[cell]));
  }
  return { budget: ledger.budget, bookings, faceRates, surplus, norm: Math.sqrt(squares), largest };
}
