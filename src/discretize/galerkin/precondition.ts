import type { Workspace } from "../../kernels/workspace.ts";
import { hasBarriers } from "../../mesh/regions.ts";
import { strides } from "../../model/grid.ts";
import { diagonalOf } from "../../model/model.ts";
import type { NinePoint } from "../../solve/multigrid/black-box.ts";
import { cycleOf } from "../../solve/multigrid/cycle.ts";
import { haloOf, LinkList, type Network } from "../../solve/network.ts";
import type { Preconditioner } from "../../solve/operator.ts";
import { networkCycle, type Solver } from "../../solve/solver.ts";
import type { Constrained, SlotProblem } from "../constrained.ts";
import type { Nodes } from "./nodes.ts";

const FIXED = -1;

/** For each slot, the unknown that stands for it, or FIXED. */
export function unknownsOf({ size, ghosts }: SlotProblem, { fixed }: Constrained): Int32Array {
  const unknown = new Int32Array(size);
  for (let slot = 0; slot < size; slot++) unknown[slot] = slot;
  for (const slot of fixed.keys()) unknown[slot] = FIXED;
  for (const [ghost, { slot }] of ghosts) unknown[ghost] = unknown[slot];
  return unknown;
}

/** The assembled bilinear matrix. */
function ninePoint(space: Workspace, nodes: Nodes, { leak }: SlotProblem, unknown: Int32Array): NinePoint {
  const { grid, permeability: k } = nodes.model;
  const [dx, dy, [dz]] = grid.spacing;
  const pitch = nodes.shape[0];
  const [columns, rows] = [0, 1].map((axis) => nodes.shape[axis] - (nodes.periodic[axis] ? 1 : 0));
  const coefficients = space.f64(9 * columns * rows);
  const centreOf = (slot: number): number => 9 * (columns === pitch ? slot : slot - Math.floor(slot / pitch)) + 4;
  nodes.forEachCell((cell, slots, i, j) => {
    const a = (k.xx[cell] * dz * dy[j]) / dx[i] / 6;
    const b = (k.yy[cell] * dz * dx[i]) / dy[j] / 6;
    const cross = k.xy ? (k.xy[cell] * dz) / 2 : 0;
    for (let c = 0; c < 4; c++) {
      if (unknown[slots[c]] === FIXED) continue;
      const centre = centreOf(unknown[slots[c]]);
      const stepX = c & 1 ? -1 : 1;
      const stepY = c & 2 ? -3 : 3;
      const skew = c === 0 || c === 3 ? cross : -cross;
      coefficients[centre] += 2 * (a + b) + skew;
      if (unknown[slots[c ^ 1]] !== FIXED) coefficients[centre + stepX] += b - 2 * a;
      if (unknown[slots[c ^ 2]] !== FIXED) coefficients[centre + stepY] += a - 2 * b;
      if (unknown[slots[c ^ 3]] !== FIXED) coefficients[centre + stepX + stepY] -= a + b + skew;
    }
  });
  for (let slot = 0; slot < leak.length; slot++) {
    if (leak[slot] > 0 && unknown[slot] !== FIXED) coefficients[centreOf(unknown[slot])] += leak[slot];
  }
  return { nodes: [columns, rows], pitch, periodic: [nodes.periodic[0], nodes.periodic[1]], coefficients };
}

/**
 * The matrix with each cell's conductance lumped onto its edges. For diagonal tensors it is within a factor 3 (plane)
 * or 9 of the true one, whatever the contrast and the shape of the cells, and it has no negative weight.
 */
function lumped(space: Workspace, nodes: Nodes, problem: SlotProblem, unknown: Int32Array): Network {
  const { model, shape, axes, corners } = nodes;
  const { size } = problem;
  const bands = strides(shape)
    .slice(0, axes)
    .map((offset) => ({ offset, weight: space.f64(size, haloOf(shape)) }));
  const leak = space.f64(size, 1);
  const links = new LinkList();
  const couple = (a: number, b: number, weight: number): void => {
    if (a !== FIXED && b !== FIXED) links.add(a, b, weight);
    else if (a !== b) leak[Math.max(a, b)] += weight;
  };
  const [dx, dy, dz] = model.grid.spacing;
  const diagonal = diagonalOf(model.permeability);
  const box = shape[0] * shape[1] * shape[2];
  nodes.forEachCell((cell, slots, i, j, k) => {
    const share = (2 * dx[i] * dy[j] * dz[k]) / corners;
    for (let axis = 0; axis < axes; axis++) {
      const width = axis === 0 ? dx[i] : axis === 1 ? dy[j] : dz[k];
      const weight = (share * diagonal[axis][cell]) / (width * width);
      const band = bands[axis];
      const bit = 1 << axis;
      for (let c = 0; c < corners; c = (c + bit + 1) & ~bit) {
        const low = slots[c];
        const high = slots[c | bit];
        if (unknown[low] === low && unknown[high] === high && low < box && high < box) band.weight[low] += weight;
        else couple(unknown[low], unknown[high], weight);
      }
    }
  });
  for (let slot = 0; slot < size; slot++) if (unknown[slot] !== FIXED) leak[unknown[slot]] += problem.leak[slot];
  const { first, second, weight } = problem.links;
  for (let n = 0; n < weight.length; n++) couple(unknown[first[n]], unknown[second[n]], weight[n]);
  const grounded = problem.anchors.length > 0 && !hasBarriers(model);
  return { shape, size, bands, leak, links: links.store(space), grounded };
}

/** A cycle on the true matrix in a plane whose nodes form a plain rectangle, and otherwise on the lumped one. */
export function galerkinPreconditioner(
  space: Workspace,
  nodes: Nodes,
  problem: SlotProblem,
  constrained: Constrained,
  solver: Solver,
): Preconditioner {
  const unknown = unknownsOf(problem, constrained);
  const plain = nodes.axes === 2 && problem.size === nodes.shape[0] * nodes.shape[1];
  const exact = plain && solver.onNinePoint?.(space, ninePoint(space, nodes, problem, unknown));
  return exact ? cycleOf(space, exact) : networkCycle(space, lumped(space, nodes, problem, unknown), solver);
}
