// How far a coarse network's flows between wells and sides are from the fine ones, with the gradient. Every such rate is
// a sum of w × drop × drop over the conductances w, so its slope by one of them is the product of its two drops.

import type { Workspace } from "../../src/kernels/workspace.ts";
import type { Axis, Triple } from "../../src/model/grid.ts";
import type { Model } from "../../src/model/model.ts";
import { Circuit, type Drive, pressureOf, type Terminal } from "../../src/solve/circuit.ts";
import type { Objective } from "../../src/solve/lbfgs.ts";
import type { Network } from "../../src/solve/network.ts";
import { sealedNetwork } from "../../src/solve/network-of.ts";
import { exchangesOf, pairMisfit, ratesOf } from "./exchanges.ts";

/** The number of the unknown of a conductance that has none. */
export const FIXED = -1;

/** Each face is two resistances in series. An unknown x divides a resistance by exp(x). */
export interface FitFaces {
  readonly shape: Triple<number>;
  readonly first: Int32Array;
  readonly second: Int32Array;
  readonly near: Float64Array;
  readonly far: Float64Array;
  readonly nearUnknown: Int32Array;
  readonly farUnknown: Int32Array;
}

/** An unknown x multiplies a conductance by exp(x). */
export interface FitTerminal extends Terminal {
  readonly unknowns: ArrayLike<number>;
}

/** A coarse network whose conductances follow from unknowns, each the logarithm of a factor on its first value. */
export interface FitRock {
  readonly faces: FitFaces;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** For each unknown, the axis along which it conducts. */
  readonly axes: Uint8Array;
  /** The model where all unknowns are 0. It gives the conductances to the sides. */
  readonly model: Model;
  /** The unknown that those conductances follow, or FIXED. */
  sideUnknown(axis: Axis, block: number): number;
}

/** A set of terminals, and what the fine model does between them. */
export interface Experiment {
  readonly terminals: readonly FitTerminal[];
  /** See `exchangesOf`. */
  readonly exchanges: readonly Float64Array[];
  /** Of its misfit. The default is 1. */
  readonly weight?: number;
  /** A further flow, with the fine rate into the rock at each terminal. */
  readonly own?: { readonly drive: Drive; readonly rates: readonly number[] };
}

/** The gradient needs the drops, which settle only half as fast as the energy. */
const SETTLING = 1e-10;
/** A terminal's rate is matched to a share of itself, or of this share of the largest. */
const SMALL_RATE = 0.01;

/** Two terminals, with the fine rate between them. */
export function between(inlet: FitTerminal, outlet: FitTerminal, rate: number): Experiment {
  return { terminals: [inlet, outlet], exchanges: [Float64Array.of(0, rate), Float64Array.of(rate, 0)] };
}

const growth = (x: Float64Array, unknown: number): number => (unknown === FIXED ? 1 : Math.exp(x[unknown]));

export function faceWeights({ near, far, nearUnknown, farUnknown }: FitFaces, x: Float64Array): Float64Array {
  return near.map((part, face) => 1 / (part / growth(x, nearUnknown[face]) + far[face] / growth(x, farUnknown[face])));
}

/** The share of each face's resistance that lies in its near half. */
export function nearShares({ near, nearUnknown }: FitFaces, x: Float64Array, weights: Float64Array): Float64Array {
  return weights.map((weight, face) => weight && (weight * near[face]) / growth(x, nearUnknown[face]));
}

export function terminalAt({ cells, conductances, unknowns }: FitTerminal, x: Float64Array): Terminal {
  return { cells, conductances: Float64Array.from(conductances, (value, n) => value * growth(x, unknowns[n])) };
}

/** A coarse flow, or a sum of such flows. */
interface State extends Drive {
  readonly pressure: Float64Array;
}

function combine(states: readonly State[], shares: ArrayLike<number>): State {
  const pressure = new Float64Array(states[0].pressure.length);
  for (const [n, state] of states.entries()) {
    for (let cell = 0; shares[n] !== 0 && cell < pressure.length; cell++)
      pressure[cell] += shares[n] * state.pressure[cell];
  }
  return { pressure, pressures: Array.from(shares) };
}

/** One experiment on the coarse network. It keeps its last pressures, from which the next solves start. */
class Trial {
  private guesses: Float64Array[] = [];

