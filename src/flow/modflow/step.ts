// One time step of a MODFLOW simulation, as a Balance, and its budget.
import type { Workspace } from "../../kernels/workspace.ts";
import { addInflows } from "../../mesh/connections.ts";
import { FREE } from "../balance/balance.ts";
import { type StepReport, solveBalance } from "../balance/solve-balance.ts";
import { Ledger } from "../results/budget.ts";
import type { Budget } from "../results/solution.ts";
import type { Aquifer } from "./aquifer.ts";
import type { Period } from "./period.ts";

/** Heads near 0 are judged against this share of the thickest cell. */
const LEAST_SCALE = 1e-3;

/** Brings the heads of the aquifer to the end of the step, or throws a ComputationError. */
export function solveStep(
  space: Workspace,
  aquifer: Aquifer,
  { formulation, inflows }: Period,
  when: string,
): Promise<StepReport> {
  const { faces, status, top, bottom } = aquifer;
  let thickest = 0;
  for (let cell = 0; cell < status.length; cell++) {
    if (status[cell] === FREE) thickest = Math.max(thickest, top[cell] - bottom[cell]);
  }
  const terms = [...formulation.terms, ...inflows.map(({ rates }) => rates)];
  const balance = { ...formulation, faces, status, terms, describe: (cell: number) => aquifer.describe(cell) };
  return solveBalance(space, balance, aquifer.head, {
    leastScale: LEAST_SCALE * thickest,
    when,
    remedy: "Take shorter time steps or better starting heads, or make thin convertible cells confined.",
  });
}

export interface Account {
  readonly budget: Budget;
  /** One for each face, in the workspace. */
  readonly faceRates: Float64Array;
  /** The net rate into each cell from its packages, in the workspace. */
  readonly sources: Float64Array;
  /** The norm and the largest of the free cells' imbalances. */
  readonly norm: number;
  readonly largest: number;
}

/** The flows at the solved heads. */
export function account(space: Workspace, aquifer: Aquifer, { formulation, inflows, supplies }: Period): Account {
  const { faces, status, head } = aquifer;
  const [faceRates, byFirst, bySecond] = [0, 1, 2].map(() => space.reserve(Float64Array, faces.first.length));
  formulation.flows(head, faceRates, byFirst, bySecond);
  const surplus = space.f64(faces.cells);
  addInflows(faces, faceRates, surplus);

  const sources = space.f64(faces.cells);
  const ledger = new Ledger();
  for (const { kind, name } of [...inflows, ...supplies]) ledger.add(kind, name, 0);
  for (const { kind, name, rates } of inflows) {
    const book = ledger.account(kind, name);
    rates(head, (cell, rate) => {
      surplus[cell] += rate;
      sources[cell] += rate;
      book(rate);
    });
  }
  for (const { kind, name, rates } of supplies) rates(faceRates, ledger.account(kind, name));

  let squares = 0;
  let largest = 0;
  for (let cell = 0; cell < status.length; cell++) {
    if (status[cell] !== FREE) {
      // A constant head supplies whatever its cell needs.
      sources[cell] -= surplus[cell];
      continue;
    }
    squares += surplus[cell] * surplus[cell];
    largest = Math.max(largest, Math.abs(surplus[cell]));
  }
  return { budget: ledger.budget, faceRates, sources, norm: Math.sqrt(squares), largest };
}
