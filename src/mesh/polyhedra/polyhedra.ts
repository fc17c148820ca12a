// The cells of any grid as polyhedra whose facets match one to one, also across faults and periodic sides.
import { type CornerPoint, cellCount, type Grid } from "../../model/grid.ts";
import { kindOf } from "../kinds.ts";
import type { Mesh } from "../mesh.ts";
import { cellCorners } from "../pillars.ts";
import { type Depths, matchingDepths } from "./depths.ts";
import { type Line, Panel, type Point, type Slab, shareBreaks } from "./panel.ts";

export interface Facet {
  readonly cell: number;
  readonly side: number;
  /** The cell's vertices around it. */
  readonly vertices: readonly number[];
  /** Those whose mean is its middle. */
  readonly anchors: readonly number[];
  /** The mesh's face; -1 where that has none. */
  face: number;
  /** The same facet from the cell beyond, with its vertices in the same order. */
  twin?: Facet;
}

export interface Polyhedron {
  /** Three for each vertex: its place in the cell's own cube, from 0 to 1. */
  readonly places: number[];
  /** Its eight corners. Where the cell has no thickness, two are one. */
  readonly corners: number[];
  readonly facets: Facet[];
}

/** Whether a facet's vertices turn about its inward normal. */
export function isReversed({ side }: Facet): boolean {
  return side === 0 || side === 3 || side === 4;
}

export interface Polyhedra {
  readonly mesh: Mesh;
  /** Absent for a cell with no volume. */
  readonly cells: readonly (Polyhedron | undefined)[];
}

class Builder {
  readonly cells: (Polyhedron | undefined)[];
  private readonly depths: Depths;
  /** For each cell, its top and bottom on each of its four upright sides. */
  private readonly slabs: Required<Slab>[];
  /** For each cell and vertex: its pillar and depth, or 4 plus its side and its point. */
  private readonly keys: (number | Point)[][];
  private readonly columns: number[][];
  private readonly faces = new Map<number, number>();

  constructor(private readonly mesh: Mesh) {
    const { grid, periodic } = mesh;
    const [nx, ny, nz] = grid.cells;
    const volumes = kindOf(grid).volumes();
    this.depths = matchingDepths(grid, periodic);
    this.slabs = new Array(4 * cellCount(grid));
    this.keys = Array.from(volumes, () => []);
    this.cells = Array.from(volumes, (volume) => (volume > 0 ? { places: [], corners: [], facets: [] } : undefined));
    this.columns = Array.from({ length: nx * ny }, (_, column) =>
      Array.from({ length: nz }, (_, k) => column + nx * ny * k).filter((cell) => volumes[cell] > 0),
    );
    for (let face = 0; face < mesh.first.length; face++) {
      this.faces.set(this.faceKey(mesh.first[face], mesh.side[face], mesh.second[face]), face);
    }
  }

  build(): void {
    const [nx, ny] = this.mesh.grid.cells;
    for (const [cell, own] of this.cells.entries()) {
      for (let corner = 0; own && corner < 8; corner++) {
        own.corners.push(
          this.vertexOf(cell, corner & 1, { s: (corner >> 1) & 1, depth: this.depths.corners[8 * cell + corner] }),
        );
      }
    }
    const panels: [Panel, 0 | 1][] = [];
    for (const axis of [0, 1] as const) {
      const last = this.mesh.periodic[axis] ? 0 : 1;
      for (let j = 0; j < ny + axis * last; j++) {
        for (let i = 0; i < nx + (1 - axis) * last; i++) panels.push([this.panelAt(axis, i, j), axis]);
      }
    }
    for (const column of this.columns) this.matchLayers(column);
    for (const [panel, axis] of panels) {
      panel.forEachPolygon((before, after, points) => {
        const [first, second] = [before, after].map((cell, n) => {
          const side = 2 * axis + 1 - n;
          return cell < 0
            ? undefined
            : this.addFacet(
                cell,
                side,
                points.map((point) => this.vertexOf(cell, side, point)),
              );
        });
        this.join(first, second);
      });
    }
    for (const column of this.columns) {
      const facets = column.flatMap((cell) => [this.layerFacet(cell, 4), this.layerFacet(cell, 5)]);
      for (let n = 2; n < facets.length; n += 2) this.join(facets[n - 1], facets[n]);
      if (this.mesh.periodic[2]) this.join(facets.at(-1), facets[0]);
      else for (const facet of [facets[0], facets.at(-1)]) this.join(facet, undefined);
    }
  }

  private faceKey(cell: number, side: number, beyond: number): number {
    return (6 * cell + side) * (this.cells.length + 1) + beyond + 1;
  }

