// The full fit: a coarse model with a transmissibility of its own between each two blocks whose cells touch.

import { couplingsOf } from "../../src/discretize/couplings.ts";
import type { Workspace } from "../../src/kernels/workspace.ts";
import { isRectilinear } from "../../src/mesh/kinds.ts";
import { connectionEdits } from "../../src/model/connection-edits.ts";
import { AXES, type Triple } from "../../src/model/grid.ts";
import type { Model } from "../../src/model/model.ts";
import { axisBetween, BlockPairs } from "../network/block-pairs.ts";
import type { FineRock } from "../network/fine-rock.ts";
import { FIXED, type FitRock } from "./misfit.ts";
import type { Range } from "./wiener.ts";

/** The last step of the fit changes no face by more than this factor. */
const LARGEST_CHANGE = 1e4;

/** The transmissibilities that a model's geometry, rock and multipliers give, added up for each of these pairs. */
function plainWeights(space: Workspace, plain: Model, pairs: BlockPairs): number[] {
  const scratch = space.child();
  const { first, second, weight } = couplingsOf(scratch, plain);
  const sums: number[] = pairs.first.map(() => 0);
  for (let face = 0; face < weight.length; face++) {
    if (!(weight[face] > 0)) continue;
    const pair = pairs.add(first[face], second[face]);
    sums[pair] = (sums[pair] ?? 0) + weight[face];
  }
  scratch.free();
  return sums;
}

function copyOf({ view }: FineRock): BlockPairs {
  const pairs = new BlockPairs(view.count);
  for (const [n, block] of view.pairs.first.entries()) pairs.add(block, view.pairs.second[n]);
  return pairs;
}

/** For each block of a box, whether it and all its neighbours are one uniform rock. */
function amidUniformRock({ model, view }: FineRock, ranges: Triple<Range>): Uint8Array {
  if (!isRectilinear(model.grid) || model.connections) return new Uint8Array(view.count);
  const near = (a: number, b: number): boolean => Math.abs(a - b) <= 1e-9 * b;
  const alike = (a: number, b: number): boolean =>
    AXES.every(
      (axis) =>
        near(ranges[axis].lower[a], ranges[axis].upper[b]) && near(ranges[axis].upper[a], ranges[axis].upper[b]),
    );
  const amid = new Uint8Array(view.count).map((_, block) => Number(alike(block, block)));
  for (const [pair, a] of view.pairs.first.entries()) {
    const b = view.pairs.second[pair];
    if (!(alike(a, b) && alike(b, a))) amid[a] = amid[b] = 0;
  }
  return amid;
}

/** The fitted faces as unknowns. Amid uniform rock Darcy's law gives the exact value, which replaces the fit's estimate. */
export function faceRock(
  space: Workspace,
  fine: FineRock,
  plain: Model,
  fitted: Float64Array,
  ranges: Triple<Range>,
): FitRock {
  const first = Int32Array.from(fine.view.pairs.first);
  const second = Int32Array.from(fine.view.pairs.second);
  const exact = plainWeights(space, plain, copyOf(fine));
  const amid = amidUniformRock(fine, ranges);
  const near = fitted.map((value, pair) => 1 / ((amid[first[pair]] && amid[second[pair]] && exact[pair]) || value));
  const none = new Float64Array(near.length);
  const unknowns = { nearUnknown: first.map((_, pair) => pair), farUnknown: first.map(() => FIXED) };
  return {
    faces: { shape: plain.grid.cells, first, second, near, far: none, ...unknowns },
    model: plain,
    lower: none.map(() => -Math.log(LARGEST_CHANGE)),
    upper: none.map(() => Math.log(LARGEST_CHANGE)),
    axes: Uint8Array.from(first, (block, pair) => axisBetween(plain.grid.cells, block, second[pair])),
    sideUnknown: () => FIXED,
  };
}

/**
 * The plain model with these transmissibilities between the pairs of blocks that touch, and none between any others. Each
 * is a factor on the plain one where that conducts, so that it follows a later change of a fault's multiplier.
 */
export function withFaces(space: Workspace, fine: FineRock, plain: Model, weights: Float64Array): Model {
  const pairs = copyOf(fine);
  const own = plainWeights(space, plain, pairs);
  const factor = own.map((value, pair) => value && (weights[pair] ?? 0) / value);
  const added = own.map((value, pair) => (value > 0 ? 0 : weights[pair]));
  const rows = { first: pairs.first, second: pairs.second, factor, added };
  return { ...plain, connections: connectionEdits(plain.grid, rows, plain.active) };
}
