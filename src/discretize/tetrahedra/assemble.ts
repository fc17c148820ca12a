// One pass over the cells of a polyhedral rock, which gathers the pressures' links and measures the fluxes.
import type { Facet, Polyhedron } from "../../mesh/polyhedra/polyhedra.ts";
import { describeCell } from "../../model/grid.ts";
import type { Task } from "../../model/task.ts";
import { cellTensor } from "../../model/tensor.ts";
import type { FluxIntegrals } from "../mixed/flux-energy.ts";
import { type Cone, coneOf, meanOf, minus, neighboursOf, Unproven } from "./cone.ts";
import { fluxVelocities, pressureMatrix } from "./energies.ts";
import { PressureLinks } from "./pressures.ts";
import type { PolyhedralRock } from "./rock.ts";

/** The share of a hanging vertex's positive links that the preconditioner keeps. */
const EXTRA_SHARE = 0.3;

/** The integral of a jump's square over a facet, over its area and its resistance. The twin's vertices come second. */
function jumpMatrix({ vertices, anchors }: Facet, shares: readonly number[], resistance: number): Float64Array {
  const count = vertices.length;
  const middle = vertices.map((vertex) => anchors.filter((anchor) => anchor === vertex).length / anchors.length);
  const matrix = new Float64Array(4 * count * count);
  for (const [edge, share] of shares.entries()) {
    const ends = middle.map((_, n) => Number(n === edge) + Number(n === (edge + 1) % count));
    for (let i = 0; i < 2 * count; i++) {
      for (let j = 0; j < 2 * count; j++) {
        const [a, b] = [i % count, j % count];
        const squares = (a === b ? ends[a] : 0) + middle[a] * middle[b] + (ends[a] + middle[a]) * (ends[b] + middle[b]);
        matrix[2 * count * i + j] += ((i < count === j < count ? 1 : -1) * share * squares) / (12 * resistance);
      }
    }
  }
  return matrix;
}

