import { HEXAHEDRON_SCRATCH } from "../../kernels/binary.generated.ts";
import type { Workspace } from "../../kernels/workspace.ts";
import { firstWrap } from "../../mesh/connections.ts";
import { cornersRecord } from "../../mesh/corners.ts";
import { kindOf } from "../../mesh/kinds.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { conductingFaces, type MeshRock } from "../../mesh/mesh-rock.ts";
import { DisjointSets } from "../../mesh/regions.ts";
import { extent, type Grid, perAxis, product, type Triple } from "../../model/grid.ts";
import type { Side } from "../../model/sides.ts";
import type { Master } from "../constrained.ts";
import type { FaceCorner, NodeLayout } from "./nodes.ts";

/** The four corners of each side of a cell. The lower of the other axes runs fastest. */
export const SIDE_CORNERS: readonly (readonly number[])[] = [
  [0, 2, 4, 6],
  [1, 3, 5, 7],
  [0, 1, 4, 5],
  [2, 3, 6, 7],
  [0, 1, 2, 3],
  [4, 5, 6, 7],
];

/** The corners of some sides of cells, each given as 6 × cell + side. */
function cornersOfSides(
  space: Workspace,
  grid: Grid,
  sides: readonly number[],
): Pick<FaceCorner, "point" | "share">[][] {
  const scratch = space.child();
  const values = scratch.f64(16 * sides.length);
  const inputs = [cornersRecord(scratch, grid), scratch.copyI32(sides)] as const;
  space.runInChunks(
    "measureSideCorners",
    sides.length,
    sides.length,
    ...inputs,
    values,
    scratch.f64(HEXAHEDRON_SCRATCH),
  );
  const corners = sides.map((_, n) => {
    const starts = [0, 4, 8, 12].map((offset) => 16 * n + offset);
    const area = starts.reduce((sum, at) => sum + values[at + 3], 0);
    return starts.map((at) => ({
      point: [values[at], values[at + 1], values[at + 2] - grid.origin[2]] as const,
      share: values[at + 3] / area,
    }));
  });
  scratch.free();
  return corners;
}

/**
 * The nodes of a mesh whose conducting faces each cover a whole side of both their cells. Corners share a node only
 * where such faces join them, so nothing leaks through an edge, and cells meet across a layer that has collapsed. The two
 * ends of a collapsed edge stay apart unless faces join them: a seal that thins to nothing at one pillar stays a seal.
 */
export class MeshNodes implements NodeLayout {
  readonly corners = 8;
  readonly grid: Grid;
  readonly shape: Triple<number>;
  readonly ghosts = new Map<number, Master>();
  /** In kernel memory: each cell's nodes, or -1 if it conducts nothing. */
  readonly table: Int32Array;
  /** In kernel memory: for each side of each cell, its face if that conducts; otherwise -1. */
  readonly open: Int32Array;
  count: number;
  /** By side. */
  private readonly boundary: FaceCorner[][] = [[], [], [], [], [], []];
  private readonly mesh: Mesh;

  constructor(space: Workspace, rock: MeshRock) {
    const { mesh } = rock;
    this.mesh = mesh;
    this.grid = mesh.grid;
    this.shape = perAxis((axis) => mesh.grid.cells[axis] + 1);
    this.count = product(this.shape);
    this.table = space.reserve<Int32Array>(Int32Array, 8 * mesh.cells).fill(-1);
    this.open = space.reserve<Int32Array>(Int32Array, 6 * mesh.cells).fill(-1);

    const joined = new DisjointSets(8 * mesh.cells);
    const conducts = conductingFaces(rock);
    const [wraps, outer]: number[][] = [[], []];
    const plain = firstWrap(mesh);
    for (let face = 0; face < mesh.first.length; face++) {
      if (!conducts(face)) continue;
      const [first, second, side] = [mesh.first[face], mesh.second[face], mesh.side[face]];
      this.open[6 * first + side] = face;
      if (second >= 0) this.open[6 * second + (side ^ 1)] = face;
      if (face >= plain) (second >= 0 ? wraps : outer).push(face);
      for (let part = 0; face < plain && part < 4; part++) {
        joined.join(8 * first + SIDE_CORNERS[side][part], 8 * second + SIDE_CORNERS[side ^ 1][part]);
      }
    }
    this.numberNodes(rock, joined);
    if (wraps.length > 0) this.tiePeriodicSides(space, wraps);
    if (outer.length > 0) this.listBoundary(space, outer);
  }

