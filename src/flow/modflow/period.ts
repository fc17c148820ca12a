// A stress period: what the packages' lists do to the aquifer while they hold.
import type { StressList, StressPackage } from "../../io/modflow/records.ts";
import { FREE, type Term } from "../balance/balance.ts";
import { type Aquifer, DRY, FIXED } from "./aquifer.ts";
import { type Formulation, standardFormulation } from "./faces/standard.ts";
import type { Entry, Supply } from "./packages/package.ts";
import { PACKAGES } from "./packages/table.ts";

export interface Named<Rates> extends Entry<Rates> {
  readonly name: string;
}

export interface Period {
  readonly formulation: Formulation;
  readonly inflows: readonly Named<Term>[];
  readonly supplies: readonly Named<Supply>[];
}

/** A package and the list that holds at present. */
export type Stress = readonly [StressPackage, StressList];

/** Frees the constant heads of the period before, and applies each list. */
export function beginPeriod(aquifer: Aquifer, stresses: readonly Stress[]): Period {
  const { status } = aquifer;
  for (let cell = 0; cell < status.length; cell++) if (status[cell] === FIXED) status[cell] = FREE;
  const effects = stresses.map(([owner, list]) => ({
    name: owner.name,
    ...PACKAGES[owner.type].begin(aquifer, list, owner),
  }));
  const barriers = effects.flatMap(({ barrier }) => barrier ?? []);
  return {
    formulation: standardFormulation(aquifer, barriers),
    inflows: effects.flatMap(({ name, inflow }) => (inflow ? { name, ...inflow } : [])),
    supplies: effects.flatMap(({ name, supply }) => (supply ? { name, ...supply } : [])),
  };
}

/** The first cell in which a package's water is lost because the cell is dry. */
export function idleCell({ status }: Aquifer, [owner, { cells }]: Stress): number | undefined {
  return PACKAGES[owner.type].stopsWhenDry ? Array.from(cells).find((cell) => status[cell] === DRY) : undefined;
}
