// The scheme mixed on any mesh: a pressure in each cell and on each open face, joined by mimetic cell matrices. The
// unknowns are the cells, the wells, the open faces, and a ghost for the first half of each face across a periodic side.
import type { Workspace } from "../../kernels/workspace.ts";
import { type Mesh, outerCentre } from "../../mesh/mesh.ts";
import { MeshRates } from "../../mesh/mesh-rates.ts";
import { haloOf, LinkList, type Network } from "../../solve/network.ts";
import type { Preconditioner } from "../../solve/operator.ts";
import { networkCycle, type Solver } from "../../solve/solver.ts";
import { addCellCouplings, addCellLoads } from "../cell-terms.ts";
import { type Anchor, Constrained, type Master } from "../constrained.ts";
import type { Conditions, Discretization, Field, Load, MeshScheme, Rates } from "../scheme.ts";
import { type CellMatrices, cellMatrices, unpackCell } from "./cell-matrices.ts";
import { type Bypass, foldEdits } from "./mimetic-edits.ts";
import { outsideConductance, prescribedInflow } from "./outside.ts";
import { meshNetwork } from "./two-point.ts";

const CELL_GRAIN = 4096;

class Mimetic {
  readonly firstFace: number;
  readonly size: number;
  readonly leak: Float64Array;
  readonly links = new LinkList();
  readonly constrained: Constrained;
  /** What the last product found to flow into the second cell of each open face. */
  private readonly seconds: Float64Array;
  private readonly room: Float64Array;

  constructor(
    private readonly space: Workspace,
    private readonly mesh: Mesh,
    private readonly system: CellMatrices,
    private readonly bypasses: readonly Bypass[],
    private readonly conditions: Conditions,
  ) {
    const { count, firstWrap, endWrap, most } = system;
    this.firstFace = mesh.cells + (conditions.wells?.length ?? 0);
    this.size = this.firstFace + count + endWrap - firstWrap;
    this.seconds = space.f64(endWrap, 1);
    this.room = space.reserve<Float64Array>(Float64Array, 2 * most * Math.ceil(mesh.cells / CELL_GRAIN));
    this.leak = space.f64(this.size, 1);
    addCellCouplings(conditions, mesh.cells, this.leak, this.links);
    for (const { face, weight } of bypasses) this.links.add(mesh.first[face], mesh.second[face], weight);
    this.constrained = new Constrained(space, {
      size: this.size,
      halo: haloOf(mesh.grid.cells),
      anchors: this.anchors(),
      ghosts: this.ghosts(),
      leak: this.leak,
      links: this.links,
      applyRock: (x, y) => {
        const energy = this.applyCells(x, y);
        const onFaces = y.subarray(this.firstFace);
        space.run("combine", endWrap, onFaces, 1, onFaces, 1, this.seconds, onFaces);
        return energy;
      },
    });
  }

  slotOf(half: number): number {
    const { count, firstWrap, endWrap } = this.system;
    const open = half >> 1;
    const ghost = open >= firstWrap && open < endWrap && half % 2 === 0;
    return this.firstFace + (ghost ? count + open - firstWrap : open);
  }

  addLoad(load: Load, b: Float64Array): void {
    const { open, endWrap, count } = this.system;
    addCellLoads(this.conditions, load, this.mesh.cells, b);
    for (let n = endWrap; n < count; n++) b[this.firstFace + n] += prescribedInflow(this.mesh, load, open[n]);
    this.constrained.finishLoad(load, b);
  }

  /** The two-point scheme that lumping the cell matrices gives. */
  lumpedNetwork(): Network {
    const { open, lumped, endWrap } = this.system;
    const scratch = this.space.child();
    const weights = scratch.f64(this.mesh.first.length);
    for (let n = 0; n < open.length; n++) {
      weights[open[n]] = n < endWrap ? 1 / (1 / lumped[2 * n] + 1 / lumped[2 * n + 1]) : lumped[2 * n];
    }
    for (const { face, weight } of this.bypasses) weights[face] = weight;
    const network = meshNetwork(this.space, this.mesh, this.conditions, weights);
    scratch.free();
    return network;
  }