  forEachCell(visit: (cell: number, slots: Int32Array) => void): void {
    const { table } = this;
    const slots = new Int32Array(8);
    for (let cell = 0; cell < this.mesh.cells; cell++) {
      if (table[8 * cell] < 0) continue;
      for (let corner = 0; corner < 8; corner++) slots[corner] = table[8 * cell + corner];
      visit(cell, slots);
    }
  }

  slotOf(cell: number, corner: number): number {
    return this.table[8 * cell + corner];
  }

  forEachFaceCorner(side: Side, visit: (corner: FaceCorner) => void): void {
    for (const corner of this.boundary[side]) visit(corner);
  }

  /** A node takes its first corner's place in the box of nodes if that is free, so that most couplings suit bands. */
  private numberNodes({ permeability: k }: MeshRock, joined: DisjointSets): void {
    const { table } = this;
    const [nx, ny] = this.grid.cells;
    const volumes = kindOf(this.grid).volumes();
    const taken = new Uint8Array(this.count);
    for (let cell = 0; cell < volumes.length; cell++) {
      if (!(volumes[cell] > 0 && (k.xx[cell] > 0 || k.yy[cell] > 0 || k.zz[cell] > 0))) continue;
      const row = Math.floor(cell / nx);
      const first = cell + row + (nx + 1) * Math.floor(row / ny);
      for (let corner = 0; corner < 8; corner++) {
        const root = joined.find(8 * cell + corner);
        if (table[root] < 0) {
          const place = first + (corner & 1) + (nx + 1) * (((corner >> 1) & 1) + (ny + 1) * (corner >> 2));
          table[root] = taken[place] ? this.count++ : place;
          taken[place] = 1;
        }
        table[8 * cell + corner] = table[root];
      }
    }
  }

  /** What repeats is the pressure less the linear one, so a ghost lies as many periods from its master as it truly does. */
  private tiePeriodicSides(space: Workspace, faces: readonly number[]): void {
    const { first, second, side } = this.mesh;
    const sides = faces.flatMap((face) => [6 * first[face] + side[face], 6 * second[face] + (side[face] ^ 1)]);
    const slotAt = (n: number, part: number): number =>
      this.slotOf(Math.floor(sides[n] / 6), SIDE_CORNERS[sides[n] % 6][part]);
    const copies = new DisjointSets(this.count);
    const points = new Map<number, Triple<number>[]>();
    for (const [n, corners] of cornersOfSides(space, this.grid, sides).entries()) {
      for (const [part, { point }] of corners.entries()) {
        const slot = slotAt(n, part);
        copies.join(slot, slotAt(n ^ 1, part));
        points.set(slot, [...(points.get(slot) ?? []), point]);
      }
    }
    // Cells that are joined by index alone may put a node at different depths.
    const place = (slot: number, axis: number): number =>
      (points.get(slot) ?? []).reduce((sum, point, _, all) => sum + point[axis] / all.length, 0);
    const size = extent(this.grid);
    for (const ghost of points.keys()) {
      const slot = copies.find(ghost);
      if (slot === ghost) continue;
      this.ghosts.set(ghost, {
        slot,
        periods: perAxis((axis) => (place(ghost, axis) - place(slot, axis)) / size[axis]),
      });
    }
  }

  private listBoundary(space: Workspace, faces: readonly number[]): void {
    const { first, side, outer, inner } = this.mesh;
    const sides = faces.map((face) => 6 * first[face] + side[face]);
    for (const [n, corners] of cornersOfSides(space, this.grid, sides).entries()) {
      const face = faces[n];
      for (const [part, { point, share }] of corners.entries()) {
        const slot = this.slotOf(first[face], SIDE_CORNERS[side[face]][part]);
        this.boundary[side[face]].push({ face: outer[face - inner], part, slot, point, share });
      }
    }
  }
}