  /** The panel on the low side of column (i, j) across an axis. */
  private panelAt(axis: 0 | 1, i: number, j: number): Panel {
    const { grid, periodic } = this.mesh;
    const panel = new Panel([this.depths.onPillar(i, j), this.depths.onPillar(i + axis, j + 1 - axis)]);
    const count = grid.cells[axis];
    for (const after of [0, 1] as const) {
      const given = (axis === 0 ? i : j) + after - 1;
      const along = periodic[axis] ? (given + count) % count : given;
      if (along < 0 || along >= count) continue;
      const near = (1 - after) << axis;
      const far = near + (2 >> axis);
      for (const cell of this.columns[axis === 0 ? along + count * j : i + grid.cells[0] * along]) {
        const depths = [near, far, near + 4, far + 4].map((corner) => this.depths.corners[8 * cell + corner]);
        this.slabs[4 * cell + 2 * axis + 1 - after] = panel.add(after, cell, depths);
      }
    }
    panel.findCrossings();
    return panel;
  }

  private matchLayers(column: readonly number[]): void {
    const pairs = column.length - (this.mesh.periodic[2] ? 0 : 1);
    for (let changed = true; changed; ) {
      changed = false;
      for (let n = 0; n < 4 * pairs; n++) {
        const [above, below] = [column[n >> 2], column[((n >> 2) + 1) % column.length]];
        if (shareBreaks(this.slabs[4 * above + (n & 3)].bottom, this.slabs[4 * below + (n & 3)].top)) changed = true;
      }
    }
  }

  private vertexOf(cell: number, side: number, point: Point): number {
    const { s, depth } = point;
    const [x, y] = side < 2 ? [side, s] : [s, side - 2];
    const onPillar = s === 0 || s === 1;
    const [where, which] = onPillar ? [x + 2 * y, depth] : [4 + side, point];
    const keys = this.keys[cell];
    for (let n = 0; n < keys.length; n += 2) if (keys[n] === where && keys[n + 1] === which) return n / 2;
    const z = this.depths.corners;
    const [top, bottom] = [8 * cell, 8 * cell + 4].map(
      (at) => (1 - y) * ((1 - x) * z[at] + x * z[at + 1]) + y * ((1 - x) * z[at + 2] + x * z[at + 3]),
    );
    const slab = this.slabs[4 * cell + side];
    let share = bottom > top ? (depth - top) / (bottom - top) : 0.5;
    if (!onPillar && slab.top !== slab.bottom) {
      if (slab.top.points.includes(point)) share = 0;
      else if (slab.bottom.points.includes(point)) share = 1;
    } else if (!onPillar) share = 0.5;
    this.cells[cell]?.places.push(x, y, share);
    return keys.push(where, which) / 2 - 1;
  }

  private addFacet(cell: number, side: number, vertices: number[], anchors: number[] = vertices): Facet {
    const facet = { cell, side, vertices, anchors, face: -1 };
    this.cells[cell]?.facets.push(facet);
    return facet;
  }

  private layerFacet(cell: number, side: 4 | 5): Facet {
    const vertices = [2, 1, 3, 0].flatMap((upright, n) => {
      const { points }: Line = this.slabs[4 * cell + upright][side === 4 ? "top" : "bottom"];
      return (n < 2 ? points : points.toReversed()).slice(0, -1).map((point) => this.vertexOf(cell, upright, point));
    });
    const first = 4 * (side - 4);
    return this.addFacet(cell, side, vertices, this.cells[cell]?.corners.slice(first, first + 4));
  }

  private join(first?: Facet, second?: Facet): void {
    const own = first ?? second;
    if (!own) return;
    own.face = this.faces.get(this.faceKey(own.cell, own.side, first && second ? second.cell : -1)) ?? -1;
    if (!first || !second) return;
    first.twin = second;
    second.twin = first;
    second.face = first.face;
  }
}

export function polyhedraOf(mesh: Mesh): Polyhedra {
  const builder = new Builder(mesh);
  builder.build();
  return { mesh, cells: builder.cells };
}

/** Where a cell's vertices lie, in the grid's frame and from its low corner: three numbers for each. */
export function vertexPositions(grid: Grid, geometry: CornerPoint, cell: number, { places }: Polyhedron): number[] {
  const corners = cellCorners(grid.cells, geometry, cell);
  const { frame } = geometry;
  const positions: number[] = [];
  for (let at = 0; at < places.length; at += 3) {
    let [x, y, z] = [0, 0, 0];
    for (let corner = 0; corner < 8; corner++) {
      let weight = 1;
      for (let axis = 0; axis < 3; axis++) weight *= (corner >> axis) & 1 ? places[at + axis] : 1 - places[at + axis];
      x += weight * (frame[0] * corners[3 * corner] + frame[1] * corners[3 * corner + 1] - grid.origin[0]);
      y += weight * (frame[2] * corners[3 * corner] + frame[3] * corners[3 * corner + 1] - grid.origin[1]);
      z += weight * (corners[3 * corner + 2] - grid.origin[2]);
    }
    positions.push(x, y, z);
  }
  return positions;
}
