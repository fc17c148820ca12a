// Operator-induced interpolation (Alcouffe et al. 1981, Dendy 1982 eqs. 9-10), for any split into kept vertices.
import { AXES, type Axis, perAxis, position, product, strides, type Triple } from "../../../model/grid.ts";
import { CENTRE, coarseBoxOf, interpolationOnBox, shapeOf, stencilReader, stepAlong } from "../box-stencils.ts";
import type { LevelSetup, Transfer } from "../parts.ts";

/**
 * The diagonal entry with which a point is interpolated along `axes`. Its 27-point stencil has the entry towards
 * (di, dj, dk) at 13 + di + 3 dj + 9 dk. The coarse operator is still formed from the true matrix.
 */
export type DiagonalRule = (
  level: LevelSetup,
) => (stencil: Float64Array, place: Triple<number>, axes: readonly Axis[]) => number;

export interface BlackBoxOptions {
  /** The default is the matrix's own entry. */
  readonly diagonal?: DiagonalRule;
  /**
   * A corner entry more than this many times the one that it would be summed into goes to the diagonal instead
   * (Shapira 2008, section 9.4). 0 is the collapse of Kettler and Meijerink; the default is never.
   */
  readonly cornerRatio?: number;
  /**
   * An interpolated point also gets its residual over this diagonal, which makes the cycle unsymmetric. `collapsed`
   * (Dendy 1982) overshoots where the couplings that were summed away are the strong ones; `whole` is Shapira's eq. 9.7.
   */
  readonly residual?: "collapsed" | "whole";
}

/** A collapsed diagonal below this share of the whole one is round-off, or negative: the whole one is used. */
const VANISHED = 1e-14;

// A set of axes is a mask of three bits. So is a corner of a coarse cell, with a bit for each upper side.
const AXES_OF = Array.from({ length: 8 }, (_, mask) => AXES.filter((axis) => mask & (1 << axis)));
const STEPS = Array.from({ length: 27 }, (_, entry) => position([3, 3, 3], entry).map((index) => index - 1));
const ENTRY_STRIDES = [1, 3, 9];

/** For each axis, step (-1, 0, 1) and index: the kept index that the step reaches, or -1. */
function keptNeighbours({ operator, split }: LevelSetup): Triple<Int32Array[]> {
  const { along } = coarseBoxOf(split);
  return perAxis((axis) =>
    [-1, 0, 1].map((step) =>
      along[axis].map((_, index) => {
        const other = stepAlong(operator, axis, index, step);
        return other >= 0 && along[axis][other] >= 0 ? other : -1;
      }),
    ),
  );
}

/** Eight weights for each point of the box, one for each corner of its coarse cell, and one for its residual. */
function cornerWeights(level: LevelSetup, options: BlackBoxOptions): { weights: Float64Array; inverse: Float64Array } {
  const { cornerRatio = Infinity } = options;
  const { start, rows } = level.operator.matrix;
  const shape = shapeOf(level.operator);
  const [box, stride, kept] = [product(shape), strides(shape), keptNeighbours(level)];
  const { along } = coarseBoxOf(level.split);
  const [stencilOf, diagonalOf] = [stencilReader(level.operator), options.diagonal?.(level)];
  const [weights, inverse] = [new Float64Array(8 * box), new Float64Array(rows)];
  const masks = new Uint8Array(box).map((_, unknown) => {
    const [i, j, k] = position(shape, unknown);
    return (along[0][i] < 0 ? 1 : 0) | (along[1][j] < 0 ? 2 : 0) | (along[2][k] < 0 ? 4 : 0);
  });

  const interpolate = (unknown: number, mask: number): void => {
    const [stencil, place, axes] = [stencilOf(unknown), position(shape, unknown), AXES_OF[mask]];
    let centre = diagonalOf ? diagonalOf(stencil, place, axes) : stencil[CENTRE];
    for (let entry = 0; entry < 27; entry++) {
      const coupling = stencil[entry];
      if (coupling === 0 || entry === CENTRE) continue;
      let [onto, other, upper] = [CENTRE, unknown, 0];
      for (const axis of axes) {
        const step = STEPS[entry][axis];
        const index = kept[axis][step + 1][place[axis]];
        if (index < 0) continue;
        onto += step * ENTRY_STRIDES[axis];
        other += (index - place[axis]) * stride[axis];
        if (step > 0) upper |= 1 << axis;
      }
      const dominant = onto !== entry && Math.abs(coupling) > cornerRatio * Math.abs(stencil[onto]);
      if (onto === CENTRE || dominant || start[other + 1] === start[other]) centre += coupling;
      else {
        for (let corner = 0; corner < 8; corner++) {
          weights[8 * unknown + (corner | upper)] -= coupling * weights[8 * other + corner];
        }
      }
    }
    if (!(centre > VANISHED * stencil[CENTRE])) centre = stencil[CENTRE];
    if (centre === 0) return;
    inverse[unknown] = 1 / (options.residual === "whole" ? stencil[CENTRE] : centre);
    for (let corner = 0; corner < 8; corner++) weights[8 * unknown + corner] /= centre;
  };

  // A point leans only on points with fewer interpolated axes, and those have smaller masks.
  for (let mask = 0; mask < 8; mask++) {
    for (let unknown = 0; unknown < box; unknown++) {
      if (masks[unknown] !== mask) continue;
      if (mask === 0) weights[8 * unknown] = 1;
      else interpolate(unknown, mask);
    }
  }
  return { weights, inverse };
}

/**
 * Each point satisfies its own equation, summed over the axes along which it is kept. Needs a coarsening that keeps
 * vertices of a box, along all axes or some. A coupling that would be summed onto an inactive point goes to the diagonal.
 */
export function blackBoxTransfer(options: BlackBoxOptions = {}): Transfer {
  return (level) => {
    const { shape, along } = coarseBoxOf(level.split);
    const { weights, inverse } = cornerWeights(level, options);
    const parents = perAxis((axis) =>
      [-1, 1].map((step) =>
        along[axis].map((own, index) => (own >= 0 ? own : along[axis][stepAlong(level.operator, axis, index, step)])),
      ),
    );
    const interpolation = interpolationOnBox(level, (unknown, [i, j, k], add) => {
      for (let corner = 0; corner < 8; corner++) {
        const weight = weights[8 * unknown + corner];
        if (weight === 0) continue;
        const row = parents[1][(corner >> 1) & 1][j] + shape[1] * parents[2][corner >> 2][k];
        add(parents[0][corner & 1][i] + shape[0] * row, weight);
      }
    });
    return { interpolation, residualWeights: options.residual ? inverse : undefined };
  };
}
