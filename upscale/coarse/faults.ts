// Named faults on the nearest faces of the blocks. Each block stands at its middle cell, and a fault lies between two
// blocks if it crosses the line between those cells. So a fault that runs from side to side still does, with no gap.
import { type Blocks, blockCounts, blockIndex } from "../../src/mesh/blocks.ts";
import type { Fault } from "../../src/model/faults.ts";
import { type Axis, cellCount, otherAxes, perAxis, position, strides, type Triple } from "../../src/model/grid.ts";
import type { Model } from "../../src/model/model.ts";
import { axisOf, isHigh } from "../../src/model/sides.ts";

export interface MovedFaults {
  /** On the coarse grid. */
  readonly faults: readonly Fault[];
  /** The fine model, with the faults' multipliers on the faces between blocks. */
  readonly rock: Model;
}

/** A fine face of a fault, with the nearest coarse one. Each is 6 times a cell or block, plus its side. */
interface Snapped {
  /** The high side of the cell before it; -1 on the grid's boundary. */
  readonly fine: number;
  readonly coarse: number;
  readonly onLine: boolean;
  /** Whether the coarse face lies between two blocks. */
  readonly inner: boolean;
}

function snapper(cells: Triple<number>, blocks: Blocks): (cell: number, side: number) => Snapped {
  const index = blocks.map(blockIndex);
  const counts = blockCounts(blocks);
  const [fineStride, stride] = [strides(cells), strides(counts)];
  const middles = blocks.map((edges) => edges.slice(1).map((end, n) => Math.floor((edges[n] + end - 1) / 2)));
  return (cell, side) => {
    const axis = axisOf(side);
    const at = position(cells, cell);
    const before = at[axis] - Number(!isHigh(side));
    const slot = middles[axis].findLastIndex((middle) => middle <= before);
    const across = otherAxes(axis);
    const block = across.reduce<number>(
      (sum, a) => sum + stride[a] * index[a][at[a]],
      stride[axis] * Math.max(0, slot),
    );
    const between = before >= 0 && before < cells[axis] - 1;
    return {
      fine: between ? 6 * (cell + (before - at[axis]) * fineStride[axis]) + 2 * axis + 1 : -1,
      coarse: 6 * block + 2 * axis + Number(slot >= 0),
      onLine: across.every((a) => middles[a][index[a][at[a]]] === at[a]),
      inner: slot >= 0 && slot < counts[axis] - 1,
    };
  };
}

/** A fault too short to cross any line keeps its name on the coarse face that is nearest to the most of it. */
function chosenFaces(faces: readonly Snapped[]): Map<number, Snapped> {
  const chosen = new Map(faces.filter(({ onLine }) => onLine).map((face) => [face.coarse, face]));
  if (chosen.size > 0 || faces.length === 0) return chosen;
  const votes = new Map<number, number>();
  for (const { coarse } of faces) votes.set(coarse, (votes.get(coarse) ?? 0) + 1);
  const best = faces.reduce((a, b) => ((votes.get(b.coarse) ?? 0) > (votes.get(a.coarse) ?? 0) ? b : a));
  return chosen.set(best.coarse, best);
}

/** The fine cells whose high sides make up that of a block. */
function cellsOnFace(cells: Triple<number>, blocks: Blocks, block: number, axis: Axis): number[] {
  const at = position(blockCounts(blocks), block);
  const stride = strides(cells);
  const [a, b] = otherAxes(axis);
  const found: number[] = [];
  for (let n = blocks[b][at[b]]; n < blocks[b][at[b] + 1]; n++) {
    for (let m = blocks[a][at[a]]; m < blocks[a][at[a] + 1]; m++) {
      found.push((blocks[axis][at[axis] + 1] - 1) * stride[axis] + m * stride[a] + n * stride[b]);
    }
  }
  return found;
}

/** A fault nearer to the grid's side than to any other face keeps its effect inside its block. */
export function moveFaults(model: Model, blocks: Blocks): MovedFaults {
  const { grid } = model;
  const snap = snapper(grid.cells, blocks);
  const [taken, given] = [new Map<number, number>(), new Map<number, number>()];
  const faults = (model.faults ?? []).map((fault): Fault => {
    const { multiplier } = fault;
    const faces = Array.from(fault.cells, (cell, n) => snap(cell, fault.sides[n]));
    const chosen = chosenFaces(faces);
    if (multiplier !== 1) {
      const left = new Set(faces.filter(({ inner }) => inner).map(({ fine }) => fine));
      for (const face of left) taken.set(face, (taken.get(face) ?? 1) * multiplier);
      for (const [face, { inner }] of chosen) if (inner) given.set(face, (given.get(face) ?? 1) * multiplier);
    }
    const numbers = [...chosen.keys()].sort((a, b) => a - b);
    return {
      ...fault,
      cells: Int32Array.from(numbers, (face) => face / 6),
      sides: Uint8Array.from(numbers, (face) => face % 6),
    };
  });
  if (taken.size === 0 || blocks.every((edges, axis) => edges.length > grid.cells[axis]))
    return { faults, rock: model };

  const multipliers = perAxis((axis) => model.multipliers?.[axis].slice() ?? new Float64Array(cellCount(grid)).fill(1));
  for (const [face, multiplier] of taken) {
    const [along, cell] = [multipliers[axisOf(face % 6)], Math.floor(face / 6)];
    // A multiplier of 0 hides any other on its face.
    along[cell] = multiplier > 0 ? along[cell] / multiplier : 1;
  }
  for (const [face, multiplier] of given) {
    const axis = axisOf(face % 6);
    for (const cell of cellsOnFace(grid.cells, blocks, Math.floor(face / 6), axis))
      multipliers[axis][cell] *= multiplier;
  }
  return { faults, rock: { ...model, multipliers } };
}
