// Multipliers on conductivities and conductances that bring the scenarios' heads and flows to the fine model's.
// Each scenario costs two solves: one for the rise of its heads, and its adjoint for the gradient.
import type { Workspace } from "../../src/kernels/workspace.ts";
import type { Triple } from "../../src/model/grid.ts";
import { conjugateGradient } from "../../src/solve/conjugate-gradient.ts";
import { residualRule } from "../../src/solve/convergence.ts";
import { minimize } from "../../src/solve/lbfgs.ts";
import { networkOperator } from "../../src/solve/network.ts";
import { networkOf } from "../../src/solve/network-of.ts";
import { networkCycle } from "../../src/solve/solver.ts";
import type { Scenario } from "./scenario.ts";

/** Errors are shares of the range of heads, or of a package's flow. One head that is off by this costs as much as a flow. */
const TOLERATED = 0.015;
/** The weight of the mean square of the heads' errors. */
const MEAN_WEIGHT = 5;
/** The weights of a package's flow in one direction, and of its flow in one block, beside that of its net flow. */
const GROSS_WEIGHT = 0.3;
const LOCAL_WEIGHT = 0.02;
/** A package's flow is judged against at least this share of the total. */
const LEAST_SHARE = 0.1;
/** The cost of the mean square of the logarithms, which keeps what no flow decides at its first value. */
const STIFFNESS = 2e-5;
/** No multiplier passes this factor. */
const MOST_FACTOR = 100;
/** Ties regions that nothing else holds, as a share of their conductances. */
const GROUNDING = 1e-10;
const RULE = { ...residualRule(1e-5), confirm: false };
/** The fit solves about so many cells in all. */
const WORK = 5e6;
const EVALUATIONS = [80, 400];

/** The misfit of the flows. Sets its slope by each path's rate. */
function flowMisfit({ tallies, totalFlow }: Scenario, rates: Float64Array, slopes: Float64Array): number {
  let misfit = 0;
  for (const tally of tallies) {
    const scale = Math.max(tally.in, tally.out, LEAST_SHARE * totalFlow) ** 2;
    const local = tally.local?.map((rate) => -rate);
    let [inflow, outflow] = [-tally.in, -tally.out];
    for (const { path, sign, block } of tally.members) {
      const rate = sign * rates[path];
      if (rate > 0) inflow += rate;
      else outflow -= rate;
      if (local) local[block] += rate;
    }
    const locally = local?.reduce((sum, error) => sum + error * error, 0) ?? 0;
    misfit += ((inflow - outflow) ** 2 + GROSS_WEIGHT * (inflow ** 2 + outflow ** 2) + LOCAL_WEIGHT * locally) / scale;
    for (const { path, sign, block } of tally.members) {
      const gross = sign * rates[path] > 0 ? inflow : -outflow;
      slopes[path] +=
        (2 * sign * (inflow - outflow + GROSS_WEIGHT * gross + LOCAL_WEIGHT * (local?.[block] ?? 0))) / scale;
    }
  }
  return misfit;
}

/** The misfit of the heads. Sets its slope by each node's rise. */
function headMisfit({ counts, headRange }: Scenario, rises: Float64Array, slopes: Float64Array): number {
  const number = counts.reduce((sum, count) => sum + count, 0);
  let misfit = 0;
  for (let node = 0; node < counts.length; node++) {
    if (!counts[node]) continue;
    const error = rises[node] / headRange;
    const excess = (error / TOLERATED) ** 2;
    misfit += error * error * (MEAN_WEIGHT / number + excess);
    slopes[node] = (2 * error * (MEAN_WEIGHT / number + 2 * excess)) / headRange;
  }
  return misfit;
}

/** A scenario with its paths in arrays, and the solutions of its last evaluation, from which the next one starts. */
class Problem {
  private readonly from: Int32Array;
  private readonly to: Int32Array;
  private readonly first: Int32Array;
  private readonly second: Int32Array;
  private readonly rate: Float64Array;
  private readonly conductance: Float64Array;
  private readonly share: Float64Array;
  private readonly solutions: Float64Array[];

  /** The multiplier at the index `unit` is always 1. */
  constructor(
    private readonly scenario: Scenario,
    unit: number,
  ) {
    const { paths, counts } = scenario;
    this.from = Int32Array.from(paths, ({ from }) => from);
    this.to = Int32Array.from(paths, ({ to }) => to);
    this.first = Int32Array.from(paths, ({ first }) => (first < 0 ? unit : first));
    this.second = Int32Array.from(paths, ({ second }) => (second < 0 ? unit : second));
    this.rate = Float64Array.from(paths, ({ rate }) => rate);
    this.conductance = Float64Array.from(paths, ({ conductance }) => conductance);
    this.share = Float64Array.from(paths, ({ share }) => share);
    this.solutions = [0, 1].map(() => new Float64Array(counts.length));
  }

