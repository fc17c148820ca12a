// The Raviart-Thomas unknowns of the enriched fluxes: a rate through each face, numbered by its axis and its low node.
import type { Workspace } from "../../kernels/workspace.ts";
import { DrainageTree } from "../../mesh/drainage.ts";
import { balanceExactly } from "../../mesh/exact-balance.ts";
import { AXES, type Axis, cellCount, perAxis, product, strides, type Triple } from "../../model/grid.ts";
import { forEachRow } from "../../model/sides.ts";
import type { Conditions } from "../scheme.ts";
import type { Cells } from "./cells.ts";
import type { Layout } from "./unknowns.ts";

type Conductances = Pick<Cells, "model" | "flat" | "conductances">;

export function fluxLayout(
  space: Workspace,
  { model: { grid }, flat, conductances }: Conductances,
  periodic: Triple<boolean>,
): Layout {
  const shape = perAxis((axis) => grid.cells[axis] + (periodic[axis] || axis === flat ? 0 : 1));
  const steps = strides(shape);
  const nodes = space.i32(8 * cellCount(grid));
  forEachRow(grid, (first, _, j, k) => {
    for (let corner = 0; corner < 8; corner++) {
      const row = steps[1] * ((j + ((corner >> 1) & 1)) % shape[1]) + steps[2] * ((k + (corner >> 2)) % shape[2]);
      for (let i = 0; i < grid.cells[0]; i++) nodes[8 * (first + i) + corner] = row + ((i + (corner & 1)) % shape[0]);
    }
  });
  // No rate passes along an axis that does not conduct, so its weight does not matter.
  const weights = space.f64(conductances.length);
  for (let n = 0; n < weights.length; n++) if (conductances[n] > 0) weights[n] = 1 / conductances[n];
  return { nodeCount: product(shape), nodes, weights, wraps: space.u8(cellCount(grid)) };
}

const OUTSIDE = -1;

export class BaseFaces {
  /** The cells before and after each face. A closed face has the outside on both sides. */
  readonly first: Int32Array;
  readonly second: Int32Array;
  private readonly normals: readonly Axis[];
  private tree?: DrainageTree;

  constructor(
    private readonly space: Workspace,
    cells: Conductances,
    private readonly layout: Layout,
    { sides }: Conditions,
  ) {
    this.normals = AXES.filter((axis) => axis !== cells.flat);
    const [first, second] = [0, 1].map(() => space.i32(this.normals.length * layout.nodeCount).fill(OUTSIDE));
    for (const [n, axis] of this.normals.entries()) {
      for (let cell = 0; cell < cellCount(cells.model.grid); cell++) {
        second[this.faceOf(cell, 2 * axis)] = cell;
        first[this.faceOf(cell, 2 * axis + 1)] = cell;
      }
      const passes = (cell: number, side: number): boolean =>
        cell === OUTSIDE ? sides[side] !== undefined : cells.conductances[3 * cell + axis] > 0;
      for (let face = n * layout.nodeCount; face < (n + 1) * layout.nodeCount; face++) {
        if (passes(first[face], 2 * axis) && passes(second[face], 2 * axis + 1)) continue;
        first[face] = OUTSIDE;
        second[face] = OUTSIDE;
      }
    }
    this.first = first;
    this.second = second;
  }

  faceOf(cell: number, side: number): number {
    const { nodes, nodeCount } = this.layout;
    const axis = side >> 1;
    return this.normals.indexOf(axis as Axis) * nodeCount + nodes[8 * cell + ((side & 1) << axis)];
  }

  isOpen(face: number): boolean {
    return this.first[face] !== this.second[face];
  }

  /** Sets each cell's surplus under these rates. */
  surplus(rates: Float64Array, sums: Float64Array): Float64Array {
    const count = this.first.length;
    this.space.run("clearValues", sums.length, sums);
    this.space.runInChunks("addFaceRates", count, count, this.first, this.second, rates, sums);
    return sums;
  }

  addFalls(pressure: Float64Array, falls: Float64Array): void {
    this.space.run("addFalls", this.first.length, this.first, this.second, pressure, falls);
  }

  /** Drains the rates until every cell balances exactly. `conductances` rank the faces. */
  balance(rates: Float64Array, conductances: Float64Array, sums: Float64Array): void {
    const { first, second } = this;
    this.tree ??= new DrainageTree({
      cells: sums.length,
      count: first.length,
      first: (face) => (first[face] === OUTSIDE ? second[face] : first[face]),
      second: (face) => (first[face] === OUTSIDE ? OUTSIDE : second[face]),
      forEach: (visit) => {
        for (let face = 0; face < first.length; face++) visit(face, conductances[face]);
      },
    });
    const add = (face: number, rate: number): void => {
      rates[face] += first[face] === OUTSIDE ? -rate : rate;
    };
    balanceExactly(this.tree, { add, surplus: () => this.surplus(rates, sums) }, [rates.subarray(0, first.length)]);
  }
}
