// Flows that can be set up alike on a fine model and on a coarse one, because they are laid out in whole blocks.
import type { Workspace } from "../../src/kernels/workspace.ts";
import { type Blocks, blockCounts, blockIndex, blockOfCells } from "../../src/mesh/blocks.ts";
import { AXES, AXIS_NAMES, type Axis, extent, perAxis, position, type Triple } from "../../src/model/grid.ts";
import { diagonalOf, type Model, mapPermeability } from "../../src/model/model.ts";
import type { Terminal } from "../../src/solve/circuit.ts";
import { type RateOptions, RockNetwork } from "./rock-network.ts";
import { sideTerminal } from "./terminals.ts";

export interface Setup {
  readonly inlet: Terminal;
  readonly outlet: Terminal;
  /** The rock, if the flow changes it. */
  readonly changed?: Model;
}

export interface TrialFlow {
  readonly name: string;
  /** `blocks` are the coarse cells as this model counts them. */
  setUp(model: Model, blocks: Blocks): Setup;
}

/** From side to side, with the others sealed. */
export const AXIS_FLOWS: Triple<TrialFlow> = perAxis((axis) => ({
  name: AXIS_NAMES[axis],
  setUp: (model) => ({ inlet: sideTerminal(model, [2 * axis]), outlet: sideTerminal(model, [2 * axis + 1]) }),
}));

/** Between opposite corners, each the outer faces of a third of the blocks along every axis that has three or more. */
export function cornerFlows(blocks: Blocks): TrialFlow[] {
  const counts = blockCounts(blocks);
  const axes = AXES.filter((axis) => counts[axis] >= 3);
  if (axes.length < 2) return [];
  const sides = axes.flatMap((axis) => [2 * axis, 2 * axis + 1]);
  return Array.from({ length: 2 ** (axes.length - 1) }, (_, corner) => {
    const startsHigh = (n: number): boolean => Boolean(corner & (1 << n));
    return {
      name: `corner ${axes.map((axis, n) => `${AXIS_NAMES[axis]}${startsHigh(n) ? "max" : "min"}`).join("-")}`,
      setUp(model, edges) {
        const index = edges.map(blockIndex);
        const near = (cell: number, opposite: boolean): boolean =>
          axes.every((axis, n) => {
            const block = index[axis][position(model.grid.cells, cell)[axis]];
            const fromEnd = startsHigh(n) !== opposite ? counts[axis] - 1 - block : block;
            return fromEnd < Math.round(counts[axis] / 3);
          });
        const [inlet, outlet] = [false, true].map((far) => sideTerminal(model, sides, ({ cell }) => near(cell, far)));
        return { inlet, outlet };
      },
    };
  });
}

/** How much better than the best rock a column of blocks conducts. */
const BORE = 1e4;

/** `picks` choose the blocks of the inlet and of the outlet. The active cells of each become one open space. */
function betweenBlocks(model: Model, edges: Blocks, picks: readonly ((block: Triple<number>) => boolean)[]): Setup {
  const { xx, yy, zz } = model.permeability;
  const largest = (values: Float64Array): number => values.reduce((most, value) => Math.max(most, value), 0);
  const best = BORE * Math.max(...[...new Set(diagonalOf(model.permeability))].map(largest));
  const permeability = mapPermeability({ xx, yy, zz }, (values) => values.slice());
  const blockOf = blockOfCells(edges);
  const counts = blockCounts(edges);
  const conductance = best * Math.max(...extent(model.grid));
  const [inlet, outlet] = picks.map((pick): Terminal => {
    const picked = new Uint8Array(counts[0] * counts[1] * counts[2]).map((_, n) => Number(pick(position(counts, n))));
    const cells: number[] = [];
    for (let cell = 0; cell < blockOf.length; cell++) {
      if (!picked[blockOf[cell]] || model.active?.[cell] === 0) continue;
      permeability.xx[cell] = permeability.yy[cell] = permeability.zz[cell] = best;
      cells.push(cell);
    }
    return { cells, conductances: cells.map(() => conductance) };
  });
  return { inlet, outlet, changed: { ...model, permeability } };
}

/**
 * Between two whole columns of blocks on a diagonal, a quarter of the way in. Each is held at one pressure, so that the
 * flow tests the rock between them and needs no well index.
 */
export function columnFlows(blocks: Blocks): TrialFlow[] {
  const counts = blockCounts(blocks);
  const [a, b] = AXES.filter((axis) => counts[axis] >= 4);
  if (b === undefined) return [];
  const place = (axis: Axis, far: boolean): number =>
    far ? counts[axis] - 1 - Math.floor(counts[axis] / 4) : Math.floor(counts[axis] / 4);
  return [false, true].map((crossed) => {
    const picks = [false, true].map(
      (far) => (block: Triple<number>) => block[a] === place(a, far !== crossed) && block[b] === place(b, far),
    );
    return {
      name: `wells ${AXIS_NAMES[a]}${crossed ? "max" : "min"}-${AXIS_NAMES[b]}min`,
      setUp: (model, edges) => betweenBlocks(model, edges, picks),
    };
  });
}

/** A trial flow's rate through a model, whose own network is `network`. */
export function trialRate(space: Workspace, network: RockNetwork, setup: Setup, options: RateOptions): Promise<number> {
  const { inlet, outlet, changed } = setup;
  if (!changed) return network.rateBetween(inlet, outlet, options);
  return space.scope((scratch) => RockNetwork.of(scratch, changed).rateBetween(inlet, outlet, options));
}
