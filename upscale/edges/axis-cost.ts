import { type Axis, type Grid, strides } from "../../src/model/grid.ts";

/** The spread is summed over no more than this many lines of cells. */
const MOST_LINES = 2000;

export interface AxisTerms {
  /** For each cell: its active volume, and the value whose spread within a block is to be small. */
  readonly volumes: Float64Array;
  readonly values: Float64Array;
  /** The cost of a unit of length squared, for the whole volume. */
  readonly stiffness: number;
  /** For each edge, the cost of leaving it inside a block. */
  readonly penalties: Float64Array;
}

/** What it costs to make one block of the slices from one edge to another, with the model's volume as 1. */
export function axisCost(grid: Grid, axis: Axis, terms: AxisTerms): (from: number, to: number) => number {
  const { volumes, values, stiffness, penalties } = terms;
  const count = grid.cells[axis];
  const stride = strides(grid.cells)[axis];
  const all = volumes.length / count;
  const lines = Math.min(all, MOST_LINES);
  // Running sums along each line, of the volume and of its first moment.
  const [sizes, moments] = [0, 1].map(() => new Float64Array((count + 1) * lines));
  const [volume, squares, length, penalty] = [0, 1, 2, 3].map(() => new Float64Array(count + 1));
  for (let n = 0; n < count; n++) {
    squares[n + 1] = squares[n];
    for (let line = 0; line < lines; line++) {
      const chosen = Math.floor((line * all) / lines);
      const cell = (chosen % stride) + stride * (n + count * Math.floor(chosen / stride));
      const at = n * lines + line;
      sizes[at + lines] = sizes[at] + volumes[cell];
      moments[at + lines] = moments[at] + volumes[cell] * values[cell];
      squares[n + 1] += volumes[cell] * values[cell] ** 2;
      volume[n + 1] += sizes[at + lines];
    }
    length[n + 1] = length[n] + grid.spacing[axis][n];
    penalty[n + 1] = penalty[n] + penalties[n];
  }
  const total = volume[count] || 1;
  return (from, to) => {
    let spread = squares[to] - squares[from];
    for (let line = 0; line < lines; line++) {
      const size = sizes[to * lines + line] - sizes[from * lines + line];
      if (size > 1e-12 * total) spread -= (moments[to * lines + line] - moments[from * lines + line]) ** 2 / size;
    }
    const smooth = stiffness * (volume[to] - volume[from]) * (length[to] - length[from]) ** 2;
    return (spread + smooth) / total + (penalty[to] - penalty[from + 1]);
  };
}
