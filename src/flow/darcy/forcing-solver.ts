import { type DarcyOptions, type DarcySolution, DarcySolver } from "../../discretize/darcy.ts";
import type { Conditions, Load, Scheme } from "../../discretize/scheme.ts";
import type { Workspace } from "../../kernels/workspace.ts";
import { forEachFace } from "../../mesh/boundary.ts";
import { FloatingRegions } from "./floating-regions.ts";
import type { CellFlow, Forcing } from "./forcing.ts";
import type { Site } from "./site.ts";

export interface StressSolution {
  /** In the problem's unit; NaN where a cell does not conduct. */
  readonly pressure: Float64Array;
  /** In the problem's unit of rate. */
  readonly flows: readonly CellFlow[];
  /** In the schemes' units. */
  readonly darcy: DarcySolution;
}

interface Matrix {
  readonly space: Workspace;
  readonly conditions: Conditions;
  readonly multipliers: Forcing["multipliers"];
  readonly floating: FloatingRegions;
  solver?: DarcySolver;
}

function sameValues(a: ArrayLike<number> | undefined, b: ArrayLike<number> | undefined): boolean {
  if (!a || !b) return a === b;
  for (let n = 0; n < a.length; n++) if (a[n] !== b[n]) return false;
  return a.length === b.length;
}

function sameConditions(a: Conditions, b: Conditions): boolean {
  const arrays = ({ sides, exchange, storage, wells = [] }: Conditions): (ArrayLike<number> | undefined)[] => [
    exchange,
    storage,
    ...sides,
    ...wells.flatMap((well) => [well.cells, well.conductances]),
  ];
  const [first, second] = [arrays(a), arrays(b)];
  return first.length === second.length && first.every((values, n) => sameValues(values, second[n]));
}

/** The middle of the potentials that are given: the initial ones, or else those outside the rock. */
function middlePotential(site: Site, forcing: Forcing, initial: Float64Array | undefined): number {
  let [low, high] = [Infinity, -Infinity];
  const cover = (potential: number): void => {
    low = Math.min(low, potential);
    high = Math.max(high, potential);
  };
  if (initial) for (const cell of site.conducting) cover(initial[cell] + site.gravityTerm(cell));
  else {
    for (const [side, outside] of forcing.sides.entries()) {
      if (!outside) continue;
      forEachFace(
        site.model.grid,
        side,
        (at) => outside[at.face] > 0 && cover(forcing.potential(side, at.face, at.centre)),
      );
    }
    for (const { exchange } of forcing.terms) Array.from(exchange?.potentials ?? []).forEach(cover);
  }
  return low <= high ? (low + high) / 2 : 0;
}

/**
 * Solves one forcing after another, each from the state that was last accepted, and keeps the matrix while it can.
 * It solves for the potential less a reference, so that small differences of a high pressure keep their digits.
 */
export class ForcingSolver {
  private matrix?: Matrix;
  private reference?: number;
  private state?: Float64Array;

  constructor(
    private readonly space: Workspace,
    private readonly site: Site,
    private readonly scheme: Scheme,
    /** The pressures before the first time step. */
    private readonly initial?: Float64Array,
  ) {}

  async solve(forcing: Forcing, options: DarcyOptions): Promise<StressSolution> {
    const { site } = this;
    this.reference ??= middlePotential(site, forcing, this.initial);
    const { reference } = this;
    const { conditions, load } = this.assemble(forcing, reference);
    const { multipliers } = forcing;
    if (
      !this.matrix ||
      this.matrix.multipliers !== multipliers ||
      !sameConditions(this.matrix.conditions, conditions)
    ) {
      const floating = new FloatingRegions(this.space, site, conditions, multipliers !== undefined);
      this.matrix?.space.free();
      this.matrix = { space: this.space.child(), conditions, multipliers, floating };
    }
    const { matrix } = this;
    const balanced = matrix.floating.balance(forcing, load);
    matrix.solver ??= new DarcySolver(
      matrix.space,
      this.scheme,
      multipliers ? { ...site.model, multipliers } : site.model,
      conditions,
    );
    if (this.initial) {
      this.state ??= matrix.solver.initialState(
        this.initial.map((p, cell) => (site.conducts(cell) ? p + site.gravityTerm(cell) - reference : 0)),
      );
    }
    const darcy = await matrix.solver.solve({ ...balanced, previous: this.state }, options);

    const pressure = new Float64Array(site.volumes.length).fill(Number.NaN);
    for (const cell of site.conducting) pressure[cell] = darcy.pressure[cell] + (reference - site.gravityTerm(cell));
    matrix.floating.centre(pressure);
    return { pressure, flows: this.flows(forcing, darcy, reference), darcy };
  }

  /** Starts the next time step from this solution. */
  accept(darcy: DarcySolution): void {
    if (this.initial) this.state = darcy.state.slice();
  }

  /** The forcing as the schemes take it, with potentials measured from a reference. */
  assemble(forcing: Forcing, reference: number): { conditions: Conditions; load: Load } {
    const { sides, periodic, storage, wells, terms, drop, inflow } = forcing;
    const zeros = (needed: boolean): Float64Array | undefined =>
      needed ? new Float64Array(this.site.volumes.length) : undefined;
    const exchanging = terms.some((term) => term.exchange);
    const [source, exchange, supply] = [terms.length > 0, exchanging, exchanging].map(zeros);
    for (const { cells, rates, exchange: given } of terms) {
      for (let n = 0; n < cells.length; n++) {
        if (source) source[cells[n]] += rates[n];
        if (!given || !exchange || !supply) continue;
        exchange[cells[n]] += given.conductances[n];
        supply[cells[n]] += given.conductances[n] * (given.potentials[n] - reference);
      }
    }
    const pressure: Load["pressure"] = (side, face, point) => forcing.potential(side, face, point) - reference;
    return {
      conditions: { sides, periodic, exchange, storage, wells: wells.length > 0 ? wells : undefined },
      load: { pressure, drop, inflow, source, supply, wellRates: wells.map((well) => well.rate) },
    };
  }

  private flows({ terms, wells }: Forcing, darcy: DarcySolution, reference: number): CellFlow[] {
    const { pressure, wellPressures, release } = darcy;
    const { conducting, scales } = this.site;
    const flow = (name: string, kind: CellFlow["kind"], cells: Int32Array, rate: (n: number) => number): CellFlow => ({
      name,
      kind,
      cells,
      rates: new Float64Array(cells.length).map((_, n) => rate(n) * scales.rate),
    });
    return [
      ...terms.map(({ name, kind, cells, rates, exchange }) =>
        flow(name, kind, cells, (n) =>
          exchange
            ? rates[n] + exchange.conductances[n] * (exchange.potentials[n] - reference - pressure[cells[n]])
            : rates[n],
        ),
      ),
      ...wells.map(({ name, cells, conductances }, well) =>
        flow(name, "well", Int32Array.from(cells), (n) => conductances[n] * (wellPressures[well] - pressure[cells[n]])),
      ),
      ...(release ? [flow("storage", "storage", conducting, (n) => release[conducting[n]])] : []),
    ];
  }
}
