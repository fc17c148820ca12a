// Conservative fluxes on a tree, for a lower bound. Conjugate gradients run around the tree's multigrid, and a two-point
// solve stands in for that of the base grid.
import type { Workspace } from "../../kernels/workspace.ts";
import { type Axis, cellCount } from "../../model/grid.ts";
import { CompensatedSum } from "../../model/sum.ts";
import { conjugateGradient } from "../../solve/conjugate-gradient.ts";
import { residualRule } from "../../solve/convergence.ts";
import { networkOperator } from "../../solve/network.ts";
import { networkOf } from "../../solve/network-of.ts";
import { networkCycle } from "../../solve/solver.ts";
import type { Progress } from "../enriched/bound.ts";
import type { BaseFaces } from "../enriched/faces.ts";
import type { FluxIntegrals } from "../mixed/flux-energy.ts";
import { interpolateInside, type Rock, TreeMultigrid } from "./multigrid.ts";
import type { Block, Tree } from "./tree.ts";

const MOST_STEPS = 60;
/** The inverse of a tensor is right to this share, unless it is nearly singular. */
const MASS_ERROR = 1e-8;

export class TreeFlux {
  /** For the flow along each axis, the rate through each face. Only those of the leaves count. */
  readonly rates: Float64Array[];
  masses: readonly Float64Array[] = [];

  constructor(
    private readonly tree: Tree,
    private readonly base: BaseFaces,
    private readonly rock: Rock,
    private readonly axes: readonly Axis[],
  ) {
    this.rates = axes.map(() => new Float64Array(tree.faceCount));
  }

  /** Carries the fluxes over to the sons of leaves that have just been refined, unchanged. */
  extend(refined: readonly Block[]): void {
    for (const [field, old] of this.rates.entries()) {
      const rates = new Float64Array(this.tree.faceCount);
      rates.set(old);
      for (const block of refined) {
        for (const { id, sons = [] } of block.faces) for (const son of sons) rates[son.id] = rates[id] / sons.length;
        interpolateInside(block, rates);
      }
      this.rates[field] = rates;
    }
  }

  /** Improves each flux until a step gains less than the share `settled`. A residual is the root of that share. */
  async solve(space: Workspace, settled: number): Promise<Progress[]> {
    const multigrid = new TreeMultigrid(this.tree, this.rock);
    this.masses = multigrid.masses;
    const leaves = this.tree.leaves();
    const solveBase = this.baseSolver(space);
    const reports: Progress[] = [];
    for (const [field, rates] of this.rates.entries()) {
      let [direction, curvature, steps]: [Float64Array, number, number] = [rates.map(() => 0), Infinity, 0];
      let gained = 0;
      for (let calm = 0; calm < 2 && steps < MOST_STEPS; steps++) {
        const forces = this.forces(leaves, rates, this.axes[field]);
        const next = await multigrid.cycle(forces, (base) => solveBase(forces, base));
        const share = this.product(leaves, next, direction) / curvature;
        direction = next.map((rate, face) => rate - share * direction[face]);
        curvature = this.product(leaves, direction, direction);
        const slope = this.total(leaves, direction, this.axes[field]) - this.product(leaves, direction, rates);
        if (!(curvature > 0 && curvature < Infinity)) break;
        for (let face = 0; face < rates.length; face++) rates[face] += (slope / curvature) * direction[face];
        gained = ((slope / curvature) * slope) / this.total(leaves, rates, this.axes[field]);
        calm = gained > settled ? 0 : calm + 1;
        await space.task.breathe();
      }
      reports.push({ iterations: steps, residual: Math.sqrt(gained) || 0 });
    }
    return reports;
  }

