// What Galerkin's scheme does alike on boxes and on meshes: sources, storage, wells and the sides.
import type { Workspace } from "../../kernels/workspace.ts";
import { cellCount } from "../../model/grid.ts";
import { SIDES } from "../../model/sides.ts";
import { haloOf, LinkList } from "../../solve/network.ts";
import type { Anchor, Constrained, SlotProblem } from "../constrained.ts";
import type { Conditions, Discretization, Load } from "../scheme.ts";
import type { NodeLayout } from "./nodes.ts";

/** Shares each cell's value among its corners. Storage and exchange are lumped so too, which keeps them monotone. */
function spread(
  nodes: NodeLayout,
  values: Float64Array | undefined,
  target: Float64Array,
  factors?: Float64Array,
): void {
  if (!values) return;
  nodes.forEachCell((cell, slots) => {
    for (let c = 0; c < slots.length; c++)
      target[slots[c]] += (values[cell] * (factors?.[slots[c]] ?? 1)) / slots.length;
  });
}

function cellMeans(nodes: NodeLayout, values: Float64Array): Float64Array {
  const means = new Float64Array(cellCount(nodes.grid));
  nodes.forEachCell((cell, slots) => {
    for (let c = 0; c < slots.length; c++) means[cell] += values[slots[c]] / slots.length;
  });
  return means;
}

/** Each node's mean of the cells around it. */
function nodeMeans(nodes: NodeLayout, pressure: Float64Array): Float64Array {
  const [sums, counts] = [new Float64Array(nodes.count), new Float64Array(nodes.count)];
  spread(nodes, pressure, sums);
  spread(nodes, new Float64Array(pressure.length).fill(1), counts);
  return sums.map((sum, slot) => sum / counts[slot] || 0);
}

export function slotProblem(
  space: Workspace,
  nodes: NodeLayout,
  conditions: Conditions,
  applyRock: SlotProblem["applyRock"],
): SlotProblem {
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
    nodes.forEachFaceCorner(side, ({ face, slot, point, share }) => {
      if (outside[face] > 0) anchors.push({ slot, side, face, point, conductance: share * outside[face] });
    });
  }
  return { size, halo: haloOf(nodes.shape), anchors, ghosts: nodes.ghosts, leak, links, applyRock };
}

function addSources(nodes: NodeLayout, conditions: Conditions, load: Load, b: Float64Array): void {
  spread(nodes, load.source, b);
  spread(nodes, load.supply, b);
  if (load.previous) spread(nodes, conditions.storage, b, load.previous);
  for (const [well, rate] of (load.wellRates ?? []).entries()) b[nodes.count + well] += rate;
  for (const side of SIDES) {
    const inflow = load.inflow?.[side];
    if (!inflow) continue;
    nodes.forEachFaceCorner(side, ({ face, slot, share }) => {
      b[slot] += share * inflow[face];
    });
  }
}

/** All of the discretization but its preconditioner and its fluxes. */
export function nodalTerms(
  nodes: NodeLayout,
  conditions: Conditions,
  constrained: Constrained,
): Omit<Discretization, "precondition" | "fluxes"> {
  return {
    operator: constrained.operator,
    symmetric: true,
    firstWell: nodes.count,
    addLoad(load, b) {
      addSources(nodes, conditions, load, b);
      constrained.finishLoad(load, b);
    },
    energy: (u, v) => constrained.energy(u, v),
    cellPressures: (field) => constrained.expanded(field, (p) => cellMeans(nodes, p)),
    state: (from) =>
      from instanceof Float64Array ? nodeMeans(nodes, from) : constrained.expanded(from, (p) => p.slice()),
    meanOfState: (state) => cellMeans(nodes, state),
  };
}
