// The time steps of a simulation, and what its packages do in each.
import { listAt } from "../../io/modflow/lists.ts";
import { holdingIn, type Simulation, type StressList, type StressPackage } from "../../io/modflow/records.ts";
import type { Span } from "../../io/modflow/series.ts";
import { InputError } from "../../model/errors.ts";
import { FREE } from "../balance/balance.ts";
import { type Aquifer, FIXED } from "./aquifer.ts";
import type { Barrier, Formulation } from "./faces/formulation.ts";
import { newtonFormulation } from "./faces/newton.ts";
import { standardFormulation } from "./faces/standard.ts";
import { xt3dFormulation } from "./faces/xt3d.ts";
import { exchangeStress } from "./packages/exchange.ts";
import { WellField } from "./packages/maw.ts";
import type { Stress } from "./packages/package.ts";
import { PACKAGES } from "./packages/table.ts";
import { storageStresses } from "./storage.ts";

export interface TimeStep {
  /** Both count from 1. */
  readonly period: number;
  readonly step: number;
  readonly span: Span;
  readonly length: number;
  /** When its period began. */
  readonly periodStart: number;
  readonly transient: boolean;
}

/** Throws an InputError at a transient step of no length. */
export function* timeSteps({ timing, storage }: Pick<Simulation, "timing" | "storage">): Generator<TimeStep> {
  let periodStart = 0;
  for (const [index, { length: whole, steps, growth }] of timing.periods.entries()) {
    const period = index + 1;
    const transient = storage !== undefined && holdingIn(storage.transient, period) === true;
    for (let step = 1, from = periodStart; step <= steps; step++) {
      const length =
        growth === 1 ? whole / steps : (whole * (growth - 1) * growth ** (step - 1 - steps)) / (1 - growth ** -steps);
      if (transient && !(length > 0)) {
        throw new InputError(
          `TDIS gives period ${period}, step ${step} no length, but it is transient. Check PERLEN, NSTP and TSMULT.`,
        );
      }
      const to = step === steps ? periodStart + whole : from + length;
      yield { period, step, span: [from, to], length, periodStart, transient };
      from = to;
    }
    periodStart += whole;
  }
}

function formulationOf(aquifer: Aquifer): Formulation {
  const { newton, npf } = aquifer.simulation;
  if (npf.xt3d) return xt3dFormulation(aquifer);
  return newton ? newtonFormulation(aquifer) : standardFormulation(aquifer);
}

/** A package's list as its file gives it, and with the values that hold at present. */
interface Holding {
  readonly given: StressList;
  readonly list: StressList;
}

export class Schedule {
  readonly formulation: Formulation;
  readonly wellFields: readonly WellField[];
  private readonly holding = new Map<StressPackage, Holding>();
  private readonly exchanges: readonly Stress[];
  private listed?: readonly Stress[];

  constructor(private readonly aquifer: Aquifer) {
    const { wellPackages, joints } = aquifer.simulation;
    this.formulation = formulationOf(aquifer);
    this.wellFields = wellPackages.map((owner) => new WellField(aquifer, owner));
    this.exchanges = joints.length > 0 ? [exchangeStress(aquifer)] : [];
  }

  /** Brings each list to the step. Returns the packages whose values have changed. */
  private renewLists({ period, step, span }: TimeStep): StressPackage[] {
    const { packages, dis } = this.aquifer.simulation;
    return packages.filter((owner) => {
      const held = this.holding.get(owner)?.given;
      const empty = { place: "", cells: [], columns: owner.columns.map(() => []), links: [] };
      const given = (step === 1 ? owner.lists.get(period) : undefined) ?? held ?? empty;
      if (given === held && given.links.length === 0) return false;
      this.holding.set(owner, { given, list: listAt(given, owner, PACKAGES[owner.type], dis, span) });
      return true;
    });
  }

  /** Frees the constant heads so far, and applies each list. */
  private applyLists(): Stress[] {
    const { aquifer } = this;
    for (let cell = 0; cell < aquifer.cells; cell++) if (aquifer.status[cell] === FIXED) aquifer.status[cell] = FREE;
    return Array.from(this.holding, ([owner, { list }]) => {
      const { type, name, label, columns } = owner;
      const first = columns.length - owner.auxiliary.length;
      const auxiliary = owner.auxiliary.map((variable, n) => [variable, list.columns[first + n]] as const);
      return { type, name, label, list, auxiliary, ...PACKAGES[type].begin(aquifer, list, owner) };
    });
  }

  private setBarriers(stresses: readonly Stress[]): void {
    const barriers = new Map<number, Barrier>();
    for (const [face, barrier] of stresses.flatMap((stress) => stress.barriers ?? [])) {
      const earlier = barriers.get(face);
      barriers.set(
        face,
        earlier ? (conductance, thickness) => barrier(earlier(conductance, thickness), thickness) : barrier,
      );
    }
    this.formulation.setBarriers(barriers);
  }

  /** Call it for each step in turn, while the aquifer has the heads of the step before. */
  begin(time: TimeStep): Stress[] {
    const { aquifer } = this;
    const { storage } = aquifer.simulation;
    const length = time.transient ? time.length : Infinity;
    const isFirst = this.listed === undefined;
    const changed = this.renewLists(time);
    if (!this.listed || changed.length > 0) this.listed = this.applyLists();
    if (isFirst || changed.some(({ type }) => PACKAGES[type].betweenCells)) this.setBarriers(this.listed);
    if (time.step === 1) for (const field of this.wellFields) field.beginPeriod(time.period);
    return [
      ...(storage ? storageStresses(aquifer, storage, length) : []),
      ...this.listed,
      ...this.wellFields.map((field) => field.beginStep(time.span, length)),
      ...this.exchanges,
    ];
  }
}
