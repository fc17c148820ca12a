// Sums over pairs: of points one by one, and of equal cells by Fourier transforms.

import { LAG_SUMS } from "../src/kernels/binary.generated.ts";
import type { Workspace } from "../src/kernels/workspace.ts";
import { InputError } from "../src/model/errors.ts";
import { perAxis, product, type Triple } from "../src/model/grid.ts";
import { LIMITS } from "../src/model/limits.ts";
import { FourierBox, fastLength } from "./fourier.ts";
import type { LagClasses } from "./lag-classes.ts";
import { binPoints } from "./point-bins.ts";
import type { Samples } from "./samples.ts";

const STAGE = "Pairing values";
/** Fixed, so that the sums do not depend on the number of threads. */
const SHARES = 16;
const PAIRS_A_STEP = 2e6;
const CELLS_A_STEP = 1e6;

/** Visits at most about `most` pairs, with a warning if those are not all. `longest` is the longest lag of any class. */
export async function sumPointPairs(
  space: Workspace,
  { coordinates, values, source }: Samples,
  longest: number,
  classes: LagClasses,
  most: number,
): Promise<Float64Array> {
  const count = values.length;
  const { order, cubeOf, ranges, pairs } = binPoints(coordinates, longest);
  const stride = Math.max(1, Math.ceil(pairs / most));
  if (pairs / stride > LIMITS.pairs) {
    throw new InputError(
      `${source}: ${count} points make about ${pairs.toExponential(0)} pairs, which is hours of work. ` +
        "Give a shorter cutoff, or fewer pairs.",
    );
  }
  if (stride > 1) {
    space.task.warn(
      `${source}: ${count} points make so many pairs that the variogram takes one in ${stride}, evenly spread. ` +
        "For every pair, give the variogram command a shorter --cutoff, or --pairs all.",
    );
  }
  const sums = space.f64(SHARES * LAG_SUMS * classes.count);
  const points = [
    space.copy(coordinates.map((_, at) => coordinates[3 * order[Math.floor(at / 3)] + (at % 3)])),
    space.copy(values.map((_, n) => values[order[n]])),
    space.copyI32(cubeOf),
    space.copyI32(ranges),
  ] as const;
  const step = SHARES * Math.ceil(PAIRS_A_STEP / (SHARES * (1 + pairs / stride / count)));
  for (let first = 0; first < count; first += step) {
    const last = Math.min(count, first + step);
    space.runInChunks(
      "pointPairs",
      SHARES,
      1,
      sums,
      classes.count,
      ...classes.layout,
      ...points,
      stride,
      first,
      last,
      SHARES,
    );
    await space.task.advance(STAGE, last / count);
  }
  return sums;
}

/** Values less their mean on equal cells, x fastest, with NaN in those that take no part. */
export interface Lattice {
  readonly cells: Triple<number>;
  readonly cellSize: Triple<number>;
  readonly values: Float64Array;
}

/**
 * With m the mask and z the masked values, the pairs at each lag are the correlation of m with itself, and their
 * squared differences are those of z² with m, both ways, less twice that of z with itself.
 * `longest` is the longest lag that any class holds.
 */
export async function sumGridPairs(
  space: Workspace,
  { cells, cellSize, values }: Lattice,
  longest: number,
  classes: LagClasses,
): Promise<Float64Array> {
  const reach = perAxis((axis) => Math.min(cells[axis] - 1, Math.ceil(longest / cellSize[axis])));
  const size = perAxis((axis) => fastLength(cells[axis] + reach[axis]));
  const bytes = FourierBox.bytes(size);
  space.require(3 * bytes.data + bytes.work, "the variogram", "Use a shorter cutoff, or a window of the grid.");
  const boxes = perAxis(() => new FourierBox(space, size));
  const { pitch, rows } = boxes[0];
  const [mask, linear, square] = boxes.map((box) => box.data.fill(0));
  for (let k = 0, cell = 0; k < cells[2]; k++) {
    for (let j = 0; j < cells[1]; j++) {
      for (let i = 0, at = pitch * (j + size[1] * k); i < cells[0]; i++, at++) {
        const value = values[cell++];
        if (Number.isNaN(value)) continue;
        mask[at] = 1;
        linear[at] = value;
        square[at] = value * value;
      }
    }
  }
  for (const box of boxes) await box.forward();
  const scale = 1 / product(size);
  for (let frequency = 0; frequency < mask.length / 2; frequency++) {
    const re = 2 * frequency - (frequency & 1);
    const im = re + 2;
    square[re] = 2 * scale * (square[re] * mask[re] + square[im] * mask[im] - linear[re] ** 2 - linear[im] ** 2);
    mask[re] = scale * (mask[re] ** 2 + mask[im] ** 2);
    square[im] = 0;
    mask[im] = 0;
  }
  await boxes[0].inverse();
  await boxes[2].inverse();

  const sums = space.f64(LAG_SUMS * classes.count);
  const shape = [pitch, space.copyI32(size), space.copyI32(reach), space.copy(cellSize)] as const;
  const step = Math.ceil(CELLS_A_STEP / pitch);
  for (let first = 0; first < rows; first += step) {
    space.runInChunks(
      "gridPairs",
      Math.min(step, rows - first),
      step,
      first,
      sums,
      ...classes.layout,
      mask,
      square,
      ...shape,
    );
    await space.task.advance(STAGE, first / rows);
  }
  return sums;
}
