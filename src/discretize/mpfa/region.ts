// The local problem of Crumpton, Shaw and Ware (1995, section 3.3), in 2-D and 3-D. The box between the cell centres
// around a node holds a lattice of 3×3(×3) points, on whose simplices the pressure is linear. The points that are no
// cell centres follow from the continuity of the flux through each part of a face (their eq. 3.14), and from a balance
// over the box for the node (eq. 3.20) and over its cross-section for each edge.
import { ComputationError } from "../../model/errors.ts";
import { type Axis, describeCell, edges, otherAxes, perAxis, type Triple } from "../../model/grid.ts";
import type { Model } from "../../model/model.ts";
import { cellTensor } from "../../model/tensor.ts";
import { solveDense } from "../../solve/dense.ts";
import type { Octants } from "../octants.ts";
import type { Conditions, Load } from "../scheme.ts";

/** Columns of a linear form: the 27 points, then a constant. */
const CONSTANT = 27;
const WIDTH = 28;

/** The point that lies half a cell from the node, into an octant, along the axes whose bits are set. */
const POINT = Array.from({ length: 8 }, (_, octant) =>
  Array.from({ length: 8 }, (_, bits) =>
    [1, 3, 9].reduce(
      (point, step, axis) => (bits & (1 << axis) ? point + (octant & (1 << axis) ? -step : step) : point),
      13,
    ),
  ),
);

/** The rate out of an octant through its part of a face: a weight for each octant's cell pressure, then a constant. */
export type OutflowVisitor = (octant: number, axis: Axis, weights: Float64Array) => void;

export class Region {
  private readonly all: number;
  private readonly lines: Triple<Float64Array>;
  private readonly equations = new Float64Array(27 * WIDTH);
  private readonly outflows = new Float64Array(24 * WIDTH);
  private readonly system = new Float64Array(19 * 28);
  private readonly weights = new Float64Array(9);
  /** For each point: its place among the unknowns, or -1 - its octant for a cell centre. */
  private readonly unknown = new Int32Array(27);
  private readonly given = new Map<number, number>();

  constructor(
    private readonly model: Model,
    private readonly conditions: Conditions,
    private readonly octants: Octants,
  ) {
    this.all = octants.count - 1;
    this.lines = perAxis((axis) => edges(model.grid, axis, 0));
  }

  /** Solves the problem of one group of octants at the current node. Without a load the constants are 0. */
  solve(node: Triple<number>, group: number, load: Load | undefined, visit: OutflowVisitor): void {
    const { octants, equations, outflows, unknown, given, all, system } = this;
    const members: number[] = [];
    for (let octant = 0; octant <= all; octant++)
      if (octants.cell[octant] >= 0 && octants.group[octant] === group) members.push(octant);
    equations.fill(0);
    outflows.fill(0);
    given.clear();
    const owners = new Map<number, number>();
    for (const octant of members) {
      this.addOctant(node, octant, load);
      unknown[POINT[octant][all]] = -1 - octant;
      for (let bits = 0; bits < all; bits++) owners.set(POINT[octant][bits], octant);
    }
    const points = [...owners.keys()];
    const size = points.length;
    const width = size + 9;
    for (const [n, point] of points.entries()) unknown[point] = n;
    system.fill(0, 0, size * width);
    for (const [point, owner] of owners) {
      const row = unknown[point] * width;
      let used = false;
      for (let other = 0; other < 27 && !given.has(point); other++) {
        const value = equations[point * WIDTH + other];
        if (value === 0) continue;
        used = true;
        if (unknown[other] >= 0) system[row + unknown[other]] = value;
        else system[row + size - 1 - unknown[other]] = -value;
      }
      system[row + size + 8] = used ? -equations[point * WIDTH + CONSTANT] : (given.get(point) ?? 0);
      if (used) continue;
      // A point with no equation lies where nothing conducts, and takes the pressure of its cell.
      system[row + unknown[point]] = 1;
      if (!given.has(point)) system[row + size + owner] = 1;
    }
    if (!solveDense(system, size, width)) {
      const place = describeCell(this.model.grid.cells, octants.cell[group]);
      throw new ComputationError(
        `The multi-point fluxes at a corner of ${place} are not defined by its tensors. Use the scheme mixed.`,
      );
    }
    for (const octant of members) {
      for (let axis = 0; axis < octants.axes; axis++) visit(octant, axis as Axis, this.weightsOf(octant, axis, size));
    }
  }