  /** Adds to `load` what these amounts bring to each node along the paths. */
  private carry(amounts: Float64Array, load: Float64Array): void {
    const { from, to } = this;
    for (let n = 0; n < amounts.length; n++) {
      if (from[n] >= 0) load[from[n]] -= amounts[n];
      if (to[n] >= 0) load[to[n]] += amounts[n];
    }
  }

  private drop(values: Float64Array, n: number): number {
    return (this.from[n] < 0 ? 0 : values[this.from[n]]) - (this.to[n] < 0 ? 0 : values[this.to[n]]);
  }

  /** Sets each path's weight, its rate before any rise, and the part of its factor that its first multiplier decides. */
  private scale(multipliers: Float64Array, [weight, rates, parts]: readonly Float64Array[], leak: Float64Array): void {
    const { to, first, second, share } = this;
    for (let n = 0; n < to.length; n++) {
      const near = share[n] / multipliers[first[n]];
      const factor = 1 / (near + (1 - share[n]) / multipliers[second[n]]);
      weight[n] = factor * this.conductance[n];
      rates[n] = factor * this.rate[n];
      parts[n] = factor * near;
      if (to[n] >= 0) leak[to[n]] += GROUNDING * weight[n];
    }
  }

  private addGradient(
    [, rates, parts, slopes]: readonly Float64Array[],
    adjoint: Float64Array,
    gradient: Float64Array,
  ): void {
    for (let n = 0; n < rates.length; n++) {
      const byFactor = (slopes[n] - this.drop(adjoint, n)) * rates[n];
      gradient[this.first[n]] += byFactor * parts[n];
      gradient[this.second[n]] += byFactor * (1 - parts[n]);
    }
  }

  /** Returns the misfit, and adds its slopes by the multipliers' logarithms to `gradient`. */
  async evaluate(
    space: Workspace,
    shape: Triple<number>,
    multipliers: Float64Array,
    gradient: Float64Array,
  ): Promise<number> {
    const { scenario, from, to, solutions } = this;
    const nodes = scenario.counts.length;
    const arrays = [0, 1, 2, 3].map(() => space.f64(from.length));
    const [weight, rates, , slopes] = arrays;
    const leak = space.f64(nodes, 1);
    this.scale(multipliers, arrays, leak);
    const network = networkOf(space, { first: from, second: to, weight }, leak, shape);
    const operator = networkOperator(space, network);
    const cycle = networkCycle(space, network);
    const [load, x] = [0, 1].map(() => space.f64(nodes, operator.halo));
    const solve = async (solution: Float64Array): Promise<Float64Array> => {
      x.set(solution);
      await conjugateGradient(space, operator, cycle, load, x, { rule: RULE });
      solution.set(x);
      return solution;
    };

    this.carry(rates, load);
    const rises = await solve(solutions[0]);
    for (let n = 0; n < rates.length; n++) rates[n] += weight[n] * this.drop(rises, n);
    const misfit = flowMisfit(scenario, rates, slopes) + headMisfit(scenario, rises, load.fill(0));
    for (let n = 0; n < rates.length; n++) weight[n] *= -slopes[n];
    this.carry(weight, load);
    this.addGradient(arrays, await solve(solutions[1]), gradient);
    return misfit;
  }
}

/** `count` multipliers on the conductivities and conductances that the scenarios have. */
export async function fitMultipliers(
  space: Workspace,
  scenarios: readonly Scenario[],
  shape: Triple<number>,
  count: number,
): Promise<Float64Array> {
  if (scenarios.length === 0) return new Float64Array(count).fill(1);
  const problems = scenarios.map((scenario) => new Problem(scenario, count));
  const nodes = scenarios[0].counts.length;
  const stiffness = STIFFNESS / nodes;
  const objective = async (logarithms: Float64Array, gradient: Float64Array): Promise<number> => {
    const multipliers = logarithms.map(Math.exp);
    let misfit = 0;
    for (const problem of problems)
      misfit += await space.scope((scratch) => problem.evaluate(scratch, shape, multipliers, gradient));
    misfit /= problems.length;
    for (let n = 0; n < count; n++) {
      misfit += stiffness * logarithms[n] ** 2;
      gradient[n] = gradient[n] / problems.length + 2 * stiffness * logarithms[n];
    }
    gradient[count] = 0;
    return misfit;
  };
  const start = new Float64Array(count + 1);
  const { x } = await minimize(objective, start, {
    evaluations: Math.max(EVALUATIONS[0], Math.min(EVALUATIONS[1], WORK / (problems.length * nodes))),
    lower: start.map(() => -Math.log(MOST_FACTOR)),
    upper: start.map(() => Math.log(MOST_FACTOR)),
    onProgress: (fraction) => space.task.advance("Fitting the coarse simulation", fraction),
  });
  return x.subarray(0, count).map(Math.exp);
}
