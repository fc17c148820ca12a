// Continuous pressures on polyhedra. Their energy is a sum over links of a weight, which may be negative, times the
// square of the difference between two nodes.
import type { Workspace } from "../../kernels/workspace.ts";
import type { Triple } from "../../model/grid.ts";
import { conjugateGradient } from "../../solve/conjugate-gradient.ts";
import { energyRule } from "../../solve/convergence.ts";
import { applyLinks, LinkList } from "../../solve/network.ts";
import { networkOf } from "../../solve/network-of.ts";
import { type SolveReport, stopwatch } from "../../solve/operator.ts";
import { networkCycle } from "../../solve/solver.ts";
import type { Vector } from "./cone.ts";

/** The weights are right to this share of themselves and of their neighbours. */
const WEIGHT_ERROR = 1e-11;
const SETTLING = 1e-7;
const MOST_ITERATIONS = 400;

/** What drives one flow. The pressure is the nodes' values, less the position along `gradient` if there is one. */
export interface Drive {
  readonly fixed: ReadonlyMap<number, number>;
  readonly gradient?: Triple<number>;
}

export class PressureLinks {
  /** For each matrix in turn: from its node i to each j below that. */
  readonly links: LinkList = new LinkList();
  /** From the first node of each link to its second, where gradients are to be used. */
  private readonly steps: number[] = [];
  /** Of no negative weight, and near enough to precondition the others. */
  readonly lumped: LinkList = new LinkList();

  constructor(
    private readonly nodes: number,
    private readonly sloped: boolean,
  ) {}

  /** Adds a matrix whose rows sum to 0. Without positions, a gradient does not act on it. */
  add(matrix: Float64Array, nodes: readonly number[], positions?: readonly Vector[]): void {
    const { first, second, weight } = this.links;
    for (let i = 0; i < nodes.length; i++) {
      for (let j = 0; j < i; j++) {
        first.push(nodes[i]);
        second.push(nodes[j]);
        weight.push(-matrix[i * nodes.length + j]);
        for (let axis = 0; this.sloped && axis < 3; axis++)
          this.steps.push(positions ? positions[j][axis] - positions[i][axis] : 0);
      }
    }
  }

  /** Solves flows that fix the same nodes. Returns their energy products, raised by more than their round-off. */
  async solve(
    space: Workspace,
    drives: readonly Drive[],
    stage?: string,
  ): Promise<{ energies: number[][]; reports: SolveReport[]; falls: Float64Array[] }> {
    let clock = stopwatch();
    const { fixed } = drives[0];
    const links = this.links.store(space);
    const held = space.copyI32([...fixed.keys()]);
    const isFixed = new Uint8Array(this.nodes);
    for (const node of held) isFixed[node] = 1;
    const free = (nodes: number[]): Int32Array => Int32Array.from(nodes).map((node) => (isFixed[node] ? -1 : node));
    const lumped = {
      first: free(this.lumped.first),
      second: free(this.lumped.second),
      weight: Float64Array.from(this.lumped.weight),
    };
    const cycle = networkCycle(space, networkOf(space, lumped, space.f64(this.nodes, 1)));
    const apply = (x: Float64Array, y: Float64Array): number => {
      const energy = applyLinks(space, links, x, y.fill(0));
      space.run("clearEntries", held.length, y, held);
      return energy;
    };
    const operator = { size: this.nodes, halo: 3, apply };
    const [falls, reports]: [Float64Array[], SolveReport[]] = [[], []];
    for (const drive of drives) {
      const [x, b] = [space.f64(this.nodes, 3), space.f64(this.nodes, 3)];
      const fallsNow = (): Float64Array => this.falls(x, drive);
      const start = fallsNow();
      for (let link = 0; link < start.length; link++) {
        b[links.first[link]] -= links.weight[link] * start[link];
        b[links.second[link]] += links.weight[link] * start[link];
      }
      space.run("clearEntries", held.length, b, held);
      const setupSeconds = clock();
      clock = stopwatch();
      const rule = energyRule(() => this.product(fallsNow()), SETTLING);
      const options = { rule, stage, lenient: true, maxIterations: MOST_ITERATIONS };
      const { stalled: _, ...ended } = await conjugateGradient(space, operator, cycle, b, x, options);
      reports.push({ ...ended, setupSeconds, solveSeconds: clock() });
      falls.push(fallsNow());
      clock = stopwatch();
    }
    const margin = drives.length * (WEIGHT_ERROR + links.weight.length * Number.EPSILON);
    return { energies: falls.map((u) => falls.map((v) => this.product(u, v, u === v ? margin : 0))), reports, falls };
  }

  /** The fall of the pressure along each link. Differences come first, so a common value costs no digits. */
  private falls(x: Float64Array, { fixed, gradient }: Drive): Float64Array {
    const { first, second } = this.links;
    const values = x.slice();
    for (const [node, value] of fixed) values[node] = value;
    const falls = new Float64Array(first.length);
    for (let link = 0; link < falls.length; link++) {
      falls[link] = values[first[link]] - values[second[link]];
      for (let axis = 0; gradient && axis < 3; axis++) falls[link] += gradient[axis] * this.steps[3 * link + axis];
    }
    return falls;
  }

  private product(u: Float64Array, v: Float64Array = u, margin = 0): number {
    const { weight } = this.links;
    let sum = 0;
    for (let link = 0; link < u.length; link++)
      sum += (weight[link] + margin * Math.abs(weight[link])) * u[link] * v[link];
    return sum;
  }
}