  /** As on boxes: each face is tied only to its cells, and eliminating the faces leaves a two-point system. */
  preconditioner(solver: Solver): Preconditioner {
    const { space, mesh, firstFace } = this;
    const { open, lumped, count, endWrap, record } = this.system;
    const network = this.lumpedNetwork();
    const cycle = networkCycle(space, network, solver);
    const inverses = space.reserve<Float64Array>(Float64Array, count);
    for (let n = 0; n < count; n++) {
      const beyond = n < endWrap ? lumped[2 * n + 1] : outsideConductance(mesh, this.conditions, open[n]);
      inverses[n] = 1 / (lumped[2 * n] + beyond);
    }
    const onCells = space.f64(firstFace, haloOf(network.shape));
    return (r, z) => {
      const onFaces = r.subarray(firstFace);
      space.run("gatherOnCells", mesh.cells, record, inverses, r, onFaces, onCells);
      onCells.set(r.subarray(mesh.cells, firstFace), mesh.cells);
      cycle(onCells, z);
      space.run("spreadToFaces", count, record, mesh.first, mesh.second, inverses, onFaces, z, z.subarray(firstFace));
    };
  }

  /** Each face takes the rates that its two cells give it, the weaker cell's counting for more. */
  rates(field: Field): Float64Array {
    const { mesh, seconds } = this;
    const { open, lumped, endWrap } = this.system;
    const rates = new Float64Array(mesh.first.length);
    this.constrained.expanded(field, (values, scratch) => {
      const firsts = scratch.f64(this.size);
      this.applyCells(values, firsts);
      for (let n = 0; n < endWrap; n++) {
        const near = lumped[2 * n];
        const far = lumped[2 * n + 1];
        rates[open[n]] = (near * seconds[n] - far * firsts[this.slotOf(2 * n)]) / (near + far);
      }
      for (let n = endWrap; n < open.length; n++) {
        const tied = outsideConductance(mesh, this.conditions, open[n]) > 0;
        rates[open[n]] = -(tied ? firsts[this.firstFace + n] : prescribedInflow(mesh, field.load, open[n]));
      }
    });
    const p = field.unknowns;
    for (const { face, weight } of this.bypasses) rates[face] = weight * (p[mesh.first[face]] - p[mesh.second[face]]);
    return rates;
  }

  private applyCells(x: Float64Array, y: Float64Array): number {
    const { record, most } = this.system;
    const room = [most, this.room, CELL_GRAIN] as const;
    return this.space.runInChunks(
      "applyCellMatrices",
      this.mesh.cells,
      CELL_GRAIN,
      record,
      x,
      y,
      this.firstFace,
      this.seconds,
      ...room,
    );
  }

  private anchors(): Anchor[] {
    const { mesh } = this;
    const { open, endWrap } = this.system;
    const anchors: Anchor[] = [];
    for (let n = endWrap; n < open.length; n++) {
      const face = open[n];
      const conductance = outsideConductance(mesh, this.conditions, face);
      if (conductance === 0) continue;
      const place = { side: mesh.side[face], face: mesh.outer[face - mesh.inner], point: outerCentre(mesh, face) };
      anchors.push({ slot: this.firstFace + n, ...place, conductance });
    }
    return anchors;
  }

  private ghosts(): Map<number, Master> {
    const { open, firstWrap, endWrap } = this.system;
    const ghosts = new Map<number, Master>();
    for (let n = firstWrap; n < endWrap; n++) {
      ghosts.set(this.slotOf(2 * n), { slot: this.firstFace + n, periods: this.mesh.wraps.get(open[n]) ?? [0, 0, 0] });
    }
    return ghosts;
  }
}

function discretize(
  space: Workspace,
  mesh: Mesh,
  system: CellMatrices,
  bypasses: readonly Bypass[],
  conditions: Conditions,
): Discretization<Rates> {
  const scheme = new Mimetic(space, mesh, system, bypasses, conditions);
  const { constrained, firstFace, size, leak, links } = scheme;
  const { start, halves } = system;
  return {
    operator: constrained.operator,
    symmetric: true,
    firstWell: mesh.cells,
    precondition: (solver) => scheme.preconditioner(solver),
    hybrid: () => ({
      shape: mesh.grid.cells,
      firstFace,
      size,
      plane: false,
      leak,
      links,
      cell: (cell) => ({
        faces: Array.from(halves.subarray(start[cell], start[cell + 1]), (half) =>
          constrained.unknownOf(scheme.slotOf(half)),
        ),
        matrix: unpackCell(system, cell),
      }),
      lumped: () => scheme.lumpedNetwork(),
    }),
    addLoad: (load, b) => scheme.addLoad(load, b),
    energy: (u, v) => constrained.energy(u, v),
    cellPressures: (field) => field.unknowns.slice(0, mesh.cells),
    fluxes: (field) => ({ rates: new MeshRates(space, mesh, scheme.rates(field)) }),
  };
}

export const mimetic: MeshScheme = {
  bytesPerCell: 900,
  prepare(space, given) {
    const { rock, bypasses } = foldEdits(space, given);
    const system = cellMatrices(space, rock);
    return (scratch, conditions) => discretize(scratch, rock.mesh, system, bypasses, conditions);
  },
};
