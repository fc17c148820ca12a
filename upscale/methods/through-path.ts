import type { Workspace } from "../../src/kernels/workspace.ts";
import { forEachFace } from "../../src/mesh/boundary.ts";
import { connectedRegions, type DisjointSets, forEachWrap, hasBarriers } from "../../src/mesh/regions.ts";
import { AXES, type Axis, type Grid, perAxis, type Triple } from "../../src/model/grid.ts";
import { diagonalOf, type Model } from "../../src/model/model.ts";
import { axisOf, type Side } from "../../src/model/sides.ts";
import { type Tensor, tensorOf } from "../../src/model/tensor.ts";
import type { Boundary } from "./upscaler.ts";

/** Nothing varies along an axis of one cell, so a plane or a line has no sides there to hold to a linear pressure. */
export function periodicAxes({ cells }: Grid, boundary: Boundary): Triple<boolean> {
  return perAxis((axis) => boundary === "periodic" || (boundary === "linear" && cells[axis] === 1));
}

function regionsOn(model: Model, regions: DisjointSets, side: Side): Set<number> {
  const k = diagonalOf(model.permeability)[axisOf(side)];
  const found = new Set<number>();
  forEachFace(model.grid, side, ({ cell, area }) => {
    if (k[cell] * area > 0) found.add(regions.find(cell));
  });
  return found;
}

function joinsEnds(model: Model, regions: DisjointSets, axis: Axis): boolean {
  const inlet = regionsOn(model, regions, 2 * axis);
  return [...regionsOn(model, regions, 2 * axis + 1)].some((region) => inlet.has(region));
}

/** Whether some path leads to a copy of its start that lies further along `axis`, when all sides are periodic. */
function winds(space: Workspace, model: Model, regions: DisjointSets, axis: Axis): boolean {
  const steps = new Map<number, [region: number, periods: number][]>();
  const addStep = (from: number, to: number, periods: number): void => {
    if (!steps.has(from)) steps.set(from, []);
    steps.get(from)?.push([to, periods]);
  };
  forEachWrap(space, model, [true, true, true], (lastCell, firstCell, across) => {
    const [last, first] = [regions.find(lastCell), regions.find(firstCell)];
    addStep(last, first, across === axis ? 1 : 0);
    addStep(first, last, across === axis ? -1 : 0);
  });
  const reached = new Map<number, number>();
  for (const start of steps.keys()) {
    if (reached.has(start)) continue;
    reached.set(start, 0);
    const queue = [start];
    for (const region of queue) {
      for (const [next, periods] of steps.get(region) ?? []) {
        const offset = (reached.get(region) ?? 0) + periods;
        if (!reached.has(next)) queue.push(next);
        else if (reached.get(next) !== offset) return true;
        reached.set(next, offset);
      }
    }
  }
  return false;
}

/** For each axis, whether a pressure gradient along it drives any flow under these conditions. */
export function throughPaths(space: Workspace, model: Model, boundary: Boundary): Triple<boolean> {
  if (!hasBarriers(model)) return [true, true, true];
  const regions = connectedRegions(space, model, periodicAxes(model.grid, boundary));
  return perAxis((axis) => {
    if (boundary === "periodic") return winds(space, model, regions, axis);
    if (joinsEnds(model, regions, axis)) return true;
    if (boundary === "sealed" || model.grid.cells[axis] === 1) return false;
    // A linear pressure also drives flow in and out through the sides along the axis.
    const flanks = AXES.filter((other) => other !== axis && model.grid.cells[other] > 1);
    const open = flanks.some((other) => [0, 1].some((high) => regionsOn(model, regions, 2 * other + high).size > 0));
    return open && diagonalOf(model.permeability)[axis].some((k) => k > 0);
  });
}

/** Zeroes the row and column of every axis that has no through path. */
export function closeAxes(tensor: Tensor, open: Triple<boolean>): Tensor {
  return tensorOf((i, j) => (open[i] && open[j] ? tensor[3 * i + j] : 0));
}
