// Conservative fluxes, which give a lower bound: Raviart-Thomas ones, with bubbles and singular functions where they
// pay. A solve raises 2 (work of the sides' pressures) - energy, by steps that a two-point solve keeps in balance.
import { TAKEN } from "../../kernels/binary.generated.ts";
import type { Workspace } from "../../kernels/workspace.ts";
import { forEachFace } from "../../mesh/boundary.ts";
import { AXES, type Axis, cellCount, extent, otherAxes, position } from "../../model/grid.ts";
import { axisOf, isHigh, SIDES } from "../../model/sides.ts";
import { CompensatedSum } from "../../model/sum.ts";
import { conjugateGradient } from "../../solve/conjugate-gradient.ts";
import { LinkList, networkOperator } from "../../solve/network.ts";
import { sealedNetwork } from "../../solve/network-of.ts";
import { networkCycle } from "../../solve/solver.ts";
import type { FluxIntegrals } from "../mixed/flux-energy.ts";
import { type Descent, EnrichedBound, GROUP_COST, type Group } from "./bound.ts";
import { acrossEdge, type Cells, exponentsNear, SINGULAR_BELOW } from "./cells.ts";
import { BaseFaces, fluxLayout } from "./faces.ts";
import { exponentAt, type Flows, type HalfEdge, halfEdge, singularKinds } from "./pressure.ts";
import { forbidder, ratingOf } from "./ratings.ts";
import { Unknowns } from "./unknowns.ts";

/** A two-point solve ends when a step gains this share of what all have gained. */
const BALANCED = 1e-4;
const MOST_PASSES = 12;

/** The work of a unit gradient along one axis, as a sum over the unknowns on the sides. */
interface Work {
  readonly unknowns: number[];
  readonly factors: number[];
}

/** Adds to r the falls of the pressures that balance the rates z, and sets z from that r. Returns the energy removed. */
type Projection = (r: Float64Array, z: Float64Array, pressure?: Float64Array) => Promise<number>;

export class EnrichedFlux extends EnrichedBound {
  protected readonly sense = 1;
  private readonly faces: BaseFaces;
  private readonly works: readonly Work[] = AXES.map(() => ({ unknowns: [], factors: [] }));
  /** For each field, the cells' pressures less those of the uniform gradient on the sides: the constraints' multipliers. */
  private readonly pressures: readonly Float64Array[];
  private readonly edges: readonly { edge: HalfEdge; kinds: number[][] }[];
  /** The ways between cells that meet only along an edge, which its singular functions open. */
  private readonly links = new LinkList();
  private solver?: { readonly project: Projection; readonly inverse: Float64Array };

  constructor(
    space: Workspace,
    cells: Cells,
    private readonly flows: Flows,
  ) {
    const layout = fluxLayout(space, cells, flows.conditions.periodic);
    const along = cells.flat === undefined ? AXES : [cells.flat];
    super(space, new Unknowns(space, cells, "flux", layout), flows.axes, along.length);
    this.faces = new BaseFaces(space, cells, layout, flows.conditions);
    this.pressures = flows.axes.map(() => space.f64(cellCount(cells.model.grid)));
    this.edges = along
      .map((axis) => halfEdge(axis, 0))
      .map((edge) => ({ edge, kinds: singularKinds(this.unknowns, edge) }));
    this.closeFaces();
    this.addWork();
  }

  /** The integrals of fluxes that balance exactly, with their energies raised by more than their round-off. */
  integrals(): FluxIntegrals {
    const errors = this.fields.map(() => 0);
    const totals = this.fields.map(({ values }, n) =>
      this.works.map(({ unknowns, factors }, axis) => {
        const total = new CompensatedSum();
        let size = 0;
        for (const [at, unknown] of unknowns.entries()) {
          total.add(factors[at] * values[unknown]);
          size += Math.abs(factors[at] * values[unknown]);
        }
        if (axis === this.axes[n]) errors[n] = (64 * Number.EPSILON * size) / Math.abs(total.value) || 0;
        return total.value;
      }),
    );
    const energies = this.unknowns.safeEnergies(this.fields);
    return {
      totals,
      energies: energies.map((row, n) => row.map((value, m) => (m === n ? value * (1 + errors[n]) ** 2 : value))),
    };
  }

  /** Whether a cell conducts along every axis, as the insides of all but the base shapes need. */
  private isSolid(cell: number): boolean {
    const { conductances, flat } = this.unknowns.cells;
    return cell >= 0 && AXES.every((axis) => axis === flat || conductances[3 * cell + axis] > 0);
  }

