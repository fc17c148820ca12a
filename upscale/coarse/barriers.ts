// The multipliers and edits on the fine faces between blocks, as the same added resistance on the coarse faces.
import type { Workspace } from "../../src/kernels/workspace.ts";
import { type Blocks, blockCount, blockOfCells } from "../../src/mesh/blocks.ts";
import { faceTransmissibilities, meshRockOf } from "../../src/mesh/mesh-rock.ts";
import type { ConnectionRows } from "../../src/model/connection-edits.ts";
import { perAxis, strides, type Triple } from "../../src/model/grid.ts";
import type { Model } from "../../src/model/model.ts";
import { axisOf } from "../../src/model/sides.ts";
import { BlockPairs } from "../network/block-pairs.ts";

/** Sums of fine transmissibilities between blocks. */
export interface Barriers {
  /** For the high side of each block along each axis: with the multipliers, and without. */
  readonly held: Triple<Float64Array>;
  readonly free: Triple<Float64Array>;
  /** For pairs of blocks: with the edits, without them, and of the connections that edits alone make. */
  readonly pairs: BlockPairs;
  readonly sums: readonly { edited: number; unedited: number; extra: number }[];
}

/** Without `byPair`, edits count as multipliers of the blocks' sides, and connections that edits alone make are left out. */
export function barriersOf(space: Workspace, fine: Model, blocks: Blocks, byPair: boolean): Barriers | undefined {
  if (!fine.multipliers && !fine.connections) return undefined;
  const scratch = space.child();
  const rock = meshRockOf(scratch, fine);
  const { mesh, permeability } = rock;
  const [weights, bare] = [rock, { mesh, permeability }].map((given) => faceTransmissibilities(scratch, given));
  const blockOf = blockOfCells(blocks);
  const [held, free] = [0, 1].map(() => perAxis(() => new Float64Array(blockCount(blocks))));
  const pairs = new BlockPairs(blockCount(blocks));
  const sums: Barriers["sums"][number][] = [];
  const stride = strides(fine.grid.cells);
  for (let face = 0; face < mesh.inner; face++) {
    const cell = mesh.first[face];
    const a = blockOf[cell];
    const b = blockOf[mesh.second[face]];
    if (a === b) continue;
    const axis = axisOf(mesh.side[face]);
    const unedited = bare[face] * (fine.multipliers?.[axis][cell] ?? 1);
    // A throw inside a block joins it to the block above or below through faces that are not on its side.
    if (axis === 2 || blockOf[cell + stride[axis]] !== a) {
      held[axis][a] += byPair || bare[face] === 0 ? unedited : weights[face];
      free[axis][a] += bare[face];
    }
    if (!byPair) continue;
    const pair = pairs.add(a, b);
    sums[pair] ??= { edited: 0, unedited: 0, extra: 0 };
    sums[pair].unedited += unedited;
    sums[pair][unedited > 0 ? "edited" : "extra"] += weights[face];
  }
  scratch.free();
  return { held, free, pairs, sums };
}

/** Sums that differ by less than this share differ by the round-off of a simulator's files. */
const SAME = 1e-6;

/** The factor on a coarse transmissibility `own` that adds the resistance by which `held` differs from `free`. */
function inSeries(own: number, held: number, free: number): number {
  if (Math.abs(held - free) <= SAME * free) return 1;
  return held && 1 / Math.max(Math.min(1, free / held), 1 + own * (1 / held - 1 / free));
}

/** `coarse` has no multipliers and no edits yet. */
export function coarseBarriers(
  space: Workspace,
  { held, free, pairs, sums }: Barriers,
  coarse: Model,
): { multipliers: Triple<Float64Array>; connections: ConnectionRows } {
  const scratch = space.child();
  const rock = meshRockOf(scratch, coarse);
  const { first, second, side, inner, cells } = rock.mesh;
  const weights = faceTransmissibilities(scratch, rock);
  const onSide = perAxis(() => new Float64Array(cells));
  for (let face = 0; face < inner; face++) onSide[axisOf(side[face])][first[face]] += weights[face];
  const multipliers = perAxis((axis) =>
    onSide[axis].map((own, block) => inSeries(own, held[axis][block], free[axis][block])),
  );
  const between = new Float64Array(pairs.count);
  for (let face = 0; face < inner; face++) {
    const pair = pairs.find(first[face], second[face]);
    if (pair >= 0) between[pair] += weights[face] * multipliers[axisOf(side[face])][first[face]];
  }
  scratch.free();
  const factor = sums.map(({ edited, unedited }, pair) =>
    between[pair] > 0 ? inSeries(between[pair], edited, unedited) : 1,
  );
  const added = sums.map(({ extra }) => extra);
  return { multipliers, connections: { first: pairs.first, second: pairs.second, factor, added } };
}
