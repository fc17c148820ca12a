// Continuous pressures, whose energy is an upper bound: trilinear ones, with bubbles and singular functions where they pay.
import { TAKEN } from "../../kernels/binary.generated.ts";
import type { Workspace } from "../../kernels/workspace.ts";
import { forEachFace } from "../../mesh/boundary.ts";
import { AXES, type Axis, cellCount, extent, otherAxes, perAxis } from "../../model/grid.ts";
import { SIDES } from "../../model/sides.ts";
import type { Preconditioner } from "../../solve/operator.ts";
import { DEFAULT_SOLVER } from "../../solve/solver.ts";
import { limitPressures } from "../galerkin/limit.ts";
import { type GalerkinParts, galerkinParts } from "../galerkin/scheme.ts";
import type { Conditions, Load } from "../scheme.ts";
import { type Descent, EnrichedBound, GROUP_COST, type Group } from "./bound.ts";
import { acrossEdge, type Cells, edgeExponent, exponentsNear, SINGULAR_BELOW } from "./cells.ts";
import { type Batch, batchesOf, forbidder, GAINS, rate, ratingOf, take } from "./ratings.ts";
import { type Layout, Unknowns } from "./unknowns.ts";

/** The flows that one set of unknowns serves. */
export interface Flows {
  readonly conditions: Conditions;
  readonly axes: readonly Axis[];
  readonly loads: readonly Load[];
  /** How many EXPONENTS each singular edge gets. */
  readonly exponents: number;
}

/** Half of an edge at a node: its axis, and the corners at which its four cells have the node, in turn. */
export interface HalfEdge {
  readonly axis: Axis;
  readonly corners: readonly number[];
}

export function halfEdge(axis: Axis, high: number): HalfEdge {
  const [u, v] = otherAxes(axis).map((other) => 1 << other);
  return { axis, corners: [0, u, u + v, v].map((corner) => corner + (high << axis)) };
}

export function exponentAt({ cells, cellsAt }: Unknowns, node: number, { axis, corners }: HalfEdge): number {
  return edgeExponent(
    acrossEdge(cells, cellsAt[8 * node + corners[0]], axis),
    acrossEdge(cells, cellsAt[8 * node + corners[1]], axis),
    acrossEdge(cells, cellsAt[8 * node + corners[2]], axis),
    acrossEdge(cells, cellsAt[8 * node + corners[3]], axis),
  );
}

/** For each of the EXPONENTS, the singular kinds on half an edge. */
export function singularKinds({ kinds }: Unknowns, { axis, corners }: HalfEdge): number[][] {
  const found: number[][] = [];
  for (const [kind, { shape, direction }] of kinds.entries()) {
    if (shape.tip?.axis !== axis || (direction & (1 << axis)) !== corners[0]) continue;
    found[shape.exponent as number] ??= [];
    found[shape.exponent as number].push(kind);
  }
  return found;
}

function layoutOf(space: Workspace, cells: Cells, { nodes: own, constrained }: GalerkinParts): Layout {
  const { grid } = cells.model;
  const nodes = space.i32(8 * cellCount(grid));
  const masters = new Int32Array(own.count).map((_, slot) => slot);
  for (const ghost of own.ghosts.keys()) masters[ghost] = constrained.masterOf(ghost);
  own.forEachCell((cell, slots) => {
    for (let corner = 0; corner < 8; corner++) nodes[8 * cell + corner] = masters[slots[corner % own.corners]];
  });
  const wraps = space.u8(cellCount(grid));
  for (const axis of AXES.filter((along) => own.periodic[along])) {
    forEachFace(grid, 2 * axis + 1, ({ cell }) => {
      wraps[cell] |= 1 << axis;
    });
  }
  return { nodeCount: own.count, nodes, weights: cells.conductances, wraps };
}

export class EnrichedPressure extends EnrichedBound {
  protected readonly sense = -1;
  private readonly trilinear: GalerkinParts;
  private readonly coarse: Preconditioner;
  private readonly corners: Batch[];
  private readonly edges: readonly { edge: HalfEdge; kinds: number[][] }[];

