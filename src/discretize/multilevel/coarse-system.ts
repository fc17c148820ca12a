// The matrix of the level that is solved on, with its fixed nodes held at zero, and its preconditioner.
import type { Workspace } from "../../kernels/workspace.ts";
import { perAxis } from "../../model/grid.ts";
import { haloOf, type Network } from "../../solve/network.ts";
import { networkOf } from "../../solve/network-of.ts";
import type { Operator, Preconditioner } from "../../solve/operator.ts";
import { networkCycle, type Solver } from "../../solve/solver.ts";
import { FIXED, type Level, relax, stepAlong, WELL } from "./level.ts";

const ROUND_OFF = 1e-14;

function shapeOf({ lines }: Level): Network["shape"] {
  return perAxis((axis) => lines[axis].length);
}

export function coarseOperator(level: Level): Operator {
  const { size, start, column, value, leak, traits } = level;
  return {
    size,
    halo: haloOf(shapeOf(level)),
    apply(x, y) {
      let energy = 0;
      for (let n = 0; n < size; n++) {
        y[n] = 0;
        if (traits[n] & FIXED) continue;
        const here = x[n];
        let outflow = leak[n] * here;
        for (let e = start[n], end = start[n + 1]; e < end; e++) outflow += value[e] * (here - x[column[e]]);
        y[n] = outflow;
        energy += outflow * here;
      }
      return energy;
    },
  };
}

/** A bit for each side of a node, as in SIDES, that another node lies beyond. A well lies beyond none. */
function sidesTowards(level: Level, node: number, other: number): number {
  if ((level.traits[node] | level.traits[other]) & WELL) return 0;
  let bits = 0;
  for (let axis = 0; axis < 3; axis++) {
    const step = stepAlong(level, node, other, axis);
    if (step) bits |= 1 << (2 * axis + (step > 0 ? 1 : 0));
  }
  return bits;
}

/**
 * For each entry, its node's half of a conductance that is not negative. Oblique couplings are moved onto the axes
 * where the node has neighbours there. On the finest level this lumps each cell onto its edges.
 */
function lumpedHalves(level: Level): Float64Array {
  const { size, start, column, rock } = level;
  const halves = new Float64Array(rock.length);
  const [straight, magnitude] = [new Int32Array(6), new Float64Array(6)];
  const sides: number[] = [];
  for (let n = 0; n < size; n++) {
    straight.fill(-1);
    magnitude.fill(0);
    for (let e = start[n]; e < start[n + 1]; e++) {
      const bits = sidesTowards(level, n, column[e]);
      sides[e - start[n]] = bits;
      if (bits && !(bits & (bits - 1))) straight[31 - Math.clz32(bits)] = e;
    }
    let present = 0;
    for (let side = 0; side < 6; side++) if (straight[side] >= 0) present |= 1 << side;
    for (let e = start[n]; e < start[n + 1]; e++) {
      const bits = sides[e - start[n]];
      if (bits === 0 || bits & ~present || (!(bits & (bits - 1)) && straight[31 - Math.clz32(bits)] !== e)) {
        halves[e] = Math.abs(rock[e]) / 2;
        continue;
      }
      for (let side = 0; side < 6; side++) {
        if (!(bits & (1 << side))) continue;
        halves[straight[side]] += rock[e] / 2;
        magnitude[side] += Math.abs(rock[e]);
      }
    }
    for (let side = 0; side < 6; side++) {
      const e = straight[side];
      if (e >= 0) halves[e] = Math.abs(halves[e]) > ROUND_OFF * magnitude[side] ? Math.abs(halves[e]) : 0;
    }
  }
  return halves;
}

function lumped(space: Workspace, level: Level): Network {
  const { size, start, column, traits } = level;
  const halves = lumpedHalves(level);
  const count = halves.reduce((sum, half) => (half === 0 ? sum : sum + 1), 0);
  const couplings = { first: new Int32Array(count), second: new Int32Array(count), weight: halves.subarray(0, count) };
  const leak = space.f64(size, 1);
  const unknown = (node: number): number => (traits[node] & FIXED ? -1 : node);
  for (let n = 0, kept = 0; n < size; n++) {
    if (!(traits[n] & FIXED)) leak[n] = Math.abs(level.leak[n]);
    for (let e = start[n]; e < start[n + 1]; e++) {
      if (halves[e] === 0) continue;
      couplings.first[kept] = unknown(n);
      couplings.second[kept] = unknown(column[e]);
      couplings.weight[kept++] = halves[e];
    }
  }
  return networkOf(space, couplings, leak, shapeOf(level));
}

/** A cycle on the lumped matrix, between two sweeps on the true one. */
export function coarsePreconditioner(space: Workspace, level: Level, solver: Solver): Preconditioner {
  const { size, halo, apply } = coarseOperator(level);
  const cycle = networkCycle(space, lumped(space, level), solver);
  const [rest, correction] = [space.f64(size, halo), space.f64(size, halo)];
  return (r, z) => {
    z.fill(0);
    relax(level, r, z);
    apply(z, rest);
    space.run("combine", size, rest, 1, r, -1, rest, rest);
    cycle(rest, correction);
    space.run("combine", size, z, 1, z, 1, correction, z);
    relax(level, r, z, true);
  };
}
