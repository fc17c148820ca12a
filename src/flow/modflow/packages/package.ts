// What a stress package is: how its file is laid out, and what its list does to the aquifer during a period.
import type { PackageFormat, StressList, StressPackage } from "../../../io/modflow/records.ts";
import type { Term } from "../../balance/balance.ts";
import type { BudgetTerm } from "../../results/solution.ts";
import type { Aquifer } from "../aquifer.ts";

/** Changes, in place, the conductances of the faces at these heads. */
export type Barrier = (head: Float64Array, conductance: Float64Array) => void;

/** A line of the budget. Rates are positive into the aquifer. */
export interface Entry<Rates> {
  readonly kind: BudgetTerm["kind"];
  readonly rates: Rates;
}

/** Gives the rates with which a package feeds free cells through faces, from the solved rate of every face. */
export type Supply = (faceRates: Float64Array, add: (rate: number) => void) => void;

export interface Effect {
  /** Rates into free cells. MODFLOW applies no stress to a dry cell or a constant head. */
  readonly inflow?: Entry<Term>;
  /** Rates that the faces carry already, and that only the budget needs. */
  readonly supply?: Entry<Supply>;
  readonly barrier?: Barrier;
}

export interface Package extends PackageFormat {
  /** Whether its water is lost in a cell that is dry, which draws a warning. */
  readonly stopsWhenDry?: boolean;
  /** Whether maps mark its cells as wells. */
  readonly wells?: boolean;
  /** Called at the start of each period, with the list that holds then. Throws an InputError if that cannot hold. */
  begin(aquifer: Aquifer, list: StressList, owner: StressPackage): Effect;
}
