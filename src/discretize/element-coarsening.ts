// Black box multigrid coarsening of bilinear and trilinear elements (Dendy 1982; Moulton, Dendy and Hyman 1998).
// Its interpolation is local to a coarse cell, so every coarse cell gets an element matrix of its own.
import {
  DROPPED,
  ELEMENT_SCRATCH,
  HELD,
  KEPT,
  type KernelRecord,
  type RecordFields,
} from "../kernels/binary.generated.ts";
import { rockRecord } from "../kernels/rock.ts";
import type { Workspace } from "../kernels/workspace.ts";
import { type Blocks, blockCount, coarseGrid, largestBlock, pairCells } from "../mesh/blocks.ts";
import { type Axis, cellCount, type Grid, perAxis, product } from "../model/grid.ts";
import type { Model } from "../model/model.ts";

/** How the sides of each block are treated: left free, wrapped round, held to a linear pressure, or shared with the next. */
export type BlockSides = "sealed" | "periodic" | "linear" | "joined";

/** Element matrices in the Walsh basis, as kernels/assembly/element.ts lays them out. */
export interface Elements {
  readonly grid: Grid;
  readonly corners: 4 | 8;
  /** In kernel memory: (corners + 3) × corners values for each cell. */
  readonly matrices: Float64Array;
}

const CHUNKS = 256;

/** One layer needs only the four corners of a square, unless its tensors couple it to z. */
export function cornerCount({ grid, permeability }: Model): 4 | 8 {
  return grid.cells[2] === 1 && !permeability.xz && !permeability.yz ? 4 : 8;
}

interface AxisStep {
  readonly widths: Float64Array;
  readonly blocks: readonly number[];
  readonly pairs: readonly number[];
  /** By block. */
  readonly sides: readonly BlockSides[];
  /** Whether the axis has nodes at all: the z axis of a plane does not. */
  readonly flat: boolean;
}

function axisPlan(
  space: Workspace,
  { widths, blocks, pairs, sides, flat }: AxisStep,
): { record: KernelRecord<"AxisPlan">; nodes: number } {
  const [before, after, kind, share, firstNode]: number[][] = [[], [], [], [], []];
  const addNode = (left: number, right: number, nodeKind: number): void => {
    before.push(left);
    after.push(right);
    kind.push(nodeKind);
    share.push(nodeKind === DROPPED ? widths[left] / (widths[left] + widths[right]) : 0);
  };
  for (let block = 0, pair = 0; block < sides.length; block++) {
    const [first, end] = [blocks[block], blocks[block + 1]];
    const wraps = sides[block] === "periodic" && !flat;
    const joined = sides[block] === "joined";
    const sideKind = sides[block] === "linear" ? HELD : KEPT;
    for (; pairs[pair] < end; pair++) {
      const cell = pairs[pair];
      firstNode.push(kind.length);
      if (cell === first) addNode(wraps ? end - 1 : joined ? first - 1 : -1, cell, sideKind);
      else addNode(cell - 1, cell, KEPT);
      if (pairs[pair + 1] - cell === 2) addNode(cell, cell + 1, DROPPED);
    }
    if (!flat) addNode(end - 1, wraps ? first : joined && end < widths.length ? end : -1, sideKind);
  }
  const children = firstNode.map((_, pair) => pairs[pair + 1] - pairs[pair]);
  const record = space.record("AxisPlan", {
    cells: widths.length,
    nodes: kind.length,
    coarseCells: children.length,
    before: space.copyI32(before),
    after: space.copyI32(after),
    kind: space.copyI32(kind),
    share: space.copy(share),
    firstChild: space.copyI32(pairs),
    children: space.copyI32(children),
    firstNode: space.copyI32(firstNode),
  });
  return { record, nodes: kind.length };
}

/** Along an axis on which a block is one cell thick, nothing varies: it has no sides there to hold. */
function sidesAlong(blocks: Blocks, axis: Axis, sides: BlockSides): BlockSides[] {
  return blocks[axis]
    .slice(1)
    .map((end, n) => (sides === "linear" && end - blocks[axis][n] === 1 ? "periodic" : sides));
}

/** Coarsens each block, apart from its neighbours unless `joined`, down to a single element. All axes are halved together, unless an `order` names every axis to be coarsened: they then take turns. */
export async function coarsenToBlocks(
  space: Workspace,
  fine: Model | Elements,
  wanted: Blocks,
  sides: BlockSides,
  order?: readonly Axis[],
): Promise<Elements> {
  const stored = "matrices" in fine;
  const corners = stored ? fine.corners : cornerCount(fine);
  const stride = (corners + 3) * corners;
  space.require((order ? 90 * corners : 220) * cellCount(fine.grid), `coarsening ${fine.grid.cells.join("x")} cells`);
  const sidesByAxis = perAxis((axis) => sidesAlong(wanted, axis, sides));
  let holder = space.child();
  let source: Pick<RecordFields["ElementLevel"], "stored" | "rock" | "elements"> = stored
    ? { stored: 1, rock: null, elements: fine.matrices }
    : { stored: 0, rock: rockRecord(holder, fine), elements: null };
  let [grid, blocks] = [fine.grid, wanted];
  for (let turns = order; ; ) {
    turns = turns?.filter((axis) => largestBlock(blocks)[axis] > 1);
    const along = perAxis((axis) => !turns || axis === turns[0]);
    turns = turns && [...turns.slice(1), ...turns.slice(0, 1)];
    const step = pairCells(blocks, along);
    const plans = perAxis((axis) =>
      axisPlan(holder, {
        widths: grid.spacing[axis],
        blocks: blocks[axis],
        pairs: step.pairs[axis],
        sides: sidesByAxis[axis],
        flat: axis === 2 && corners === 4,
      }),
    );
    const nodes = perAxis((axis) => plans[axis].nodes);
    const weights = holder.reserve(Float64Array, product(nodes) * corners);
    const [x, y, z] = plans.map((plan) => plan.record);
    const level = holder.record("ElementLevel", { corners, x, y, z, ...source, weights });
    const scratch = holder.reserve(Float64Array, CHUNKS * ELEMENT_SCRATCH);
    const grainFor = (rows: number, rowLength: number): number => Math.ceil(Math.max(rows / CHUNKS, 1000 / rowLength));

    const nodeGrain = grainFor(nodes[1] * nodes[2], nodes[0]);
    for (let dropped = 0; 2 ** dropped <= (order ? 2 : corners); dropped++) {
      space.runInChunks("elementWeights", nodes[1] * nodes[2], nodeGrain, level, dropped, scratch, nodeGrain);
    }
    grid = coarseGrid(grid, step.pairs);
    blocks = step.blocks;
    const nextHolder = space.child();
    const matrices = nextHolder.reserve(Float64Array, blockCount(step.pairs) * stride);
    const rows = grid.cells[1] * grid.cells[2];
    const cellGrain = grainFor(rows, 4 * grid.cells[0]);
    space.runInChunks("coarsenElements", rows, cellGrain, level, matrices, scratch, cellGrain);
    holder.free();
    if (product(largestBlock(blocks)) === 1) return { grid, corners, matrices };
    [holder, source] = [nextHolder, { stored: 1, rock: null, elements: matrices }];
    await space.task.breathe();
  }
}
