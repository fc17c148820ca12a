// Continuous bilinear or trilinear pressures on a tree, for an upper bound. A corner that lies within a side or an edge
// of a larger leaf takes its value from that leaf.
import { perAxis, position, product, strides, type Triple } from "../../model/grid.ts";
import type { Tensor } from "../../model/tensor.ts";
import type { Vector } from "../tetrahedra/cone.ts";
import { PressureLinks } from "../tetrahedra/pressures.ts";
import type { Rock } from "./multigrid.ts";
import type { Block, Tree } from "./tree.ts";

/** The levels that a tree may have. A place is counted in the smallest blocks that these allow. */
export const MOST_LEVELS = 20;
const UNIT = 2 ** MOST_LEVELS;

/** A node of its own, at the place where one leaf sees it. Across a periodic side that is not always the same. */
interface Master {
  readonly node: number;
  readonly point: Vector;
  weight: number;
}

/** A leaf's matrix of the pressures at its corners. */
function stiffnessOf({ axes }: Tree, { size }: Block, k: Tensor): Float64Array {
  const corners = 1 << axes.length;
  const matrix = new Float64Array(corners * corners);
  for (let entry = 0; entry < matrix.length; entry++) {
    const [i, j] = [Math.floor(entry / corners), entry % corners];
    for (let m = 0; m < axes.length; m++) {
      for (let n = 0; n < axes.length; n++) {
        let term = (k[3 * axes[m] + axes[n]] * product(size)) / (size[axes[m]] * size[axes[n]]);
        if (((i >> m) ^ (j >> n)) & 1) term = -term;
        for (let along = 0; along < axes.length; along++) {
          if (along !== m && along !== n) term /= ((i ^ j) >> along) & 1 ? 6 : 3;
        }
        matrix[entry] += m === n ? term : term / 4;
      }
    }
  }
  return matrix;
}

export class TreePressure {
  readonly links: PressureLinks;
  /** The nodes on the sides that are held. */
  readonly fixed: Map<number, number> = new Map();
  private readonly numbers = new Map<string, number>();
  private readonly places: Triple<number>[] = [];
  private readonly masters = new Map<number, Master[]>();
  private readonly leaves: { leaf: Block; corners: Master[][]; nodes: Master[]; firstLink: number }[] = [];

  constructor(
    private readonly tree: Tree,
    private readonly rock: Rock,
    private readonly periodic: Triple<boolean>,
  ) {
    for (const block of tree.levels.flat()) {
      this.places[block.id] ??= perAxis((axis) => UNIT * position(tree.grid.cells, block.cell)[axis]);
      for (const [place, son] of block.sons?.entries() ?? []) this.places[son.id] = this.placeOf(block, place, 2);
    }
    const count = 1 << tree.axes.length;
    for (const leaf of tree.leaves().filter(rock)) {
      const corners = Array.from({ length: count }, (_, corner) => this.mastersOf(leaf, corner));
      this.leaves.push({ leaf, corners, nodes: [], firstLink: 0 });
    }
    this.links = new PressureLinks(this.numbers.size, true);
    for (const own of this.leaves) this.addLeaf(own);
  }

  /** Visits each leaf that conducts with a pressure's energy there and its mean fall along each of the tree's axes. */
  forEachLeaf(falls: Float64Array, visit: (leaf: Block, energy: number, meanFalls: number[]) => void): void {
    const { weight } = this.links.links;
    for (const { leaf, corners, nodes, firstLink } of this.leaves) {
      let energy = 0;
      for (let link = firstLink; link < firstLink + (nodes.length * (nodes.length - 1)) / 2; link++)
        energy += weight[link] * falls[link] ** 2;
      const values = corners.map((masters) =>
        masters.reduce((sum, master) => {
          const n = nodes.findIndex((known) => isSame(known, master));
          return n === 0 ? sum : sum + master.weight * falls[firstLink + (n * (n - 1)) / 2];
        }, 0),
      );
      const mean = (n: number): number =>
        values.reduce((sum, value, corner) => sum + ((corner >> n) & 1 ? -value : value), 0) / (values.length / 2);
      visit(
        leaf,
        energy,
        this.tree.axes.map((_, n) => mean(n)),
      );
    }
  }

  private placeOf(block: Block, corner: number, parts = 1): Triple<number> {
    const step = UNIT / 2 ** block.level / parts;
    const { axes } = this.tree;
    return perAxis(
      (axis) => this.places[block.id][axis] + (axes.includes(axis) ? step * ((corner >> axes.indexOf(axis)) & 1) : 0),
    );
  }

