// Multipliers and edited connections on cells that were split. They keep the resistance between the old cells' centres.
import { type ConnectionEdits, connectionEdits, rowFinder } from "../model/connection-edits.ts";
import { type Axis, cellCount, type Grid, perAxis, position, product, strides, type Triple } from "../model/grid.ts";
import type { Model } from "../model/model.ts";
import { axisOf } from "../model/sides.ts";
import { listContacts } from "./contacts.ts";
import { kindOf } from "./kinds.ts";
import { splitArray } from "./split-array.ts";

/** A multiplier m below 1 is a thin barrier. Between cells `parts` times shorter it is 1 / (1 + parts (1/m - 1)). */
function barrier(multiplier: number, parts: number): number {
  return multiplier / (multiplier + parts * (1 - multiplier));
}

/** For each new cell, the old one that it is a part of. */
function parentsOf(grid: Grid, parts: Triple<number>): Float64Array {
  return splitArray(
    new Float64Array(cellCount(grid)).map((_, cell) => cell),
    grid.cells,
    parts,
  );
}

/** The multipliers of the faces inside a cell and after it, from those of the faces before and after it. */
function faceMultipliers(before: number, after: number, parts: number, out: Float64Array): void {
  for (let face = 0; face < parts - 1; face++) {
    const inHighHalf = Math.min(1, Math.max(0, face + 1.5 - parts / 2));
    out[face] = 1 / (inHighHalf / Math.max(1, after) + (1 - inHighHalf) / Math.max(1, before));
  }
  out[parts - 1] = after >= 1 ? after : barrier(after, parts);
}

/** No face can have a negative resistance, so a multiplier above 1 acts on all the faces between the old centres. */
export function splitMultipliers(grid: Grid, values: Float64Array, axis: Axis, parts: Triple<number>): Float64Array {
  const split = splitArray(values, grid.cells, parts);
  if (parts[axis] === 1) return split;
  const volumes = kindOf(grid).volumes();
  const parents = parentsOf(grid, parts);
  const count = grid.cells[axis];
  const stride = strides(grid.cells)[axis];
  const fineStride = strides(perAxis((along) => grid.cells[along] * parts[along]))[axis];
  const own = new Float64Array(parts[axis]);
  for (let cell = 0; cell < split.length; cell++) {
    const index = Math.floor(cell / fineStride) % (count * parts[axis]);
    if (index % parts[axis] > 0) continue;
    const [parent, along] = [parents[cell], index / parts[axis]];
    // Vertical flow passes collapsed cells, under the multiplier of the cell that it leaves.
    let back = 1;
    while (axis === 2 && back <= along && volumes[parent - back * stride] === 0) back++;
    const before = back <= along ? values[parent - back * stride] : 1;
    faceMultipliers(before, along + 1 < count ? values[parent] : 1, parts[axis], own);
    for (let face = 0; face < own.length; face++) split[cell + face * fineStride] = own[face];
  }
  return split;
}

/** The number of each part of a cell on the new grid, x fastest. */
function partsOf({ cells }: Grid, parts: Triple<number>, cell: number): number[] {
  const at = position(cells, cell);
  const stride = strides(perAxis((axis) => cells[axis] * parts[axis]));
  return Array.from({ length: product(parts) }, (_, part) =>
    position(parts, part).reduce((sum, index, axis) => sum + (at[axis] * parts[axis] + index) * stride[axis], 0),
  );
}

/** Each row as a factor of at most 1 on the cells' contact, and the transmissibility that it has beyond that. */
function factorsAndGains(model: Model, edits: ConnectionEdits): { factors: Float64Array; gains: Float64Array } {
  const factors = edits.factor.map(() => 1);
  const gains = edits.added.slice();
  const rowOf = rowFinder(edits, cellCount(model.grid));
  const { first, second, side, transmissibility } = listContacts(model);
  for (let face = 0; face < first.length; face++) {
    const row = rowOf(first[face], second[face]);
    const geometric = transmissibility[face] * (model.multipliers?.[axisOf(side[face])][first[face]] ?? 1);
    if (row < 0 || geometric === 0) continue;
    const edited = edits.factor[row] * geometric + edits.added[row];
    factors[row] = Math.min(1, edited / geometric);
    gains[row] = Math.max(0, edited - geometric);
  }
  return { factors, gains };
}

/**
 * A factor below 1 becomes a barrier wherever the parts of its two cells touch. A gain is shared out among connections
 * from each part of one cell to the same part of the other, which lie as far apart as the old centres did.
 */
export function splitConnections(
  model: Model,
  edits: ConnectionEdits,
  split: Model,
  parts: Triple<number>,
): ConnectionEdits | undefined {
  const rows: Record<keyof ConnectionEdits, number[]> = { first: [], second: [], factor: [], added: [] };
  const add = (first: number, second: number, factor: number, added: number): void => {
    rows.first.push(first);
    rows.second.push(second);
    rows.factor.push(factor);
    rows.added.push(added);
  };
  const { factors, gains } = factorsAndGains(model, edits);
  for (const [row, gain] of gains.entries()) {
    if (gain === 0) continue;
    const [from, to] = [edits.first[row], edits.second[row]].map((cell) => partsOf(model.grid, parts, cell));
    for (const part of from.keys()) add(from[part], to[part], 1, gain / from.length);
  }
  const rowOf = rowFinder(edits, cellCount(model.grid));
  const parents = parentsOf(model.grid, parts);
  const { first, second, side } = listContacts(split);
  for (let face = 0; face < first.length; face++) {
    const row = rowOf(parents[first[face]], parents[second[face]]);
    if (row < 0 || factors[row] === 1) continue;
    const axis = axisOf(side[face]);
    const held = Math.min(1, model.multipliers?.[axis][parents[first[face]]] ?? 1);
    add(first[face], second[face], barrier(held * factors[row], parts[axis]) / barrier(held, parts[axis]), 0);
  }
  return connectionEdits(split.grid, rows, split.active);
}
