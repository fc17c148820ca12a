// What the enriched pressures and fluxes share: fields that grow with their unknowns, and a loose solve.
import { TAKEN } from "../../kernels/binary.generated.ts";
import type { Workspace } from "../../kernels/workspace.ts";
import type { Axis } from "../../model/grid.ts";
import { Directions } from "./directions.ts";
import { type Batch, batchesOf, gainsByRating, rate, ratingFor, take } from "./ratings.ts";
import type { EnrichedField, Unknowns } from "./unknowns.ts";

/** A solve ends when so many steps together have gained little. */
const WINDOW = 5;
const MOST_STEPS = 400;
/** A group of singular functions costs about as much as so many bubbles. */
export const GROUP_COST = 8;

/** Sets z from the residual r, which it may change by a part that no step can lower. */
export type Descent = (r: Float64Array, z: Float64Array, field: number) => Promise<void> | void;

/** The unknowns that one group has just been given. */
export interface Group {
  readonly index: number;
  readonly unknowns: number[];
}

export interface Progress {
  readonly iterations: number;
  /** The preconditioned norm of the residual, over that at the start. */
  readonly residual: number;
}

/** The fields of one bound, for the flows along some axes. */
export abstract class EnrichedBound {
  protected readonly fields: EnrichedField[];
  /** Of each field, as its last solve left it. */
  protected readonly energies: number[];
  protected readonly bubbles: Batch[];
  protected readonly directions: Directions;
  /** The ratings of the groups of singular functions, the same number at each node. */
  protected readonly groups: Uint8Array;
  private holder: Workspace;
  private gains: Float64Array = new Float64Array(0);

  constructor(
    protected readonly space: Workspace,
    readonly unknowns: Unknowns,
    readonly axes: readonly Axis[],
    private readonly groupsPerNode: number,
  ) {
    this.holder = space.child();
    this.fields = axes.map(() => ({ values: this.holder.f64(unknowns.size), drop: space.f64(3) }));
    this.energies = axes.map(() => 0);
    this.bubbles = batchesOf(space, unknowns, "bubble");
    this.directions = new Directions(space);
    this.groups = new Uint8Array(groupsPerNode * unknowns.layout.nodeCount);
  }

  /** The preconditioner, given 1 over the diagonal. */
  protected abstract descent(scratch: Workspace, inverse: Float64Array): Descent;
  /** Sets r to minus half the gradient of what is minimized. Returns the size of the bound that the field stands for. */
  protected abstract residual(field: number, r: Float64Array): number;
  /** Whether a step's gain raises that size, as for a lower bound, or lowers it. */
  protected abstract readonly sense: 1 | -1;
  /** Called after each field's steps. */
  protected abstract settle(field: number, scratch: Workspace): Promise<void> | void;
  protected abstract rateGroups(): Promise<void> | void;
  /** Visits the kinds of a group, which is then taken. */
  protected abstract takeGroup(index: number, visit: (kind: number) => void): void;
  protected abstract invertGroup(group: Group): void;

  /** Takes conjugate gradient steps on each field, until they gain less than the share `settled` of its energy each. */
  solve(settled: number): Promise<Progress[]> {
    return this.space.scope(async (scratch) => {
      const inverse = this.unknowns.inverseDiagonal(scratch);
      for (const unknown of this.directions.covered) inverse[unknown] = 0;
      const descent = this.descent(scratch, inverse);
      const reports: Progress[] = [];
      for (const field of this.fields.keys()) {
        reports.push(await scratch.scope((own) => this.descend(own, field, descent, settled)));
        await scratch.scope((own) => this.settle(field, own));
      }
      return reports;
    });
  }

  /** Rates all absent unknowns. Returns the share of the energy that they would gain, each on its own. */
  async rate(): Promise<number> {
    await rate(this.space, this.unknowns, this.bubbles, this.fields, this.energies);
    await this.rateGroups();
    this.gains = gainsByRating(this.bubbles, this.groups, GROUP_COST);
    return this.gains.reduce((sum, gain) => sum + gain, 0);
  }

  /** Adds the best rated unknowns, enough for this gain. */
  enrich(gain: number): void {
    this.addRated(ratingFor(this.gains, gain));
  }

  protected addRated(least: number, visitAdded?: (node: number, kind: number, unknown: number) => void): void {
    const { unknowns, groups, groupsPerNode } = this;
    const [nodes, kinds]: number[][] = [[], []];
    const added: Group[] = [];
    let node = 0;
    const list = (kind: number): number => {
      visitAdded?.(node, kind, unknowns.size + nodes.length);
      kinds.push(kind);
      return unknowns.size + nodes.push(node) - 1;
    };
    for (; node < unknowns.layout.nodeCount; node++) {
      take(this.bubbles, node, least, list);
      for (let index = node * groupsPerNode; index < (node + 1) * groupsPerNode; index++) {
        if (groups[index] < least || groups[index] === TAKEN) continue;
        groups[index] = TAKEN;
        const own: number[] = [];
        this.takeGroup(index, (kind) => own.push(list(kind)));
        added.push({ index, unknowns: own });
      }
    }
    unknowns.add(nodes, kinds);
    const old = this.holder;
    this.holder = this.space.child();
    for (const field of this.fields) {
      const values = this.holder.f64(unknowns.size);
      values.set(field.values);
      field.values = values;
    }
    old.free();
    for (const group of added) this.invertGroup(group);
  }

  private async descend(scratch: Workspace, field: number, descent: Descent, settled: number): Promise<Progress> {
    const { size } = this.unknowns;
    const [r, z, p, q] = [0, 1, 2, 3].map(() => scratch.f64(size));
    const direction = { values: p, drop: scratch.f64(3) };
    let energy = this.residual(field, r);
    const [gains, slopes]: number[][] = [[], []];
    for (let curvature = Infinity; gains.length < MOST_STEPS; ) {
      await descent(r, z, field);
      const slope = scratch.run("combine", size, p, 1, z, -scratch.run("dot", size, z, q) / curvature, p, r);
      curvature = this.unknowns.apply(direction, q);
      // Round-off may leave no direction that lowers the energy.
      if (!(slope > 0 && curvature > 1e-10 * slope && curvature < Infinity)) break;
      scratch.run("advance", size, this.fields[field].values, r, slope / curvature, p, q);
      slopes.push(slope);
      gains.push((slope / curvature) * slope);
      energy += this.sense * gains[gains.length - 1];
      const recent = gains.slice(-WINDOW).reduce((sum, gain) => sum + gain);
      // Subtracting the gains loses the digits by which the energy has fallen.
      if (this.sense < 0 && recent > 1e4 * energy) energy = this.residual(field, r);
      if (gains.length >= WINDOW && recent <= WINDOW * settled * energy) break;
      await scratch.task.breathe();
    }
    this.energies[field] = energy;
    return { iterations: gains.length, residual: Math.sqrt(slopes[slopes.length - 1] / slopes[0]) || 0 };
  }
}