  /**
   * The fluxes balance only to round-off. Draining what is left would add at most twice its sum to any rate, so the
   * energies are raised by what that could cost them and the totals.
   */
  integrals(): FluxIntegrals {
    const leaves = this.tree.leaves();
    const totals = this.rates.map((rates) => [0, 1, 2].map((axis) => this.total(leaves, rates, axis as Axis)));
    const resistance = leaves.reduce(
      (sum, { id }) => this.masses[id].reduce((all, entry) => all + Math.abs(entry), sum),
      0,
    );
    const energies = this.rates.map((rates, n) =>
      this.rates.map((other) => {
        const energy = this.product(leaves, rates, other);
        if (other !== rates || energy === 0) return energy;
        let [left, length] = [0, 0];
        for (const { faces, size } of leaves) {
          const own = faces.map(({ id }, side) => (side & 1 ? -rates[id] : rates[id]));
          left += Math.abs(own.reduce((sum, rate) => sum + rate)) + 4 * Number.EPSILON * Math.max(...own.map(Math.abs));
          length += size[this.axes[n]];
        }
        const kept = 1 - (2 * left * length) / Math.abs(totals[n][this.axes[n]]);
        const raised = ((Math.sqrt(energy) + 2 * left * Math.sqrt(resistance)) / Math.max(0, kept)) ** 2;
        return energy + this.rates.length * (raised * (1 + MASS_ERROR) - energy);
      }),
    );
    return { totals, energies };
  }

  /** The integral over some leaves of a flux's velocity along an axis. */
  total(leaves: readonly Block[], rates: Float64Array, axis: Axis): number {
    const n = this.tree.axes.indexOf(axis);
    const sum = new CompensatedSum();
    for (const { faces, size } of n < 0 ? [] : leaves)
      sum.add((size[axis] * (rates[faces[2 * n].id] + rates[faces[2 * n + 1].id])) / 2);
    return sum.value;
  }

  /** The integral over some leaves of u · K⁻¹ v. */
  product(leaves: readonly Block[], u: Float64Array, v: Float64Array): number {
    let sum = 0;
    for (const { id, faces } of leaves) {
      const mass = this.masses[id];
      for (let i = 0; i < faces.length; i++) {
        for (let j = 0; j < faces.length; j++) sum += mass[i * faces.length + j] * u[faces[i].id] * v[faces[j].id];
      }
    }
    return sum;
  }

  /** On each side of each leaf, what a unit gradient pushes with, less the drag of the rates. */
  private forces(leaves: readonly Block[], rates: Float64Array, axis: Axis): Float64Array {
    const sides = 2 * this.tree.axes.length;
    const forces = new Float64Array(sides * this.tree.blockCount);
    for (const { id, faces, size } of leaves) {
      for (let i = 0; i < sides; i++) {
        let force = this.tree.axes[i >> 1] === axis ? size[axis] / 2 : 0;
        for (let j = 0; j < sides; j++) force -= this.masses[id][i * sides + j] * rates[faces[j].id];
        forces[id * sides + i] = force;
      }
    }
    return forces;
  }

  private baseSolver(space: Workspace): (forces: Float64Array, rates: Float64Array) => Promise<void> {
    const { base, tree } = this;
    const sides = 2 * tree.axes.length;
    const onFaces = (sums: Float64Array, value: (block: number, side: number) => number): Float64Array => {
      sums.fill(0);
      for (const { id, faces } of tree.levels[0])
        for (let side = 0; side < sides; side++) sums[faces[side].id] += value(id, side);
      return sums;
    };
    const weight = onFaces(space.f64(base.first.length), (id, side) => this.masses[id][side * sides + side]);
    for (let face = 0; face < weight.length; face++) weight[face] = base.isOpen(face) ? 1 / weight[face] : 0;
    const network = networkOf(
      space,
      { first: base.first, second: base.second, weight },
      space.f64(cellCount(tree.grid), 1),
      tree.grid.cells,
    );
    const [operator, cycle] = [networkOperator(space, network), networkCycle(space, network)];
    const [surplus, pressure] = [0, 1].map(() => space.f64(operator.size, operator.halo));
    const [falls, own] = [0, 1].map(() => space.f64(weight.length));
    return async (forces, rates) => {
      onFaces(falls, (id, side) => forces[id * sides + side]);
      space.run("scaleByInverse", own.length, own, weight, falls);
      const options = { rule: residualRule(1e-10), lenient: true, maxIterations: 60 };
      await conjugateGradient(space, operator, cycle, base.surplus(own, surplus), pressure.fill(0), options);
      base.addFalls(pressure, falls);
      space.run("scaleByInverse", own.length, own, weight, falls);
      base.balance(own, weight, surplus);
      rates.set(own);
    };
  }
}
