// Flows that can be set up alike on a fine model and on a coarse one, because they are laid out in whole blocks.
import type { Conditions, Load } from "../../src/discretize/scheme.ts";
import { type Blocks, blockCounts, blockIndex } from "../../src/mesh/blocks.ts";
import { forEachFace } from "../../src/mesh/boundary.ts";
import {
  AXES,
  AXIS_NAMES,
  type Axis,
  cellCount,
  extent,
  perAxis,
  position,
  type Triple,
} from "../../src/model/grid.ts";
import { type Model, mapPermeability } from "../../src/model/model.ts";
import { axisOf, faceCount, isHigh, SIDES, type Side } from "../../src/model/sides.ts";

export interface Setup {
  readonly model: Model;
  readonly conditions: Conditions;
  readonly load: Load;
}

/** Pressures lie between 0 and 1. */
export interface TrialFlow {
  readonly name: string;
  /** `blocks` are the coarse cells as this model counts them. */
  setUp(model: Model, blocks: Blocks): Setup;
}

const STILL = { periodic: [false, false, false], drop: [0, 0, 0] } as const;

/** `pressure` gives that of a face from its block and its centre as a share of the extent, or nothing to seal it. */
function sideFlow(
  name: string,
  pressure: (side: Side, block: Triple<number>, centre: Triple<number>) => number | undefined,
): TrialFlow {
  return {
    name,
    setUp(model, blocks) {
      const { grid } = model;
      const [size, index] = [extent(grid), blocks.map(blockIndex)];
      const given = SIDES.map((side) => {
        const values = new Float64Array(faceCount(grid, side));
        forEachFace(grid, side, ({ face, cell, centre }) => {
          const at = position(grid.cells, cell);
          values[face] =
            pressure(
              side,
              perAxis((axis) => index[axis][at[axis]]),
              perAxis((axis) => centre[axis] / size[axis]),
            ) ?? Number.NaN;
        });
        return values;
      });
      const sides = given.map((values) =>
        values.every(Number.isNaN) ? undefined : values.map((p) => (Number.isNaN(p) ? 0 : Infinity)),
      );
      return {
        model,
        conditions: { sides, periodic: STILL.periodic },
        load: { pressure: (side, face) => given[side][face], drop: STILL.drop },
      };
    },
  };
}

/** From side to side, with the others sealed. */
export const AXIS_FLOWS: Triple<TrialFlow> = perAxis((axis) =>
  sideFlow(AXIS_NAMES[axis], (side) => (axisOf(side) === axis ? Number(!isHigh(side)) : undefined)),
);

/** With a linear pressure on all sides. They draw flow through the corners and edges that sealed flows leave still. */
export function linearFlows(blocks: Blocks): TrialFlow[] {
  const axes = AXES.filter((axis) => blocks[axis].length > 2);
  if (axes.length < 2) return [];
  return axes.map((axis) =>
    sideFlow(`linear ${AXIS_NAMES[axis]}`, (side, _, centre) =>
      axes.includes(axisOf(side)) ? 1 - centre[axis] : undefined,
    ),
  );
}

/** Between opposite corners, each the outer faces of a third of the blocks along every axis that has three or more. */
export function cornerFlows(blocks: Blocks): TrialFlow[] {
  const counts = blockCounts(blocks);
  const axes = AXES.filter((axis) => counts[axis] >= 3);
  if (axes.length < 2) return [];
  return Array.from({ length: 2 ** (axes.length - 1) }, (_, corner) => {
    const startsHigh = (n: number): boolean => Boolean(corner & (1 << n));
    const near = (block: Triple<number>, opposite: boolean): boolean =>
      axes.every(
        (axis, n) =>
          (startsHigh(n) !== opposite ? counts[axis] - 1 - block[axis] : block[axis]) < Math.round(counts[axis] / 3),
      );
    const name = axes.map((axis, n) => `${AXIS_NAMES[axis]}${startsHigh(n) ? "max" : "min"}`).join("-");
    return sideFlow(`corner ${name}`, (side, block) => {
      if (!axes.includes(axisOf(side))) return undefined;
      return near(block, false) ? 1 : near(block, true) ? 0 : undefined;
    });
  });
}

/** How much better than the best rock a well conducts. */
const BORE = 1e4;

/**
 * Between two wells on a diagonal, a quarter of the way in. A well is a whole column of blocks held at one pressure, so
 * that the flow tests the rock between the wells and needs no well index.
 */
export function wellFlows(blocks: Blocks): TrialFlow[] {
  const counts = blockCounts(blocks);
  const [a, b] = AXES.filter((axis) => counts[axis] >= 4);
  if (b === undefined) return [];
  const place = (axis: Axis, far: boolean): number =>
    far ? counts[axis] - 1 - Math.floor(counts[axis] / 4) : Math.floor(counts[axis] / 4);
  return [false, true].map((crossed) => ({
    name: `wells ${AXIS_NAMES[a]}${crossed ? "max" : "min"}-${AXIS_NAMES[b]}min`,
    setUp(model, edges) {
      const { grid, permeability: k } = model;
      const best =
        BORE *
        Math.max(...[k.xx, k.yy, k.zz].map((values) => values.reduce((most, value) => Math.max(most, value), 0)));
      const permeability = mapPermeability({ xx: k.xx, yy: k.yy, zz: k.zz }, (values) => values.slice());
      const [exchange, supply] = [new Float64Array(cellCount(grid)), new Float64Array(cellCount(grid))];
      const longest = Math.max(...extent(grid));
      for (const producer of [false, true]) {
        const block = (axis: Axis): number => place(axis, axis === a ? producer !== crossed : producer);
        const [from, to] = [0, 1].map((end) =>
          perAxis((axis) => (axis === a || axis === b ? edges[axis][block(axis) + end] : end * grid.cells[axis])),
        );
        for (let l = from[2]; l < to[2]; l++) {
          for (let j = from[1]; j < to[1]; j++) {
            for (let i = from[0]; i < to[0]; i++) {
              const cell = i + grid.cells[0] * (j + grid.cells[1] * l);
              if (model.active?.[cell] === 0) continue;
              permeability.xx[cell] = permeability.yy[cell] = permeability.zz[cell] = best;
              exchange[cell] = best * longest;
              supply[cell] = producer ? 0 : exchange[cell];
            }
          }
        }
      }
      const load = { pressure: () => 0, drop: STILL.drop, supply };
      return { model: { ...model, permeability }, conditions: { sides: [], periodic: STILL.periodic, exchange }, load };
    },
  }));
}
