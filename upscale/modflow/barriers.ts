// The barriers of a fine simulation, as multipliers on the faces between blocks.
import type { Aquifer } from "../../src/flow/modflow/aquifer.ts";
import { conductanceOf, MEANS } from "../../src/flow/modflow/faces/conductance.ts";
import { blankShape, VERTICAL } from "../../src/flow/modflow/grids/layout.ts";
import { barriers } from "../../src/flow/modflow/packages/hfb.ts";
import type { StressList, StressPackage } from "../../src/io/modflow/records.ts";
import { position, strides } from "../../src/model/grid.ts";
import { axisOf } from "../../src/model/sides.ts";
import type { BlockGrid } from "./block-grid.ts";

/** The lines of fine cells that cross a face between blocks. Those with barriers have the sum of their resistances. */
interface Crossing {
  readonly pair: readonly [number, number];
  readonly lines: Map<number, { share: number; resistance: number }>;
}

/**
 * A barrier inside a block goes to the nearer of its two faces along that axis. Each line of cells carries its share of the
 * face's conductance, in series with its barriers.
 */
function coarseList(fine: Aquifer, grid: BlockGrid, owner: StressPackage, list: StressList): StressList {
  const { layout, confined } = fine;
  const { idomain, cells: counts } = grid.dis;
  const shape = blankShape();
  const crossings = new Map<string, Crossing>();
  for (const [face, barrier] of barriers.begin(fine, list, owner).barriers ?? []) {
    const [cell, other] = [layout.faces.first[face], layout.faces.second[face]];
    const axis = axisOf(layout.faces.side[face]);
    const block = grid.blockOf[cell];
    const [index, blockIndex] = [position(grid.fine.cells, cell)[axis], position(counts, block)[axis]];
    const [low, high] = grid.edges[axis].slice(blockIndex, blockIndex + 2);
    const stride = strides(counts)[axis];
    const ways = (2 * (index + 1) < low + high ? [-1, 1] : [1, -1]).filter(
      (way) => blockIndex + way >= 0 && blockIndex + way < counts[axis] && idomain[block + way * stride] > 0,
    );
    if (ways.length === 0) continue;
    const pair = ways[0] > 0 ? ([block, block + stride] as const) : ([block - stride, block] as const);
    const crossing = crossings.get(String(pair)) ?? { pair, lines: new Map() };
    crossings.set(String(pair), crossing);
    const open = conductanceOf(
      fine,
      layout.measure(face, shape),
      cell,
      other,
      confined[cell],
      confined[other],
      MEANS.HARMONIC,
    );
    const key = cell - index * strides(grid.fine.cells)[axis];
    const height = grid.dis.top[block] - grid.dis.bottom[block];
    const width = axis === 0 ? grid.dis.delc[position(counts, block)[1]] : grid.dis.delr[position(counts, block)[0]];
    const share =
      shape.ihc === VERTICAL ? shape.width / grid.area(block) : (shape.width * confined[cell]) / (width * height);
    const line = crossing.lines.get(key) ?? { share, resistance: 0 };
    // As a multiple of the line's own resistance from centre to centre, which spans as many cells as a block does.
    line.resistance += (open / barrier(open, (node) => confined[node]) - 1) / (high - low);
    crossing.lines.set(key, line);
  }
  const all = [...crossings.values()];
  const multiplierOf = ({ lines }: Crossing): number => {
    let [barred, passing] = [0, 0];
    for (const { share, resistance } of lines.values()) {
      barred += share;
      passing += share / Math.max(1 + resistance, Number.EPSILON);
    }
    const isWhole = lines.size > 0 && barred > 1 - 1e-9;
    return isWhole ? passing / barred : passing + 1 - barred;
  };
  return {
    place: list.place,
    cells: all.map(({ pair }) => pair[0]),
    neighbours: all.map(({ pair }) => pair[1]),
    columns: [all.map((crossing) => -multiplierOf(crossing))],
    links: [],
  };
}

export function coarseBarriers(fine: Aquifer, grid: BlockGrid, owner: StressPackage): StressPackage {
  return {
    ...owner,
    lists: new Map(Array.from(owner.lists, ([period, list]) => [period, coarseList(fine, grid, owner, list)])),
  };
}