/** Each edge of the cube gets a quarter of the cell's conductance along it, and other vertices keep their positive links. */
function lump(
  links: PressureLinks,
  { places, corners }: Polyhedron,
  matrix: Float64Array,
  nodes: readonly number[],
): void {
  const count = nodes.length;
  let largest = 0;
  for (let axis = 0; axis < 3; axis++) {
    let conductance = 0;
    for (let i = 0; i < count; i++) {
      for (let j = 0; j < i; j++)
        conductance -= matrix[i * count + j] * (places[3 * i + axis] - places[3 * j + axis]) ** 2;
    }
    largest = Math.max(largest, conductance);
    const [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
    for (let corner = 0; corner < 8; corner++) {
      if (corner & (1 << axis)) continue;
      const [from, to] = [corners[corner], corners[corner + (1 << axis)]];
      const isBetween = (n: number): boolean =>
        !corners.includes(n) && places[3 * n + u] === ((corner >> u) & 1) && places[3 * n + v] === ((corner >> v) & 1);
      const between =
        count > 8
          ? [...nodes.keys()].filter(isBetween).sort((a, b) => places[3 * a + axis] - places[3 * b + axis])
          : [];
      const chain = [from, ...between, to];
      for (let n = 1; n < chain.length; n++) {
        const length = Math.max(1e-9, places[3 * chain[n] + axis] - places[3 * chain[n - 1] + axis]);
        links.lumped.add(nodes[chain[n - 1]], nodes[chain[n]], Math.max(0, conductance) / 4 / length);
      }
    }
  }
  const lastCorner = Math.max(...corners);
  for (let i = 0; i < count; i++) {
    for (let j = 0; j < i; j++) {
      const weight = -matrix[i * count + j];
      // A nearly flat tetrahedron ties its points far more tightly than the cell conducts.
      if (Math.abs(weight) > largest) links.lumped.add(nodes[i], nodes[j], Math.abs(weight));
      else if (i > lastCorner) links.lumped.add(nodes[i], nodes[j], Math.max(0, weight) * EXTRA_SHARE);
    }
  }
}

/** What the gap of a cell follows from. */
interface KeptCell {
  readonly cell: number;
  readonly firstLink: number;
  /** Of each flux. */
  readonly energies: readonly number[];
  readonly outflows: readonly Float64Array[];
}

/** The outflow that each vertex's pressure works against. */
function onVertices({ vertices, tetrahedra }: Cone, { facets }: Polyhedron, outflow: Float64Array): Float64Array {
  const sums = new Float64Array(vertices);
  for (const [n, { facet, points }] of tetrahedra.entries()) {
    const { anchors } = facets[facet];
    sums[points[0]] += outflow[n] / 3;
    sums[points[1]] += outflow[n] / 3;
    for (const anchor of anchors) sums[anchor] += outflow[n] / 3 / anchors.length;
  }
  return sums;
}

export class Assembly {
  readonly links: PressureLinks;
  readonly integrals: FluxIntegrals;
  /** For each flux, the sum of the sizes of its totals' terms, which may cancel. */
  readonly sizes: number[];
  private readonly cells: KeptCell[] = [];
  private readonly shares = new Map<Facet, number[]>();

  /** The rates must balance exactly, and keep out of cells with singular tensors. */
  constructor(
    private readonly rock: PolyhedralRock,
    private readonly rates: readonly Float64Array[],
    sloped: boolean,
    private readonly keepsCells: boolean,
  ) {
    this.links = new PressureLinks(rock.nodeCount, sloped);
    this.sizes = rates.map(() => 0);
    this.integrals = { totals: rates.map(() => [0, 0, 0]), energies: rates.map(() => rates.map(() => 0)) };
  }

  async run(task: Task, stage?: string): Promise<void> {
    const { cells, mesh } = this.rock.polyhedra;
    for (const [cell, polyhedron] of cells.entries()) {
      if (cell % 256 === 255) await (stage ? task.advance(stage, cell / cells.length) : task.breathe());
      try {
        if (polyhedron && this.rock.conducts(cell)) this.addCell(cell, polyhedron);
      } catch (error) {
        throw error instanceof Unproven
          ? new Unproven(`with ${describeCell(mesh.grid.cells, cell)}, ${error.message}`)
          : error;
      }
    }
  }

  /** Each cell's part of the gap between a pressure, given by its falls along the links, and `scale` times a flux. */
  gaps(field: number, scale: number, falls: Float64Array): Float64Array {
    const { weight } = this.links.links;
    const gaps = new Float64Array(this.rock.given.mesh.cells);
    for (const { cell, firstLink, energies, outflows } of this.cells) {
      let gap = scale * scale * energies[field];
      for (let i = 1, link = firstLink; i < outflows[field].length; i++) {
        gap += 2 * scale * outflows[field][i] * falls[link];
        for (let j = 0; j < i; j++, link++) gap += weight[link] * falls[link] ** 2;
      }
      gaps[cell] = Math.max(0, gap);
    }
    return gaps;
  }

  private addCell(cell: number, polyhedron: Polyhedron): void {
    const { rock, links } = this;
    const cone = coneOf(polyhedron, rock.positionsOf(cell), cellTensor(rock.given.permeability, cell));
    const neighbours = neighboursOf(cone);
    const nodes = rock.nodesOf(cell);
    const matrix = pressureMatrix(cone, polyhedron);
    const firstLink = links.links.weight.length;
    links.add(matrix, nodes, cone.positions);
    lump(links, polyhedron, matrix, nodes);
    const shares = polyhedron.facets.map((facet) =>
      rock.isOpen(facet) ? rock.sharesOf(facet, cone.positions, this.shares) : undefined,
    );
    for (const [n, facet] of polyhedron.facets.entries())
      if (facet.side % 2 === 1) this.addBarrier(facet, nodes, shares[n]);
    if (cone.singular) return;
    const { outflows, energies } = this.addFluxes(cone, polyhedron, neighbours, shares);
    if (this.keepsCells)
      this.cells.push({
        cell,
        firstLink,
        energies,
        outflows: outflows.map((own) => onVertices(cone, polyhedron, own)),
      });
  }

  private addBarrier(facet: Facet, own: readonly number[], shares?: readonly number[]): void {
    const { twin, face, vertices } = facet;
    const resistance = this.rock.resistances[face];
    if (!shares || !twin || resistance === 0) return;
    const beyond = this.rock.nodesOf(twin.cell);
    const nodes = [...vertices.map((vertex) => own[vertex]), ...twin.vertices.map((vertex) => beyond[vertex])];
    this.links.add(jumpMatrix(facet, shares, resistance), nodes);
    for (const [n, share] of shares.entries()) {
      this.links.lumped.add(
        nodes[n],
        nodes[n + shares.length],
        (share + (shares.at(n - 1) as number)) / 2 / resistance,
      );
    }
    for (const [n, row] of this.integrals.energies.entries()) {
      for (const m of row.keys()) row[m] += resistance * this.rates[n][face] * this.rates[m][face];
    }
  }

  private addFluxes(
    cone: Cone,
    { facets }: Polyhedron,
    neighbours: Int32Array,
    shares: readonly (number[] | undefined)[],
  ): Pick<KeptCell, "outflows" | "energies"> {
    const { tetrahedra, positions } = cone;
    const { totals, energies } = this.integrals;
    const outflows = this.rates.map(() => new Float64Array(tetrahedra.length));
    for (const [n, { facet, edge, points }] of tetrahedra.entries()) {
      const own = facets[facet];
      const share = (shares[facet]?.[edge] ?? 0) * (own.twin && own.side % 2 === 0 ? -1 : 1);
      const centroid = minus(meanOf(positions, points), positions[0]);
      for (let field = 0; share !== 0 && field < outflows.length; field++) {
        outflows[field][n] = share * this.rates[field][own.face];
        for (let axis = 0; axis < 3; axis++) {
          totals[field][axis] += outflows[field][n] * centroid[axis];
          this.sizes[field] += Math.abs(outflows[field][n] * centroid[axis]);
        }
      }
    }
    const velocities = fluxVelocities(cone, neighbours, outflows);
    const own: number[] = [];
    for (const [n, u] of velocities.entries()) {
      for (const [m, v] of velocities.entries()) {
        let sum = 0;
        for (let at = 0; at < u.length; at++) sum += u[at] * v[at];
        energies[n][m] += sum;
        if (m === n) own.push(sum);
      }
    }
    return { outflows, energies: own };
  }
}