  /** An outflow in terms of the cell pressures, from the solved system of `size` unknowns. */
  private weightsOf(octant: number, axis: number, size: number): Float64Array {
    const { outflows, unknown, system, weights } = this;
    const width = size + 9;
    weights.fill(0);
    for (let point = 0; point < 27; point++) {
      const value = outflows[(3 * octant + axis) * WIDTH + point];
      if (value === 0) continue;
      if (unknown[point] < 0) weights[-1 - unknown[point]] += value;
      else for (let n = 0; n < 9; n++) weights[n] += value * system[unknown[point] * width + size + n];
    }
    return weights;
  }

  /** The side that an octant's face across `axis` lies on, or -1 for an inner face. */
  sideOf(node: Triple<number>, octant: number, axis: number): number {
    const high = (octant >> axis) & 1;
    return !this.conditions.periodic[axis] && node[axis] === high * this.model.grid.cells[axis] ? 2 * axis + high : -1;
  }

  faceOf(octant: number, axis: Axis): number {
    const [a, b] = otherAxes(axis);
    const { place } = this.octants;
    return place[3 * octant + a] + this.model.grid.cells[a] * place[3 * octant + b];
  }

  private addOctant(node: Triple<number>, octant: number, load: Load | undefined): void {
    const { octants, equations, outflows, all } = this;
    const { axes, count } = octants;
    const cell = octants.cell[octant];
    const points = POINT[octant];
    const k = cellTensor(this.model.permeability, cell);
    const width = perAxis((axis) => this.model.grid.spacing[axis][octants.place[3 * octant + axis]]);
    // Half widths, with the sign of the way from the node into the octant.
    const reach = perAxis((axis) => (octant & (1 << axis) ? -width[axis] : width[axis]) / 2);
    const volume = (width[0] * width[1] * width[2]) / count;

    /** Adds `sign` times the rate away from the node along an axis: the normal gradient at `base`, the others on `plane`. */
    const addFlux = (
      target: Float64Array,
      row: number,
      sign: number,
      axis: number,
      base: number,
      plane: number,
    ): void => {
      const addDifference = (from: number, bit: number, factor: number): void => {
        target[row + points[from | bit]] -= factor;
        target[row + points[from]] += factor;
      };
      for (let along = 0; along < axes; along++) {
        const factor = (sign * volume * k[3 * axis + along]) / (reach[axis] * reach[along]);
        const third = all & ~(1 << axis) & ~(1 << along);
        if (along === axis) addDifference(base, 1 << axis, factor);
        else for (const from of [plane, plane | third]) addDifference(from, 1 << along, factor / 2);
      }
    };

    equations[points[0] * WIDTH + CONSTANT] -= (load?.source?.[cell] ?? 0) / count;
    for (let axis = 0; axis < axes; axis++) {
      const bit = 1 << axis;
      const onFace = points[all ^ bit];
      addFlux(outflows, (3 * octant + axis) * WIDTH, -1, axis, all ^ bit, 0);
      addFlux(equations, onFace * WIDTH, -1, axis, all ^ bit, 0);
      const balances = [0, 1, 2, 4].filter((base) => base < all && base !== bit && base !== (all ^ bit));
      for (const base of balances) addFlux(equations, points[base] * WIDTH, 1, axis, base, bit);

      const side = this.sideOf(node, octant, axis);
      if (side < 0 || k[4 * axis] === 0) continue;
      const face = this.faceOf(octant, axis as Axis);
      const conductance = (2 * (this.conditions.sides[side]?.[face] ?? 0)) / count;
      const outside = (bits: number): number => {
        const at = (along: Axis): number => {
          const index = octants.place[3 * octant + along];
          if (along >= axes || bits & (1 << along)) return this.lines[along][index] + width[along] / 2;
          return this.lines[along][index + ((octant >> along) & 1)];
        };
        return load ? load.pressure(side, face, perAxis(at)) + periodicShift(node, octant, this.conditions, load) : 0;
      };
      if (conductance === Infinity) {
        for (let bits = 0; bits <= all; bits++) if (!(bits & bit)) this.given.set(points[bits], outside(bits));
        continue;
      }
      // The rate out of the rock through this part of the face, conductance λ + constant, enters every balance.
      const constant =
        conductance > 0 ? -conductance * outside(all ^ bit) : (-2 * (load?.inflow?.[side]?.[face] ?? 0)) / count;
      for (const [point, sign] of [[onFace, -1], ...balances.map((base) => [points[base], 1])]) {
        equations[point * WIDTH + onFace] += sign * conductance;
        equations[point * WIDTH + CONSTANT] += sign * constant;
      }
    }
  }
}

/** What to add to the pressures of an octant that lies beyond a periodic side, to see them from the node. */
export function periodicShift(node: Triple<number>, octant: number, { periodic }: Conditions, load: Load): number {
  let shift = 0;
  for (let axis = 0; axis < 3; axis++)
    if (periodic[axis] && node[axis] === 0 && octant & (1 << axis)) shift += load.drop[axis];
  return shift;
}
