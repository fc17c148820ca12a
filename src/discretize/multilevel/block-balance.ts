// Removes the cells' imbalances by two-point flows, first between coarse blocks and then within each. No flux through
// the boundary changes, so the imbalances of each connected region must add up to zero.
import type { Workspace } from "../../kernels/workspace.ts";
import { type Blocks, blockIndex } from "../../mesh/blocks.ts";
import { forEachFace } from "../../mesh/boundary.ts";
import type { FaceFluxes } from "../../mesh/face-rates.ts";
import { DisjointSets } from "../../mesh/regions.ts";
import { AXES, type Axis, cellCount, strides, type Triple } from "../../model/grid.ts";
import type { Model } from "../../model/model.ts";
import { faceShape, forEachRow, repeatFirstFaces } from "../../model/sides.ts";
import { conjugateGradient } from "../../solve/conjugate-gradient.ts";
import { residualRule } from "../../solve/convergence.ts";
import { ground, LinkList, type Network, networkOperator } from "../../solve/network.ts";
import { networkOf } from "../../solve/network-of.ts";
import { networkCycle } from "../../solve/solver.ts";
import { bandAxes, twoPointNetwork } from "../two-point-network.ts";

/** Faces across one axis, from a `first` cell to a `second`, with their places among the fluxes. */
interface Faces {
  readonly links: LinkList;
  readonly index: number[];
}

type Potentials = (surplus: Float64Array) => Promise<Float64Array>;

/** Solves for the potential that carries a surplus away in a network without leaks. */
function potentialsIn(space: Workspace, floating: Network): Potentials {
  const network = ground(space, floating);
  const operator = networkOperator(space, network);
  const precondition = networkCycle(space, network);
  const rule = { ...residualRule(1e-11), goal: "a balance of flow in every block", confirm: false };
  return (surplus) =>
    space.scope(async (scratch) => {
      const [b, x] = [0, 1].map(() => scratch.f64(operator.size, operator.halo));
      b.set(surplus);
      await conjugateGradient(scratch, operator, precondition, b, x, { rule });
      return x.slice();
    });
}

/** The network whose nodes are pieces. A piece that touches no other gets a leak, which takes up its round-off. */
function pieceNetwork(space: Workspace, cuts: readonly Faces[], piece: Int32Array, size: number): Network {
  const joined = (key: "first" | "second" | "weight"): number[] => cuts.flatMap(({ links }) => links[key]);
  const [first, second] = [joined("first"), joined("second")].map((cells) => Int32Array.from(cells, (n) => piece[n]));
  const leak = space.f64(size, 1).fill(1);
  for (let n = 0; n < first.length; n++) if (first[n] !== second[n]) leak[first[n]] = leak[second[n]] = 0;
  return networkOf(space, { first, second, weight: Float64Array.from(joined("weight")) }, leak);
}

export class BlockBalance {
  /** For each cell, its piece: a part of a block that is connected within it. */
  private readonly piece: Int32Array;
  private pieces = 0;
  /** By axis, the faces between blocks. */
  private readonly cuts: Faces[] = AXES.map(() => ({ links: new LinkList(), index: [] }));
  /** The two-point network without those faces. */
  private readonly inner: Network;
  private readonly between: Potentials;
  private readonly within: Potentials;

  constructor(
    space: Workspace,
    private readonly model: Model,
    private readonly periodic: Triple<boolean>,
    blocks: Blocks,
  ) {
    const { grid } = model;
    const count = cellCount(grid);
    const { network, wraps } = twoPointNetwork(space, model, { sides: [], periodic });
    this.inner = { ...network, links: new LinkList().store(space) };
    const cut = (axis: Axis, first: number, second: number, weight: number, index: number): void => {
      if (first === second) return;
      this.cuts[axis].links.add(first, second, weight);
      this.cuts[axis].index.push(index);
    };
    const sets = new DisjointSets(count);
    const block = blocks.map(blockIndex);
    const { leak } = network;
    leak.fill(1);
    this.forEachInnerFace((axis, { weight, offset }, cell, index, line) => {
      if (block[axis][line] === block[axis][line + 1]) {
        sets.join(cell, cell + offset);
        leak[cell] = leak[cell + offset] = 0;
      } else {
        cut(axis, cell, cell + offset, weight[cell], index);
        weight[cell] = 0;
      }
    });
    for (const { axis, weight, distance } of wraps) {
      forEachFace(grid, 2 * axis, ({ face, cell, index }) => {
        if (weight[face] > 0) cut(axis, cell + distance, cell, weight[face], index);
      });
    }
    this.piece = new Int32Array(count);
    for (let cell = 0; cell < count; cell++) {
      const root = sets.find(cell);
      this.piece[cell] = root === cell ? this.pieces++ : this.piece[root];
    }
    this.between = potentialsIn(space, pieceNetwork(space, this.cuts, this.piece, this.pieces));
    this.within = potentialsIn(space, this.inner);
  }

  /** Changes both arguments. */
  async balance(fluxes: FaceFluxes, surplus: Float64Array): Promise<void> {
    const { piece } = this;
    const sums = new Float64Array(this.pieces);
    for (let cell = 0; cell < piece.length; cell++) sums[piece[cell]] += surplus[cell];
    const coarse = await this.between(sums);
    for (const axis of AXES) {
      const { links, index } = this.cuts[axis];
      const { first, second, weight } = links;
      for (let n = 0; n < index.length; n++) {
        const flux = weight[n] * (coarse[piece[first[n]]] - coarse[piece[second[n]]]);
        fluxes[axis][index[n]] += flux;
        surplus[first[n]] -= flux;
        surplus[second[n]] += flux;
      }
      if (this.periodic[axis]) repeatFirstFaces(fluxes[axis], faceShape(this.model.grid.cells, axis), axis);
    }
    const fine = await this.within(surplus);
    this.forEachInnerFace((axis, { weight, offset }, cell, index) => {
      fluxes[axis][index] += weight[cell] * (fine[cell] - fine[cell + offset]);
    });
  }

  /** Visits each face that conducts in `inner`, with the cell before it and that cell's index along the axis. */
  private forEachInnerFace(
    visit: (axis: Axis, band: Network["bands"][number], cell: number, index: number, line: number) => void,
  ): void {
    const { grid } = this.model;
    for (const [n, axis] of bandAxes(grid).entries()) {
      const band = this.inner.bands[n];
      const step = strides(faceShape(grid.cells, axis))[axis];
      forEachRow(grid, (first, faces, j, k) => {
        for (let i = 0; i < grid.cells[0]; i++) {
          if (band.weight[first + i] > 0)
            visit(axis, band, first + i, faces[axis] + step + i, axis === 0 ? i : axis === 1 ? j : k);
        }
      });
    }
  }
}
