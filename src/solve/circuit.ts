// Flows through one network of conductances, between terminals that are held at given pressures.
import type { Workspace } from "../kernels/workspace.ts";
import { conjugateGradient } from "./conjugate-gradient.ts";
import { energyRule, notConverged } from "./convergence.ts";
import { type Network, networkOperator } from "./network.ts";
import type { Operator, Preconditioner } from "./operator.ts";
import { networkCycle } from "./solver.ts";

/** A well, or a side: the cells that it is open to, with the conductance to each. */
export interface Terminal {
  readonly cells: ArrayLike<number>;
  readonly conductances: ArrayLike<number>;
}

export interface Drive {
  /** For each terminal, one pressure, or one for each of its cells. */
  readonly pressures: readonly (number | ArrayLike<number>)[];
  /** For each cell, the rate into it. It must add up to zero over a region that touches no terminal. */
  readonly source?: Float64Array;
}

export interface CircuitSolve {
  /** The solve ends when a step changes the dissipation by less than this share. */
  readonly settling: number;
  /** Names the solve in progress reports and errors. */
  readonly stage?: string;
  readonly guess?: Float64Array;
}

export interface CircuitFlow {
  /** In kernel memory. The next solve overwrites it. */
  readonly pressure: Float64Array;
  /** The dissipation, that at the terminals included. Between pressures of 1 and 0 it is the flow rate. */
  readonly energy: number;
}

export function pressureOf({ pressures }: Drive, terminal: number, contact: number): number {
  const given = pressures[terminal];
  return typeof given === "number" ? given : given[contact];
}

/** A sealed network with terminals attached, and its multigrid hierarchy, which serves any number of flows. */
export class Circuit {
  private readonly operator: Operator;
  private readonly precondition: Preconditioner;
  private readonly load: Float64Array;
  private readonly pressure: Float64Array;

  constructor(
    private readonly space: Workspace,
    private readonly sealed: Network,
    private readonly terminals: readonly Terminal[],
  ) {
    const leak = space.f64(sealed.size, 1);
    for (const { cells, conductances } of terminals) {
      for (let n = 0; n < cells.length; n++) leak[cells[n]] += conductances[n];
    }
    const network = { ...sealed, leak };
    this.operator = networkOperator(space, network);
    this.precondition = networkCycle(space, network);
    this.load = space.f64(sealed.size, this.operator.halo);
    this.pressure = space.f64(sealed.size, this.operator.halo);
  }

  /** Throws a ComputationError if the solve does not converge. */
  async solve(drive: Drive, { settling, stage, guess }: CircuitSolve): Promise<CircuitFlow> {
    const { space, load, pressure } = this;
    if (drive.source) load.set(drive.source);
    else load.fill(0);
    for (const [terminal, { cells, conductances }] of this.terminals.entries()) {
      for (let n = 0; n < cells.length; n++) load[cells[n]] += conductances[n] * pressureOf(drive, terminal, n);
    }
    if (guess) pressure.set(guess);
    else pressure.fill(0);
    const rule = energyRule(() => this.dissipation(drive), settling);
    const ended = await conjugateGradient(space, this.operator, this.precondition, load, pressure, { rule, stage });
    if (ended.stalled) throw notConverged({ rule, stage }, ended.history, "it stopped improving");
    return { pressure, energy: this.dissipation(drive) };
  }

  /** A sum of squares, so that the small flow through a barrier loses no digits. */
  private dissipation(drive: Drive): number {
    const { space, pressure } = this;
    const { size, bands, links } = this.sealed;
    let sum = space.run("faceEnergy", links.weight.length, pressure, pressure, links.first, links.second, links.weight);
    for (const { weight, offset } of bands) sum += space.run("bandEnergy", size, pressure, pressure, weight, offset);
    for (const [terminal, { cells, conductances }] of this.terminals.entries()) {
      for (let n = 0; n < cells.length; n++) {
        sum += conductances[n] * (pressure[cells[n]] - pressureOf(drive, terminal, n)) ** 2;
      }
    }
    return sum;
  }
}