  /** The leaf on one side of a place along each axis, if it conducts, with where the place lies within it from 0 to 1. */
  private leafAt(place: Triple<number>, octant: number): { leaf: Block; within: number[] } | undefined {
    const { axes, grid, levels } = this.tree;
    const inside = axes.map((axis, n) => {
      const [at, length] = [place[axis] + ((octant >> n) & 1 ? 0 : -1), UNIT * grid.cells[axis]];
      return this.periodic[axis] ? (at + length) % length : at < length ? at : -1;
    });
    if (inside.includes(-1)) return undefined;
    const steps = strides(grid.cells);
    let leaf = levels[0][axes.reduce<number>((cell, axis, n) => cell + steps[axis] * Math.floor(inside[n] / UNIT), 0)];
    while (leaf.sons) {
      const half = UNIT / 2 ** (leaf.level + 1);
      leaf = leaf.sons[inside.reduce((son, at, n) => son + ((Math.floor(at / half) % 2) << n), 0)];
    }
    const length = UNIT / 2 ** leaf.level;
    return (
      this.rock(leaf) && { leaf, within: inside.map((at, n) => ((at % length) + ((octant >> n) & 1 ? 0 : 1)) / length) }
    );
  }

  /** Leaves share a node only if faces that conduct join them around it. */
  private mastersOf(leaf: Block, corner: number): Master[] {
    const { axes, grid } = this.tree;
    const known = this.masters.get(8 * leaf.id + corner);
    if (known) return known;
    const place = this.placeOf(leaf, corner);
    const first = corner ^ ((1 << axes.length) - 1);
    const around = new Map([[first, { leaf, within: axes.map((_, n) => (corner >> n) & 1) }]]);
    let largest = around.get(first) as { leaf: Block; within: number[] };
    for (const octant of around.keys()) {
      for (const n of axes.keys()) {
        const next = around.has(octant ^ (1 << n)) ? undefined : this.leafAt(place, octant ^ (1 << n));
        if (next) around.set(octant ^ (1 << n), next);
        if (next && next.leaf.level < largest.leaf.level) largest = next;
      }
    }
    const point = pointIn(
      this.tree,
      leaf,
      axes.map((_, n) => (corner >> n) & 1),
    );
    let found: Master[];
    if (largest.within.every(Number.isInteger)) {
      const wrapped = place.map((at, axis) => (this.periodic[axis] ? at % (UNIT * grid.cells[axis]) : at));
      const key = `${wrapped},${Math.min(...around.keys())}`;
      const node = this.numbers.get(key) ?? this.numbers.size;
      this.numbers.set(key, node);
      if (axes.some((_, n) => leaf.faces[2 * n + ((corner >> n) & 1)].outer === "held")) this.fixed.set(node, 0);
      found = [{ node, point, weight: 1 }];
    } else found = this.interpolated(largest.leaf, largest.within, point);
    this.masters.set(8 * leaf.id + corner, found);
    return found;
  }

  /** The masters of a point within a leaf, moved by whole periods to lie around `point`. */
  private interpolated(leaf: Block, within: readonly number[], point: Vector): Master[] {
    const own = pointIn(this.tree, leaf, within);
    return Array.from({ length: 1 << within.length }, (_, corner) => {
      const share = within.reduce((all, at, n) => all * ((corner >> n) & 1 ? at : 1 - at), 1);
      return (share === 0 ? [] : this.mastersOf(leaf, corner)).map(
        (master): Master => ({
          node: master.node,
          point: [0, 1, 2].map((axis) => master.point[axis] + (point[axis] - own[axis])) as Vector,
          weight: share * master.weight,
        }),
      );
    }).flat();
  }

  private addLeaf(own: TreePressure["leaves"][number]): void {
    const { leaf, corners, nodes } = own;
    const [k] = this.rock(leaf) as readonly [Tensor, Tensor];
    const stiffness = stiffnessOf(this.tree, leaf, k);
    const places = corners.map((masters) =>
      masters.map((master) => {
        const known = nodes.findIndex((other) => isSame(other, master));
        return known < 0 ? nodes.push(master) - 1 : known;
      }),
    );
    const matrix = new Float64Array(nodes.length ** 2);
    for (let entry = 0; entry < stiffness.length; entry++) {
      const [i, j] = [Math.floor(entry / corners.length), entry % corners.length];
      const axis = j > i ? this.tree.axes[Math.log2(i ^ j)] : undefined;
      const lumped =
        axis === undefined ? 0 : (2 * k[4 * axis] * product(leaf.size)) / leaf.size[axis] ** 2 / corners.length;
      for (const [m, a] of corners[i].entries()) {
        for (const [n, b] of corners[j].entries()) {
          matrix[places[i][m] * nodes.length + places[j][n]] += a.weight * b.weight * stiffness[entry];
          this.links.lumped.add(a.node, b.node, a.weight * b.weight * lumped);
        }
      }
    }
    own.firstLink = this.links.links.weight.length;
    this.links.add(
      matrix,
      nodes.map(({ node }) => node),
      nodes.map(({ point }) => point),
    );
  }
}

function pointIn({ axes }: Tree, { low, size }: Block, within: readonly number[]): Vector {
  return low.map((start, axis) => start + size[axis] * (within[axes.indexOf(axis as 0 | 1 | 2)] ?? 0)) as Vector;
}

const isSame = (a: Master, b: Master): boolean =>
  a.node === b.node && a.point.every((at, axis) => at === b.point[axis]);
