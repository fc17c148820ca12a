// Plain block permeabilities: those within the Wiener bounds whose harmonic means come closest to the fitted faces.
import type { Workspace } from "../../src/kernels/workspace.ts";
import { halfFactor, meshOf } from "../../src/mesh/mesh.ts";
import { rowFinder } from "../../src/model/connection-edits.ts";
import { perAxis, type Triple } from "../../src/model/grid.ts";
import { diagonalOf, type Model } from "../../src/model/model.ts";
import { axisOf } from "../../src/model/sides.ts";
import type { FineRock } from "../network/fine-rock.ts";
import type { FlowSums } from "./faces.ts";
import { FIXED, type FitFaces, type FitRock, faceWeights, nearShares } from "./misfit.ts";
import type { Range } from "./wiener.ts";

/** Where the lower bound is 0, a block that conducts keeps at least this share of its upper bound. */
const LEAST_SHARE = 1e-6;
const SWEEPS = 30;

/** The unknown of a block's permeability along an axis is `axis × blocks + block`. */
function plainFaces(space: Workspace, model: Model): FitFaces {
  const { connections, multipliers } = model;
  const mesh = meshOf(space, model.grid);
  const k = diagonalOf(model.permeability);
  const rowOf = connections && rowFinder(connections, mesh.cells);
  const [first, second, near, far, nearUnknown, farUnknown]: number[][] = [[], [], [], [], [], []];
  const add = (a: number, b: number, resistances: readonly number[], offset: number): void => {
    if (!(resistances[0] + resistances[1] < Infinity)) return;
    first.push(a);
    second.push(b);
    near.push(resistances[0]);
    far.push(resistances[1]);
    nearUnknown.push(offset === FIXED ? FIXED : offset + a);
    farUnknown.push(offset === FIXED ? FIXED : offset + b);
  };
  for (let face = 0; face < mesh.inner; face++) {
    const cells = [mesh.first[face], mesh.second[face]];
    const axis = axisOf(mesh.side[face]);
    const edit = connections?.factor[rowOf?.(cells[0], cells[1]) ?? -1] ?? 1;
    const factor = edit * (multipliers?.[axis][cells[0]] ?? 1);
    const halves = ([0, 1] as const).map((half) => 1 / (factor * halfFactor(mesh, face, half) * k[axis][cells[half]]));
    add(cells[0], cells[1], halves, axis * mesh.cells);
  }
  for (const [row, added] of connections?.added.entries() ?? []) {
    add(connections?.first[row] ?? 0, connections?.second[row] ?? 0, [1 / added, 0], FIXED);
  }
  return {
    shape: model.grid.cells,
    first: Int32Array.from(first),
    second: Int32Array.from(second),
    near: Float64Array.from(near),
    far: Float64Array.from(far),
    nearUnknown: Int32Array.from(nearUnknown),
    farUnknown: Int32Array.from(farUnknown),
  };
}

/** A model's permeabilities as unknowns. One that is 0 stays so. */
export function plainRock(space: Workspace, model: Model, ranges: Triple<Range>): FitRock {
  const k = diagonalOf(model.permeability);
  const blocks = k[0].length;
  const limits = (of: (range: Range, block: number) => number): Float64Array =>
    new Float64Array(3 * blocks).map((_, n) => {
      const [axis, block] = [Math.floor(n / blocks), n % blocks];
      return k[axis][block] && Math.log(of(ranges[axis], block) / k[axis][block]);
    });
  const scratch = space.child();
  const faces = plainFaces(scratch, model);
  scratch.free();
  return {
    faces,
    model,
    lower: limits(({ lower, upper }, block) => lower[block] || LEAST_SHARE * upper[block]).map((x) => Math.min(0, x)),
    upper: limits(({ upper }, block) => upper[block]).map((x) => Math.max(0, x)),
    axes: new Uint8Array(3 * blocks).map((_, n) => n / blocks),
    sideUnknown: (axis, block) => axis * blocks + block,
  };
}

export function plainModel({ model }: FitRock, ranges: Triple<Range>, x: Float64Array): Model {
  const [xx, yy, zz] = perAxis((axis) => {
    const { lower, upper } = ranges[axis];
    return diagonalOf(model.permeability)[axis].map(
      (k, block, { length }) =>
        k && Math.min(upper[block], Math.max(lower[block], k * Math.exp(x[axis * length + block]))),
    );
  });
  return { ...model, permeability: { xx, yy, zz } };
}

/**
 * Minimizes the sum over the faces of Σq² / T + T Σdp², the misfit of faces.ts, with each T a harmonic mean. It is convex
 * in 1 / K. With the other blocks held, its minimum is at K × sqrt(the first part / the second) of the block's halves.
 */
export function fitPermeabilities(fine: FineRock, rock: FitRock, sums: FlowSums, fitted: Float64Array): Float64Array {
  const { faces, lower, upper } = rock;
  const { first, second, nearUnknown, farUnknown } = faces;
  const drops = sums.drops(faces);
  const wanted = drops.map((_, face) => fitted[fine.view.pairs.find(first[face], second[face])] ?? 0);
  let x = new Float64Array(lower.length);
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    const weights = faceWeights(faces, x);
    const shares = nearShares(faces, x, weights);
    const [fromRates, fromDrops] = [new Float64Array(x.length), new Float64Array(x.length)];
    for (let face = 0; face < weights.length; face++) {
      if (nearUnknown[face] === FIXED) continue;
      const byRate = (drops[face] * wanted[face] ** 2) / weights[face];
      const byDrop = drops[face] * weights[face];
      fromRates[nearUnknown[face]] += shares[face] * byRate;
      fromDrops[nearUnknown[face]] += shares[face] * byDrop;
      fromRates[farUnknown[face]] += (1 - shares[face]) * byRate;
      fromDrops[farUnknown[face]] += (1 - shares[face]) * byDrop;
    }
    x = x.map((now, n) => {
      const step = fromDrops[n] > 0 ? Math.max(-1, Math.min(1, Math.log(fromRates[n] / fromDrops[n]) / 2)) : 0;
      return Math.min(upper[n], Math.max(lower[n], now + step));
    });
  }
  return x;
}

/** For each axis, the geometric mean of the factors that take the permeabilities from one x to another. */
export function meanFactors({ model }: FitRock, from: Float64Array, to: Float64Array): Triple<number> {
  return perAxis((axis) => {
    const k = diagonalOf(model.permeability)[axis];
    const change = k.reduce((sum, _, block) => sum + to[axis * k.length + block] - from[axis * k.length + block], 0);
    return Math.exp(change / k.filter((value) => value > 0).length || 0);
  });
}
