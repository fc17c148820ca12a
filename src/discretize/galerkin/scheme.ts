import type { KernelRecord } from "../../kernels/binary.generated.ts";
import { rockRecord } from "../../kernels/rock.ts";
import { slabRounds } from "../../kernels/slabs.ts";
import type { Workspace } from "../../kernels/workspace.ts";
import { cellCount } from "../../model/grid.ts";
import type { Model } from "../../model/model.ts";
import { SIDES } from "../../model/sides.ts";
import { haloOf, LinkList } from "../../solve/network.ts";
import { type Anchor, Constrained, type SlotProblem } from "../constrained.ts";
import { inPlaneIfFlat } from "../plane.ts";
import type { Conditions, Discretization, Load, Scheme } from "../scheme.ts";
import { recoverFluxes } from "./fluxes.ts";
import { Nodes } from "./nodes.ts";
import { galerkinPreconditioner } from "./precondition.ts";

/** Shares each cell's value among its corners. Storage and exchange are lumped so too, which keeps them monotone. */
function spread(nodes: Nodes, values: Float64Array | undefined, target: Float64Array, factors?: Float64Array): void {
  if (!values) return;
  nodes.forEachCell((cell, slots) => {
    for (let c = 0; c < slots.length; c++)
      target[slots[c]] += (values[cell] * (factors?.[slots[c]] ?? 1)) / slots.length;
  });
}

function cellMeans(nodes: Nodes, values: Float64Array): Float64Array {
  const means = new Float64Array(cellCount(nodes.model.grid));
  nodes.forEachCell((cell, slots) => {
    for (let c = 0; c < slots.length; c++) means[cell] += values[slots[c]] / slots.length;
  });
  return means;
}

/** Each node's mean of the cells around it. */
function nodeMeans(nodes: Nodes, pressure: Float64Array): Float64Array {
  const [sums, counts] = [new Float64Array(nodes.count), new Float64Array(nodes.count)];
  spread(nodes, pressure, sums);
  spread(nodes, new Float64Array(pressure.length).fill(1), counts);
  return sums.map((sum, slot) => sum / counts[slot] || 0);
}

function slotProblem(space: Workspace, nodes: Nodes, record: Int32Array, conditions: Conditions): SlotProblem {
  const { wells = [] } = conditions;
  const size = nodes.count + wells.length;
  const leak = space.f64(size, 1);
  spread(nodes, conditions.exchange, leak);
  spread(nodes, conditions.storage, leak);
  const links = new LinkList();
  for (const [well, { cells, conductances }] of wells.entries()) {
    for (const [n, cell] of cells.entries()) {
      for (let c = 0; c < nodes.corners; c++)
        links.add(nodes.slotOf(cell, c), nodes.count + well, conductances[n] / nodes.corners);
    }
  }
  const anchors: Anchor[] = [];
  for (const side of SIDES) {
    const outside = conditions.sides[side];
    if (!outside) continue;
    nodes.forEachFaceCorner(side, ({ face, slot, point }) => {
      if (outside[face] > 0)
        anchors.push({ slot, side, face, point, conductance: (2 * outside[face]) / nodes.corners });
    });
  }
  const rounds = slabRounds(space, nodes.model.grid.cells);
  const applyRock = (x: Float64Array, y: Float64Array): number =>
    rounds.reduce((sum, slabs) => sum + space.runInChunks("applyNodal", slabs.length / 4, 1, slabs, record, x, y), 0);
  return { size, halo: haloOf(nodes.shape), anchors, ghosts: nodes.ghosts, leak, links, applyRock };
}

function addSources(nodes: Nodes, conditions: Conditions, load: Load, b: Float64Array): void {
  spread(nodes, load.source, b);
  spread(nodes, load.supply, b);
  if (load.previous) spread(nodes, conditions.storage, b, load.previous);
  for (const [well, rate] of (load.wellRates ?? []).entries()) b[nodes.count + well] += rate;
  for (const side of SIDES) {
    const inflow = load.inflow?.[side];
    if (!inflow) continue;
    nodes.forEachFaceCorner(side, ({ face, slot }) => {
      b[slot] += (2 * inflow[face]) / nodes.corners;
    });
  }
}

/** The discretization with what it is made of, for a scheme that builds on it. */
export interface GalerkinParts {
  readonly discretization: Discretization;
  readonly nodes: Nodes;
  /** The nodes as kernels read them. */
  readonly record: KernelRecord<"Nodes">;
  readonly problem: SlotProblem;
  readonly constrained: Constrained;
}

export function galerkinParts(space: Workspace, model: Model, conditions: Conditions, axes: 2 | 3): GalerkinParts {
  const nodes = new Nodes(model, conditions.periodic, axes);
  const record = space.record("Nodes", {
    rock: rockRecord(space, model),
    corners: nodes.corners,
    listed: nodes.table ? 1 : 0,
    table: nodes.table ? space.copyI32(nodes.table) : null,
  });
  const problem = slotProblem(space, nodes, record, conditions);
  const constrained = new Constrained(space, problem);
  const discretization: Discretization = {
    operator: constrained.operator,
    symmetric: true,
    firstWell: nodes.count,
    precondition: (solver) => galerkinPreconditioner(space, nodes, problem, constrained, solver),
    addLoad(load, b) {
      addSources(nodes, conditions, load, b);
      constrained.finishLoad(load, b);
    },
    energy: (u, v) => constrained.energy(u, v),
    cellPressures: (field) => constrained.expanded(field, (p) => cellMeans(nodes, p)),
    fluxes: (field, options) =>
      constrained.expanded(field, (p, scratch) =>
        recoverFluxes(scratch, nodes, record, conditions, field.load, p, options),
      ),
    state: (from) =>
      from instanceof Float64Array ? nodeMeans(nodes, from) : constrained.expanded(from, (p) => p.slice()),
    meanOfState: (state) => cellMeans(nodes, state),
  };
  return { discretization, nodes, record, problem, constrained };
}

/** Continuous bilinear or trilinear pressures. Their energy is an upper bound. */
export const galerkin: Scheme = {
  fullTensor: true,
  bytesPerCell: 280,
  response(ratio, first, second) {
    const [a, b] = [Math.cos(first), Math.cos(second)];
    return (((1 + a) * (1 + b)) / 4) * (3 / (ratio * (2 - 2 * a) * (2 + b) + ((2 - 2 * b) * (2 + a)) / ratio));
  },
  discretize: inPlaneIfFlat((...given) => galerkinParts(...given).discretization),
};
