// A five- or seven-point matrix as a sum X + Y + Z of parts that each couple along one axis, as AutoMUG needs it.
import { perAxis, product, strides, type Triple } from "../../model/grid.ts";
import { entryOf } from "../matrix.ts";
import { coarseBoxOf, shapeOf, stepAlong } from "./box-stencils.ts";
import { type LevelSetup, NotApplicableError } from "./parts.ts";

/** A row's sum below this share of its diagonal entry is round-off. */
const ROUND_OFF = 1e-14;

/** Each array has a value for each unknown of the box. Pairs are for the lower side and the upper. */
export interface AxialPart {
  /** -1 where there is none, or where neither of the two is kept, as across an odd period. */
  readonly neighbour: readonly Int32Array[];
  readonly coupling: readonly Float64Array[];
  /** Held in place of the diagonal, since reducing that would cancel digits. */
  readonly rowSum: Float64Array;
}

export function diagonalOf({ coupling, rowSum }: AxialPart, unknown: number): number {
  return rowSum[unknown] - coupling[0][unknown] - coupling[1][unknown];
}

/** -entry over the part's diagonal at an unknown, and 0 where that is 0. */
export function eliminated(part: AxialPart, unknown: number, entry: number): number {
  const diagonal = diagonalOf(part, unknown);
  return diagonal === 0 ? 0 : -entry / diagonal;
}

/** Gives a row's sum to the axes at whose ends it lies, by their couplings; inside the box, to all axes alike. */
function shareOut(sum: number, unknown: number, parts: Triple<AxialPart>, shape: Triple<number>): void {
  const atEnd = parts.map(({ neighbour: [lower, upper], coupling }) =>
    lower[unknown] < 0 || upper[unknown] < 0 ? Math.abs(coupling[0][unknown] + coupling[1][unknown]) : 0,
  );
  const shares = atEnd.some(Boolean) ? atEnd : shape.map((count) => Number(count > 1));
  const whole = shares[0] + shares[1] + shares[2];
  for (const [axis, { rowSum }] of parts.entries()) rowSum[unknown] = (sum * shares[axis]) / whole;
}

/** Couplings that lie along no axis, as to wells and across faults, are left out and their diagonal stays. */
export function axialParts({ operator, split }: LevelSetup): Triple<AxialPart> {
  const { matrix, axialRowSums } = operator;
  const shape = shapeOf(operator);
  const [size, { along }] = [product(shape), coarseBoxOf(split)];
  if (along.some((kept) => kept.some((coarse, index) => coarse >= 0 && kept[index + 1] >= 0))) {
    throw new NotApplicableError("AutoMUG keeps every second unknown. Use odd-vertices or even-vertices.");
  }
  const sums = new Float64Array(size).map((_, unknown) => entryOf(matrix, unknown, unknown));
  const parts = perAxis((axis) => {
    const [stride, kept] = [strides(shape)[axis], along[axis]];
    const neighbour = [0, 1].map(() => new Int32Array(size).fill(-1));
    const coupling = [0, 1].map(() => new Float64Array(size));
    for (const side of [0, 1]) {
      const next = kept.map((_, index) => stepAlong(operator, axis, index, 2 * side - 1));
      for (let unknown = 0; unknown < size; unknown++) {
        const index = Math.floor(unknown / stride) % shape[axis];
        if (next[index] < 0) continue;
        const other = unknown + (next[index] - index) * stride;
        const entry = entryOf(matrix, unknown, other);
        sums[unknown] += entry;
        if (kept[index] < 0 === kept[next[index]] < 0) continue;
        neighbour[side][unknown] = other;
        coupling[side][unknown] = entry;
      }
    }
    return { neighbour, coupling, rowSum: axialRowSums?.[axis] ?? new Float64Array(size) };
  });
  for (let unknown = 0; unknown < size && !axialRowSums; unknown++) {
    const noise = ROUND_OFF * Math.abs(entryOf(matrix, unknown, unknown));
    if (Math.abs(sums[unknown]) > noise) shareOut(sums[unknown], unknown, parts, shape);
  }
  return parts;
}
