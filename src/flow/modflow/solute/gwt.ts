// A GWT model, which follows the flow step by step with MODFLOW's own equations.
import { listAt } from "../../../io/modflow/lists.ts";
import { holdingIn } from "../../../io/modflow/records.ts";
import { SOLUTE_FORMATS, type SoluteModel } from "../../../io/modflow/solute.ts";
import type { Workspace } from "../../../kernels/workspace.ts";
import { InputError } from "../../../model/errors.ts";
import { termsOf } from "../../../transport/carrier.ts";
import { massOf, outletReadings, SoluteLog, type SoluteResult } from "../../../transport/solute/mass.ts";
import type { Patch } from "../../../transport/solute/medium.ts";
import type { Aquifer } from "../aquifer.ts";
import { streamsOf } from "../results/carrier.ts";
import type { SolvedStep } from "../stepper.ts";
import { SoluteFluxes } from "./fluxes.ts";
import { solveConcentrations } from "./solve.ts";

/** Takes a term of a cell's balance: the mass that enters per time is gain − loss × the cell's concentration. */
type Visit = (cell: number, gain: number, loss: number) => void;

interface Term {
  readonly kind: string;
  readonly name: string;
  forEach(visit: Visit): void;
}

export class SoluteRun {
  private readonly field: Float64Array;
  private readonly fluxes: SoluteFluxes;
  private readonly log = new SoluteLog();
  /** The mass in each cell at a concentration of 1, at the end of the last step. */
  private capacity?: Float64Array;
  private initialMass = 0;
  private steps = 0;

  constructor(
    private readonly space: Workspace,
    private readonly aquifer: Aquifer,
    private readonly model: SoluteModel,
  ) {
    this.field = model.start.map((value, cell) => (aquifer.simulation.dis.idomain[cell] > 0 ? value : 0));
    this.fluxes = new SoluteFluxes(aquifer, model);
  }

  private patches(type: keyof typeof SOLUTE_FORMATS, { period, span }: SolvedStep): Patch[] {
    return this.model.lists[type].flatMap((owner) => {
      const given = holdingIn(owner.lists, period);
      if (!given) return [];
      const { cells, columns } = listAt(given, owner, SOLUTE_FORMATS[type], this.aquifer.simulation.dis, span);
      return [{ name: owner.name, cells: Int32Array.from(cells), values: Float64Array.from(columns[0]) }];
    });
  }

  /** SSM: fluid enters with its package's auxiliary concentration, or clean, and leaves with its cell's. */
  private mixingTerms({ bookings }: SolvedStep): Term[] {
    // Central weighting can give negative concentrations, which MODFLOW lets no sink take.
    const isCentral = this.model.scheme === "CENTRAL";
    return bookings.flatMap(({ stress, cells, rates }) => {
      if (!cells) return [];
      const mixing = this.model.mixing.get(stress.label);
      const given = stress.auxiliary?.find(([name]) => name === mixing?.variable)?.[1];
      const forEach = (visit: Visit): void => {
        for (let n = 0; n < cells.length; n++) {
          const own = given?.[n] ?? 0;
          if (rates[n] > 0) visit(cells[n], rates[n] * own, 0);
          else if (mixing?.isMixed ? own >= this.field[cells[n]] : !(isCentral && this.field[cells[n]] < 0))
            visit(cells[n], 0, -rates[n]);
        }
      };
      return [{ kind: stress.kind ?? "boundary", name: stress.name, forEach }];
    });
  }

  /** Decay, and SRC. */
  private ownTerms(solved: SolvedStep, wet: Float64Array): Term[] {
    const { porosity, sorbed, decay, sorbedDecay } = this.model;
    const terms = this.patches("SRC", solved).map(
      ({ name, cells, values }): Term => ({
        kind: "source",
        name,
        forEach(visit) {
          for (const [n, cell] of cells.entries()) visit(cell, values[n], 0);
        },
      }),
    );
    if (!decay) return terms;
    const forEach = (visit: Visit): void => {
      for (let cell = 0; cell < wet.length; cell++) {
        visit(cell, 0, wet[cell] * (decay[cell] * porosity[cell] + (sorbedDecay?.[cell] ?? 0) * (sorbed?.[cell] ?? 0)));
      }
    };
    return [...terms, { kind: "decay", name: "decay", forEach }];
  }

  /** The capacities at the end of the step and at its start, when each cell still held what its storage has released. */
  private capacities({ bookings, length }: SolvedStep, wet: Float64Array): [now: Float64Array, before: Float64Array] {
    const { porosity, sorbed } = this.model;
    const now = wet.map((volume, cell) => volume && volume * (porosity[cell] + (sorbed?.[cell] ?? 0)));
    const before = now.slice();
    for (const { cells, rates } of bookings) {
      for (let cell = 0; !cells && cell < wet.length; cell++) {
        if (rates[cell] !== 0) before[cell] += rates[cell] * length * (1 + (sorbed?.[cell] ?? 0));
      }
    }
    return [now, before];
  }