  constructor(private readonly experiment: Experiment) {}

  /** Each terminal at 1 with the others at 0, and then the experiment's own flow. */
  private async solve(space: Workspace, network: Network, terminals: readonly Terminal[]): Promise<State[]> {
    const { own } = this.experiment;
    const units = terminals.map((_, a): Drive => ({ pressures: terminals.map((_, b) => Number(a === b)) }));
    const circuit = new Circuit(space, network, terminals);
    const states: State[] = [];
    for (const [n, drive] of (own ? [...units, own.drive] : units).entries()) {
      // With two terminals, the second flow is the first one reversed.
      const pressure =
        n === 1 && units.length === 2
          ? states[0].pressure.map((p) => 1 - p)
          : (await circuit.solve(drive, { settling: SETTLING, guess: this.guesses[n] })).pressure.slice();
      states.push({ ...drive, pressure });
    }
    this.guesses = states.map(({ pressure }) => pressure);
    return states;
  }

  /** Returns the misfit. Its slope by a conductance is the sum, over the flows u and v that `visit` gets, of their drops' product. */
  async run(
    space: Workspace,
    network: Network,
    terminals: readonly Terminal[],
    visit: (u: State, v: State) => void,
  ): Promise<number> {
    const { exchanges, own } = this.experiment;
    const states = await this.solve(space, network, terminals);
    const units = states.slice(0, terminals.length);
    const coarse = exchangesOf(units.map((state) => ratesOf(terminals, state, state.pressure)));
    const { value, slopes } = pairMisfit(coarse, exchanges);
    for (const [a, state] of units.entries()) visit(state, combine(units, slopes[a]));
    if (!own) return value;

    const flow = states[terminals.length];
    const least = SMALL_RATE * own.rates.reduce((most, rate) => Math.max(most, Math.abs(rate)), 0);
    const scales = own.rates.map((rate) => Math.max(least, Math.abs(rate)) * Math.sqrt(terminals.length) || Infinity);
    const misses = ratesOf(terminals, flow, flow.pressure).map((rate, a) => (rate - own.rates[a]) / scales[a]);
    visit(
      flow,
      combine(
        units,
        misses.map((miss, a) => (2 * miss) / scales[a]),
      ),
    );
    return misses.reduce((sum, miss) => sum + miss * miss, value);
  }
}

/** The sum of the experiments' misfits, as a function of the unknowns. */
export function misfitOf(space: Workspace, faces: FitFaces, experiments: readonly Experiment[]): Objective {
  const { first, second, nearUnknown, farUnknown } = faces;
  const trials = experiments.map((experiment) => new Trial(experiment));
  return (x, gradient) =>
    space.scope(async (scratch) => {
      const add = (unknown: number, slope: number): void => {
        if (unknown !== FIXED) gradient[unknown] += slope;
      };
      const weight = faceWeights(faces, x);
      const network = sealedNetwork(scratch, { first, second, weight }, faces.shape);
      const byFace = new Float64Array(weight.length);
      let misfit = 0;
      for (const [n, trial] of trials.entries()) {
        const { terminals: given, weight: share = 1 } = experiments[n];
        const terminals = given.map((terminal) => terminalAt(terminal, x));
        const visit = (u: State, v: State): void => {
          const [p, q] = [u.pressure, v.pressure];
          for (let face = 0; face < byFace.length; face++) {
            byFace[face] += share * (p[first[face]] - p[second[face]]) * (q[first[face]] - q[second[face]]);
          }
          for (const [a, { cells, conductances }] of terminals.entries()) {
            for (let c = 0; c < cells.length; c++) {
              const drops = (p[cells[c]] - pressureOf(u, a, c)) * (q[cells[c]] - pressureOf(v, a, c));
              add(given[a].unknowns[c], share * conductances[c] * drops);
            }
          }
        };
        misfit += share * (await scratch.scope((inner) => trial.run(inner, network, terminals, visit)));
      }
      nearShares(faces, x, weight).forEach((share, face) => {
        add(nearUnknown[face], weight[face] * byFace[face] * share);
        add(farUnknown[face], weight[face] * byFace[face] * (1 - share));
      });
      return misfit;
    });
}