  private closeFaces(): void {
    const { grid } = this.unknowns.cells.model;
    const { sides, periodic } = this.flows.conditions;
    const forbid = forbidder(this.unknowns, this.bubbles);
    for (let cell = 0; cell < cellCount(grid); cell++) {
      if (!this.isSolid(cell)) for (const side of SIDES) forbid(cell, side);
    }
    for (const side of SIDES) {
      if (!sides[side] && !periodic[axisOf(side)]) forEachFace(grid, side, ({ cell }) => forbid(cell, side));
    }
  }

  private addWork(): void {
    const { cells, kinds, layout, cellsAt } = this.unknowns;
    const { grid } = cells.model;
    const { sides, periodic } = this.flows.conditions;
    const add = (axis: Axis, unknown: number, factor: number): void => {
      if (factor !== 0) this.works[axis].factors[this.works[axis].unknowns.push(unknown) - 1] = factor;
    };
    for (const side of SIDES) {
      const normal = axisOf(side);
      if (normal === cells.flat || !(sides[side] || (periodic[normal] && isHigh(side)))) continue;
      // Along an axis whose own sides are fixed too, the pressure varies over this side.
      const sloping = otherAxes(normal).filter((axis) => sides[side] && sides[2 * axis]);
      forEachFace(grid, side, ({ cell, centre }) => {
        const face = this.faces.faceOf(cell, side);
        for (const axis of [normal, ...sloping]) add(axis, face, isHigh(side) ? centre[axis] : -centre[axis]);
        for (const batch of sloping.length > 0 ? this.bubbles : []) {
          for (const [place, kind] of batch.kinds.entries()) {
            const { normals, moments } = kinds[kind].shape;
            const at = (face % layout.nodeCount) * batch.kinds.length + place;
            if (normals === 1 << normal && moments?.some(Boolean)) batch.ratings[at] ||= TAKEN - 1;
          }
        }
      });
    }
    // The bubbles that such a pressure works on cannot be rated from the cells alone, so they are there from the start.
    if (SIDES.filter((side) => sides[side]).length <= 2) return;
    this.addRated(TAKEN - 1, (node, kind, unknown) => {
      const { normals, moments = [0, 0, 0] } = kinds[kind].shape;
      const [after, before] = [cellsAt[8 * node], cellsAt[8 * node + normals]];
      const at = position(grid.cells, Math.max(after, before));
      for (const axis of AXES) add(axis, unknown, (after >= 0 ? 1 : -1) * moments[axis] * grid.spacing[axis][at[axis]]);
    });
  }

  private projection(scratch: Workspace, inverse: Float64Array): Projection {
    const { faces, links } = this;
    const { grid } = this.unknowns.cells.model;
    const count = faces.first.length;
    const joined = <T extends Int32Array | Float64Array>(all: T, own: T, more: number[]): T => {
      all.set(own);
      all.set(more, count);
      return all;
    };
    const total = count + links.weight.length;
    const couplings = {
      first: joined<Int32Array>(new Int32Array(total), faces.first, links.first),
      second: joined<Int32Array>(new Int32Array(total), faces.second, links.second),
      weight: joined<Float64Array>(new Float64Array(total), inverse.subarray(0, count), links.weight),
    };
    const network = sealedNetwork(scratch, couplings, grid.cells);
    const [operator, cycle] = [networkOperator(scratch, network), networkCycle(scratch, network)];
    const [surplus, change] = [0, 1].map(() => scratch.f64(operator.size, operator.halo));
    return async (r, z, pressure) => {
      let removed = 0;
      const distance = ({ energyDrop }: { energyDrop: number }): number => {
        if (Number.isNaN(energyDrop)) return Infinity;
        removed += energyDrop;
        return energyDrop / (BALANCED * removed) || 0;
      };
      const options = { rule: { goal: "a balance", confirm: false, distance }, lenient: true, maxIterations: 50 };
      await conjugateGradient(scratch, operator, cycle, faces.surplus(z, surplus), change.fill(0), options);
      faces.addFalls(change, r);
      if (pressure) scratch.run("combine", pressure.length, pressure, 1, pressure, 1, change, change);
      this.precondition(inverse, r, z);
      return removed;
    };
  }

  private precondition(inverse: Float64Array, r: Float64Array, z: Float64Array): void {
    this.space.run("scaleByInverse", z.length, z, inverse, r);
    this.directions.apply(r, z);
  }

  protected descent(scratch: Workspace, inverse: Float64Array): Descent {
    for (let face = 0; face < this.faces.first.length; face++) if (!this.faces.isOpen(face)) inverse[face] = 0;
    const project = this.projection(scratch, inverse);
    this.solver = { project, inverse };
    return async (r, z, field) => {
      this.precondition(inverse, r, z);
      // The imbalance that a pass leaves is a share of what it removed, and must be small beside what remains.
      for (let pass = 0; pass < MOST_PASSES; pass++) {
        if ((await project(r, z, this.pressures[field])) <= 4 * scratch.run("dot", r.length, r, z)) break;
      }
    };
  }

