import { InputError } from "./errors.ts";
import { cellCount, type Grid, strides } from "./grid.ts";
import { axisOf, isHigh } from "./sides.ts";

/** A named set of cell faces. It is a label: the flow comes from the model's multipliers and connections alone. */
export interface Fault {
  readonly name: string;
  /** The cell of each face. */
  readonly cells: Int32Array;
  /** The side of that cell: 0 to 5 for the low and the high one along x, then y, then z. */
  readonly sides: Uint8Array;
  /** Its MULTFLT, which the model's multipliers and connections already include. */
  readonly multiplier: number;
}

/** Throws an InputError for a face outside the grid, or a negative multiplier. */
export function checkFaults(grid: Grid, faults: readonly Fault[]): readonly Fault[] {
  const count = cellCount(grid);
  for (const { name, cells, sides, multiplier } of faults) {
    const inside = cells.length === sides.length && cells.every((cell, n) => cell >= 0 && cell < count && sides[n] < 6);
    if (inside && multiplier >= 0 && multiplier < Infinity) continue;
    throw new InputError(
      `The fault ${JSON.stringify(name)} does not fit the grid. Give each face a cell from 0 to ${count - 1} and a ` +
        "side from 0 to 5, and the fault a multiplier of at least 0.",
    );
  }
  return faults;
}

interface FaultIndex {
  /** Each cell's own number, plus 1. */
  readonly numbers: Float64Array;
  readonly facesOf: ReadonlyMap<number, readonly (readonly [fault: number, side: number])[]>;
}

// Upscaling cuts thousands of blocks from one model, so this is made once.
const indices = new WeakMap<readonly Fault[], FaultIndex>();

function indexOf(faults: readonly Fault[], grid: Grid): FaultIndex {
  const known = indices.get(faults);
  if (known) return known;
  const facesOf = new Map<number, [number, number][]>();
  for (const [fault, { cells, sides }] of faults.entries()) {
    for (const [n, cell] of cells.entries()) facesOf.set(cell, [...(facesOf.get(cell) ?? []), [fault, sides[n]]]);
  }
  const index = { numbers: new Float64Array(cellCount(grid)).map((_, cell) => cell + 1), facesOf };
  indices.set(faults, index);
  return index;
}

/** The faults on a window, a mirror image or a refinement of a grid, to which `pick` takes a cell array. */
export function mapFaults(
  faults: readonly Fault[],
  from: Grid,
  to: Grid,
  pick: (values: Float64Array) => Float64Array,
): Fault[] {
  const { numbers, facesOf } = indexOf(faults, from);
  const sources = pick(numbers);
  const stride = strides(to.cells);
  const mirrored = stride.map((step, axis) => sources[step * (to.cells[axis] - 1)] < sources[0]);
  const found = faults.map(() => ({ cells: [] as number[], sides: [] as number[] }));
  for (let cell = 0; cell < sources.length; cell++) {
    for (const [fault, oldSide] of facesOf.get(sources[cell] - 1) ?? []) {
      const axis = axisOf(oldSide);
      const side = oldSide ^ Number(mirrored[axis]);
      const step = isHigh(side) ? 1 : -1;
      const next = (Math.floor(cell / stride[axis]) % to.cells[axis]) + step;
      // Of the parts of a split cell, only those on that side have the face.
      if (next >= 0 && next < to.cells[axis] && sources[cell + step * stride[axis]] === sources[cell]) continue;
      found[fault].cells.push(cell);
      found[fault].sides.push(side);
    }
  }
  return faults
    .map((fault, n) => ({ ...fault, cells: Int32Array.from(found[n].cells), sides: Uint8Array.from(found[n].sides) }))
    .filter(({ cells }) => cells.length > 0);
}