  constructor(
    space: Workspace,
    cells: Cells,
    private readonly flows: Flows,
  ) {
    const { model, flat } = cells;
    const { sides } = flows.conditions;
    const periodic = perAxis((axis) => (axis === flat ? flat !== 2 : flows.conditions.periodic[axis]));
    const trilinear = galerkinParts(space, model, { sides, periodic }, flat === 2 ? 2 : 3);
    super(space, new Unknowns(space, cells, "pressure", layoutOf(space, cells, trilinear)), flows.axes, 1);
    this.trilinear = trilinear;
    this.coarse = trilinear.discretization.precondition(DEFAULT_SOLVER);
    this.corners = batchesOf(space, this.unknowns, "corner");
    const edges =
      flat === undefined ? SIDES.map((side) => halfEdge((side >> 1) as Axis, side & 1)) : [halfEdge(flat, 0)];
    this.edges = edges.map((edge) => ({ edge, kinds: singularKinds(this.unknowns, edge) }));
    const forbid = forbidder(this.unknowns, [...this.bubbles, ...this.corners]);
    for (const side of SIDES) if (sides[side]) forEachFace(model.grid, side, ({ cell }) => forbid(cell, side));
    for (const [n, load] of flows.loads.entries()) {
      trilinear.constrained.expanded({ load }, (values) => this.fields[n].values.set(values));
      this.fields[n].drop.set(load.drop);
    }
  }

  /** A matrix that is no less than the effective tensor times the volume. */
  bound(): number[][] {
    const size = extent(this.unknowns.cells.model.grid);
    const errors = this.fields.map(({ values }, n) => limitPressures(values, size[this.axes[n]]));
    return this.unknowns
      .safeEnergies(this.fields)
      .map((row, n) => row.map((value, m) => (m === n ? value * (1 + errors[n]) : value)));
  }

  protected descent(scratch: Workspace, inverse: Float64Array): Descent {
    const { size, halo } = this.trilinear.problem;
    const [coarseR, coarseZ] = [scratch.f64(size, halo), scratch.f64(size, halo)];
    const fixed = scratch.copyI32([...this.trilinear.constrained.fixed.keys()]);
    const clearFixed = (values: Float64Array): number => scratch.run("clearEntries", fixed.length, values, fixed);
    return (r, z) => {
      clearFixed(r);
      scratch.run("scaleByInverse", z.length, z, inverse, r);
      this.directions.apply(r, z);
      coarseR.set(r.subarray(0, size));
      this.coarse(coarseR, coarseZ);
      scratch.run("combine", size, z, 1, z, 1, coarseZ, z);
      clearFixed(z);
    };
  }

  protected residual(field: number, r: Float64Array): number {
    const energy = this.unknowns.apply(this.fields[field], r);
    this.space.run("combine", r.length, r, -1, r, 0, r, r);
    return energy;
  }

  protected settle(): void {}

  /** A node's group frees cells that touch only there or along its edges. It gains the more, the more singular they are. */
  protected async rateGroups(): Promise<void> {
    await rate(this.space, this.unknowns, this.corners, this.fields, this.energies);
    for (let node = 0; node < this.groups.length; node++) {
      if (this.groups[node] === TAKEN) continue;
      let exponent = 1;
      for (const { edge } of this.edges) exponent = Math.min(exponent, exponentAt(this.unknowns, node, edge));
      const rated = this.corners[0] ? this.corners : this.bubbles;
      let gain = 0;
      for (const { kinds, ratings } of rated) {
        for (let place = 0; place < kinds.length; place++) gain += GAINS[ratings[node * kinds.length + place]];
      }
      // A plane has no functions of corners, and so few singular nodes that it takes them all at once.
      if (rated === this.bubbles) this.groups[node] = exponent < SINGULAR_BELOW ? Math.max(1, ratingOf(gain)) : 0;
      else this.groups[node] = ratingOf(gain / Math.max(0.01, exponent) / GROUP_COST);
    }
  }

  protected takeGroup(node: number, visit: (kind: number) => void): void {
    take(this.corners, node, 0, visit);
    for (const { edge, kinds } of this.edges) {
      const exponent = exponentAt(this.unknowns, node, edge);
      if (exponent >= SINGULAR_BELOW) continue;
      for (const index of exponentsNear(exponent, this.flows.exponents)) for (const kind of kinds[index]) visit(kind);
    }
  }

  protected invertGroup({ index: node, unknowns }: Group): void {
    const among = this.trilinear.constrained.fixed.has(node) ? unknowns : [node, ...unknowns];
    const cells = new Set(this.unknowns.cellsAt.subarray(8 * node, 8 * node + 8));
    this.directions.addInverse(among, this.unknowns.block(among, cells), among.length);
  }
}
