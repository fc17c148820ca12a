// The rock for which bounds are proven on any grid: polyhedra of tetrahedra, joined where the mesh's faces conduct. A
// multiplier below 1 is a resistance that is spread evenly over its face, as in the scheme mixed.
import type { Workspace } from "../../kernels/workspace.ts";
import { addInflows, firstWrap } from "../../mesh/connections.ts";
import { DrainageTree } from "../../mesh/drainage.ts";
import { balanceExactly } from "../../mesh/exact-balance.ts";
import { conductingFaces, faceTransmissibilities, type MeshRock } from "../../mesh/mesh-rock.ts";
import { cornerPointOf } from "../../mesh/pillars.ts";
import {
  type Facet,
  type Polyhedra,
  type Polyhedron,
  polyhedraOf,
  vertexPositions,
} from "../../mesh/polyhedra/polyhedra.ts";
import { DisjointSets } from "../../mesh/regions.ts";
import type { CornerPoint } from "../../model/grid.ts";
import { foldEdits } from "../mesh/mimetic-edits.ts";
import { cross, dot, meanOf, minus, triples, Unproven, type Vector } from "./cone.ts";

export class PolyhedralRock {
  readonly polyhedra: Polyhedra;
  /** For each face; 0 for one that is closed, or that no facet stands for. */
  readonly conductances: Float64Array;
  /** What each face's multiplier adds to the resistance between its cells. */
  readonly resistances: Float64Array;
  readonly nodeCount: number;
  private readonly geometry: CornerPoint;
  /** Where each cell's vertices start in `nodes`. */
  private readonly starts: Int32Array;
  private readonly nodes: Int32Array;

  constructor(
    space: Workspace,
    readonly given: MeshRock,
  ) {
    const { mesh, permeability } = given;
    const { rock, bypasses } = foldEdits(space, given);
    if (bypasses.length > 0) throw new Unproven("with connections that pass through no rock");
    this.polyhedra = space.remember([polyhedraOf, mesh], () => polyhedraOf(mesh));
    this.geometry = cornerPointOf(mesh.grid);
    const geometric = faceTransmissibilities(space, { mesh, permeability });
    const conducts = conductingFaces(rock);
    this.conductances = new Float64Array(geometric.length);
    this.resistances = new Float64Array(geometric.length);
    this.starts = new Int32Array(mesh.cells + 1);
    for (const [cell, own] of this.polyhedra.cells.entries()) {
      this.starts[cell + 1] = this.starts[cell] + (own && this.conducts(cell) ? own.places.length / 3 : 0);
      for (const { face } of own?.facets ?? []) {
        if (face < 0 || !conducts(face) || !(geometric[face] > 0)) continue;
        const multiplier = Math.min(1, rock.multipliers?.[face] ?? 1);
        this.conductances[face] = multiplier * geometric[face];
        this.resistances[face] = (1 / multiplier - 1) / geometric[face];
      }
    }
    const sets = new DisjointSets(this.starts[mesh.cells]);
    this.forEachOpenFacet(({ cell, vertices, twin, face }) => {
      if (!twin) return;
      if (twin.vertices.length !== vertices.length)
        throw new Unproven("where the outlines of two layers cannot be matched");
      if (this.resistances[face] > 0) return;
      for (const [n, vertex] of vertices.entries())
        sets.join(this.starts[cell] + vertex, this.starts[twin.cell] + twin.vertices[n]);
    });
    const numbers = new Int32Array(this.starts[mesh.cells]).fill(-1);
    let count = 0;
    this.nodes = numbers.map((_, slot) => {
      const root = sets.find(slot);
      if (numbers[root] < 0) numbers[root] = count++;
      return numbers[root];
    });
    this.nodeCount = count;
  }

  conducts(cell: number): boolean {
    const { xx, yy, zz } = this.given.permeability;
    return xx[cell] + yy[cell] + zz[cell] > 0;
  }

  isOpen({ face }: Facet): boolean {
    return face >= 0 && this.conductances[face] > 0;
  }

  /** Whether a facet lies on a side of the model, periodic or not. */
  private isOuter({ face }: Facet): boolean {
    return face >= firstWrap(this.given.mesh);
  }

  forEachOpenFacet(visit: (facet: Facet) => void): void {
    for (const own of this.polyhedra.cells) for (const facet of own?.facets ?? []) if (this.isOpen(facet)) visit(facet);
  }

  nodesOf(cell: number): number[] {
    return Array.from(this.nodes.subarray(this.starts[cell], this.starts[cell + 1]));
  }

  positionsOf(cell: number): number[] {
    return vertexPositions(this.given.mesh.grid, this.geometry, cell, this.polyhedra.cells[cell] as Polyhedron);
  }

  /** The share of a facet's area in each of its triangles. Both of its cells must use those of the first that asks. */
  sharesOf(facet: Facet, positions: readonly Vector[], known: Map<Facet, number[]>): number[] {
    const shared = known.get(facet);
    if (shared && known.delete(facet)) return shared;
    const { vertices, anchors, twin } = facet;
    const middle = meanOf(positions, anchors);
    const areas = vertices.map((vertex, n) => {
      const area = cross(
        minus(positions[vertex], middle),
        minus(positions[vertices[(n + 1) % vertices.length]], middle),
      );
      return Math.sqrt(dot(area, area));
    });
    const total = areas.reduce((sum, area) => sum + area);
    const shares = areas.map((area) => area / total);
    if (twin) known.set(twin, shares);
    return shares;
  }

  /** Whether any two cells are joined across a gap, or by index although they do not touch. */
  hasGaps(): boolean {
    let found = false;
    this.forEachOpenFacet((facet) => {
      const { twin, cell, side, vertices } = facet;
      if (found || !twin || side % 2 === 0 || this.isOuter(facet) || (side < 4 && !this.geometry.logical)) return;
      const [own, other] = [triples(this.positionsOf(cell)), triples(this.positionsOf(twin.cell))];
      const size = minus(own[vertices[0]], meanOf(own, vertices));
      found = vertices.some((vertex, n) => {
        const gap = minus(own[vertex], other[twin.vertices[n]]);
        return dot(gap, gap) > 1e-14 * dot(size, size);
      });
    });
    return found;
  }

  /** Changes the rates through the mesh's faces until they pass only open ones, avoid the `barred` cells, and balance exactly. */
  balance(rates: Float64Array, isHeld: (side: number) => boolean, barred: Uint8Array): void {
    const { mesh } = this.given;
    const open = this.conductances.map((value, face) => (face < mesh.inner || isHeld(mesh.side[face]) ? value : 0));
    for (let face = 0; face < open.length; face++) {
      if (barred[mesh.first[face]] || barred[mesh.second[face]]) open[face] = 0;
      if (open[face] === 0) rates[face] = 0;
    }
    const tree = new DrainageTree({
      cells: mesh.cells,
      count: open.length,
      first: (face) => mesh.first[face],
      second: (face) => mesh.second[face],
      forEach: (visit) => {
        for (let face = 0; face < open.length; face++) visit(face, open[face]);
      },
    });
    const surplus = (): Float64Array => {
      const sums = new Float64Array(mesh.cells);
      addInflows(mesh, rates, sums);
      return sums;
    };
    const add = (face: number, rate: number): void => {
      rates[face] += rate;
    };
    balanceExactly(tree, { add, surplus }, [rates]);
  }
}