  /** CNC. Returns the patches without their dry cells. */
  private hold(solved: SolvedStep, isFree: Uint8Array): { name: string; cells: Int32Array }[] {
    return this.patches("CNC", solved).map(({ name, cells, values }) => {
      for (const [n, cell] of cells.entries()) {
        if (!this.aquifer.isWet(cell)) continue;
        if (!isFree[cell])
          throw new InputError(`${name}: ${this.aquifer.describe(cell)} has two constant concentrations. Give it one.`);
        isFree[cell] = 0;
        this.field[cell] = values[n];
      }
      return { name, cells: cells.filter((cell) => this.aquifer.isWet(cell)) };
    });
  }

  /** Throws a ComputationError if the concentrations do not settle. */
  async advance(solved: SolvedStep): Promise<void> {
    const { aquifer, field, fluxes, log } = this;
    const { layout, head, simulation } = aquifer;
    const { length, period, step } = solved;
    if (!(length > 0))
      throw new InputError(`TDIS gives period ${period} no length, but a solute needs one. Check PERLEN.`);
    const wet = field.map((_, cell) =>
      aquifer.isWet(cell) ? layout.area(cell) * aquifer.saturated(cell, head[cell]) : 0,
    );
    const [capacity, before] = this.capacities(solved, wet);
    const isFree = new Uint8Array(field.length).map((_, cell) => Number(aquifer.isWet(cell)));
    const earlier = field.slice();
    const held = this.hold(solved, isFree);
    const old = this.capacity ? earlier : field.slice();
    if (!this.capacity) this.initialMass = massOf(before, old);
    else log.book("storage", "storage")(massOf(before, old) - massOf(this.capacity, old));

    const terms = [...this.mixingTerms(solved), ...this.ownTerms(solved, wet)];
    const [losses, gains] = [new Float64Array(field.length), new Float64Array(field.length)];
    const assemble = (): void => {
      for (let cell = 0; cell < field.length; cell++) {
        losses[cell] = capacity[cell] / length;
        gains[cell] = (before[cell] * old[cell]) / length;
      }
      for (const term of terms) {
        term.forEach((cell, gain, loss) => {
          if (!isFree[cell]) return;
          gains[cell] += gain;
          losses[cell] += loss;
        });
      }
    };
    assemble();
    fluxes.begin(solved.faceRates, wet);
    const refresh =
      this.model.scheme === "CENTRAL" || [...this.model.mixing.values()].some(({ isMixed }) => isMixed)
        ? assemble
        : undefined;
    const balance = { faces: layout.faces, fluxes, losses, gains, isFree, refresh };
    const outflows = await solveConcentrations(this.space, balance, field, `period ${period}, step ${step}`);

    for (const term of terms) {
      const add = log.book(term.kind, term.name);
      term.forEach((cell, gain, loss) => {
        if (isFree[cell]) add(length * (gain - loss * field[cell]));
      });
    }
    for (const { name, cells } of held) {
      const add = log.book("fixed", name);
      for (const cell of cells) add(length * (outflows[cell] + losses[cell] * field[cell] - gains[cell]));
    }
    this.capacity = capacity;
    this.steps++;
    const streams = solved.bookings.flatMap((booking) => (booking.cells ? streamsOf(simulation.dis, booking) : []));
    const observed = this.model.observations.map(
      ([name, cell]) => ["observation", name, aquifer.isWet(cell) ? field[cell] : Number.NaN] as const,
    );
    log.record(solved.span[1], [...observed, ...outletReadings(termsOf(streams), field)]);
  }

  /** Throws a ComputationError if the mass budget does not close. */
  finish(): SoluteResult {
    const { field, aquifer, capacity = field } = this;
    if (this.model.scheme === "CENTRAL" && capacity.some((own, cell) => own === 0 && aquifer.isWet(cell))) {
      this.space.task.warn(
        "SCHEME CENTRAL fixes no sound concentration in cells that hold no water, here or in MODFLOW. Use UPSTREAM or TVD.",
      );
    }
    const { xt3d, mirrored, alh, ath1 } = this.model.dispersivities ?? {};
    if (
      xt3d &&
      aquifer.cells > Math.max(...aquifer.simulation.dis.cells) &&
      alh?.some((own, cell) => own !== ath1?.[cell])
    ) {
      this.space.task.warn(
        mirrored
          ? "The dispersion tensor is turned the wrong way where water flows south, as in MODFLOW up to 6.7."
          : "MODFLOW up to 6.7 turned the dispersion tensor the wrong way where water flows south, so its concentrations " +
              "may differ from these. To repeat them, give --mirrored-dispersion.",
      );
    }
    const concentration = field.map((value, cell) => (aquifer.isWet(cell) ? value : Number.NaN));
    return this.log.finish(concentration, this.initialMass, massOf(capacity, field), this.steps);
  }
}