  protected residual(field: number, r: Float64Array): number {
    const { values } = this.fields[field];
    const { unknowns, factors } = this.works[this.axes[field]];
    let bound = -this.unknowns.apply(this.fields[field], r);
    this.space.run("combine", r.length, r, -1, r, 0, r, r);
    for (const [at, unknown] of unknowns.entries()) {
      r[unknown] += factors[at];
      bound += 2 * factors[at] * values[unknown];
    }
    this.faces.addFalls(this.pressures[field], r);
    return bound;
  }

  /** Spreads what the steps have left of the imbalance, and then drains the last of it. */
  protected async settle(field: number, scratch: Workspace): Promise<void> {
    const { project, inverse } = this.solver as NonNullable<EnrichedFlux["solver"]>;
    const { values } = this.fields[field];
    const [r, z] = [scratch.f64(values.length), scratch.f64(values.length)];
    for (let pass = 0, removed = Infinity; pass < MOST_PASSES && removed > 1e-8 * this.energies[field]; pass++) {
      z.set(values);
      removed = await project(r.fill(0), z);
      scratch.run("combine", values.length, values, 1, values, 1, z, z);
    }
    this.faces.balance(values, inverse, scratch.f64(this.pressures[field].length));
  }

  /** The four cells around an edge in turn, starting with one of the two that conduct best. */
  private cellsAround(index: number): { cells: number[]; corners: number[] } {
    const { axis, corners: given } = this.edges[index % this.edges.length].edge;
    const at = (corner: number): number => this.unknowns.cellsAt[8 * Math.floor(index / this.edges.length) + corner];
    const [a, b, c, d] = given.map((corner) => acrossEdge(this.unknowns.cells, at(corner), axis));
    const corners = a / b >= d / c ? [...given] : [...given.slice(1), given[0]];
    return { cells: corners.map(at), corners };
  }

  /** An edge gains about the conductance of its link, times the square of the fall along that. */
  protected rateGroups(): void {
    const { cells } = this.unknowns;
    const size = extent(cells.model.grid);
    for (let index = 0; index < this.groups.length; index++) {
      if (this.groups[index] === TAKEN) continue;
      const { edge } = this.edges[index % this.edges.length];
      const exponent = exponentAt(this.unknowns, Math.floor(index / this.edges.length), edge);
      if (exponent >= SINGULAR_BELOW) continue;
      const { cells: around } = this.cellsAround(index);
      if (!around.every((cell) => this.isSolid(cell))) continue;
      const [a, b, c, d] = around.map((cell) => acrossEdge(cells, cell, edge.axis));
      const [from, to] = [position(cells.model.grid.cells, around[0]), position(cells.model.grid.cells, around[2])];
      const gains = this.pressures.map((pressure, n) => {
        const axis = this.axes[n];
        const wrap = Math.abs(to[axis] - from[axis]) > 1 ? Math.sign(from[axis] - to[axis]) * size[axis] : 0;
        return (pressure[around[0]] - pressure[around[2]] + wrap) ** 2 / this.energies[n];
      });
      const link = Math.sqrt((b + d) / (1 / a + 1 / c));
      this.groups[index] = ratingOf((link * Math.max(...gains)) / 4 / GROUP_COST);
    }
  }

  protected takeGroup(index: number, visit: (kind: number) => void): void {
    const { edge, kinds } = this.edges[index % this.edges.length];
    const exponent = exponentAt(this.unknowns, Math.floor(index / this.edges.length), edge);
    for (const near of exponentsNear(exponent, this.flows.exponents)) for (const kind of kinds[near]) visit(kind);
  }

  /** A unit rate between the two best cells, through the others and with the singular functions that ease it, is a link. */
  protected invertGroup({ index, unknowns }: Group): void {
    const { cells, corners } = this.cellsAround(index);
    const sides = corners.map((corner, n) => {
      const axis = Math.log2(corner ^ corners[(n + 1) % 4]);
      return 2 * axis + ((corner >> axis) & 1);
    });
    const among = [...unknowns, ...sides.map((side, n) => this.faces.faceOf(cells[n], side))];
    const basis = this.directions.addInverse(among, this.unknowns.block(among, cells), unknowns.length);
    const forward = sides.map((side) => (isHigh(side) ? 1 : -1));
    const padded = (rates: number[]): Float64Array => Float64Array.from([...unknowns.map(() => 0), ...rates]);
    const around = basis.next(padded(forward), true);
    if (around) this.directions.add(among, around);
    const path = basis.next(padded([forward[0], forward[1], 0, 0]), false);
    if (!path) return;
    this.directions.add(among, path);
    const rate = forward[0] * path[unknowns.length] - forward[3] * path[unknowns.length + 3];
    this.links.add(cells[0], cells[2], rate * rate);
  }
}
