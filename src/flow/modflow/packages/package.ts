// What a stress package is: how its file is laid out, and what its list does to the aquifer.
import type { PackageFormat, StressList, StressPackage } from "../../../io/modflow/records.ts";
import { type Balance, FREE, type Inflow, type Term } from "../../balance/balance.ts";
import type { BudgetTerm } from "../../results/solution.ts";
import type { Aquifer } from "../aquifer.ts";
import type { Barrier } from "../faces/formulation.ts";

/**
 * Gives the rates with which a package feeds the aquifer through faces, from the solved rate of every face. An entry may
 * have several. The budget counts only those into free cells.
 */
export type Supply = (faceRates: Float64Array, add: (entry: number, rate: number, isCounted: boolean) => void) => void;

/** What a package does while its values hold. Rates are positive into the aquifer. */
export interface Effect {
  /** Its line of the budget, if it has one. */
  readonly kind?: BudgetTerm["kind"];
  /** For a list, this gives one rate for each entry, in their order. */
  readonly inflow?: Term;
  /** Rates that the faces carry already, and that only the budget needs. */
  readonly supply?: Supply;
  readonly barriers?: readonly (readonly [face: number, barrier: Barrier])[];
  /** Sets the faces that it adds to the grid's. */
  readonly flows?: Balance["flows"];
  /** What enters the nodes that it adds to the cells. */
  readonly ownInflow?: Term;
}

/** A package, or one kind of storage, in a time step. */
export interface Stress extends Effect, Pick<StressPackage, "type" | "name" | "label"> {
  /** Storage has none, since it acts on every cell. */
  readonly list?: Pick<StressList, "cells" | "names">;
  readonly auxiliary?: readonly (readonly [name: string, values: ArrayLike<number>])[];
}

export interface Package extends PackageFormat {
  /** Whether its water is lost in a cell that is dry, which draws a warning. */
  readonly stopsWhenDry?: boolean;
  /** Whether maps mark its cells as wells. */
  readonly wells?: boolean;
  /** Called whenever the values change, with those that hold then. Throws an InputError if they cannot hold. */
  begin(aquifer: Aquifer, list: StressList, owner: StressPackage): Effect;
}

/**
 * The inflow of a list. `law` adds one rate for an entry in a free cell, since MODFLOW applies no stress to a dry cell
 * or a constant head. With `passesDown`, an entry in a dry cell acts on the first wet one beneath it.
 */
export function entryByEntry(
  aquifer: Aquifer,
  cells: ArrayLike<number>,
  law: (add: Inflow, entry: number, cell: number, head: number) => void,
  passesDown = false,
): Term {
  const { status } = aquifer;
  return (head, add) => {
    for (let entry = 0; entry < cells.length; entry++) {
      const cell = passesDown ? aquifer.highestWet(cells[entry]) : cells[entry];
      if (status[cell] === FREE) law(add, entry, cell, head[cell]);
      else add(cell, 0, 0);
    }
  };
}
