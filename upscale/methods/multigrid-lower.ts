// Any conservative flux bounds the tensor from below. A flux that stays within a slice one cell thick is the rotated
// gradient of a stream function, whose energy is that of a pressure in the dual medium K / det K (Keller 1964).
import { seriesPermeability } from "../../src/discretize/mixed/faces.ts";
import type { Workspace } from "../../src/kernels/workspace.ts";
import { type Blocks, blockBox, blockCount, blockIndex, largestBlock } from "../../src/mesh/blocks.ts";
import { crop } from "../../src/mesh/window.ts";
import { AXES, type Axis, createGrid, otherAxes, perAxis, strides } from "../../src/model/grid.ts";
import { diagonalOf, isFullTensor, type Model, OFF_DIAGONAL, type Permeability } from "../../src/model/model.ts";
import { diagonalTensor, type Tensor, tensorOf } from "../../src/model/tensor.ts";
import { blockMeans, columnMeans, cutBlocks } from "./directional-means.ts";
import { powerMean } from "./means.ts";
import { logDeterminant, upperBounds } from "./multigrid-upper.ts";
import type { Boundary } from "./upscaler.ts";

/** A difference below this share of its terms has too few digits left to divide by. */
const SINGULAR = 1e-9;

function offDiagonal(k: Permeability, a: Axis, b: Axis): Float64Array | undefined {
  return k[OFF_DIAGONAL[a + b - 1]];
}

/** The dual media of all slices across `normal`, laid one after another along y in a single plane. */
interface Stack {
  readonly model: Model;
  readonly blocks: Blocks;
  /** 1 for a slice that has no dual, because a cell stops some flow within it. Its result must not be used. */
  readonly blocked: Uint8Array;
}

/** The dual K / det K of the rock in slices across one axis, with the slices' two axes as x and y. */
interface DualRock {
  readonly permeability: Permeability;
  /** Stores the dual of `cell` as entry n. Returns false, and stores 1, if the cell stops some flow within its slice. */
  set(n: number, cell: number): boolean;
}

function dualRock(k: Permeability, normal: Axis): DualRock {
  const [a, b] = otherAxes(normal);
  const [kaa, kbb, knn] = [a, b, normal].map((axis) => diagonalOf(k)[axis]);
  const [kab, kan, kbn] = [offDiagonal(k, a, b), offDiagonal(k, a, normal), offDiagonal(k, b, normal)];
  const xx = new Float64Array(kaa.length);
  const yy = kaa === kbb && !kan && !kbn ? xx : new Float64Array(xx.length);
  const xy = kab || (kan && kbn) ? new Float64Array(xx.length) : undefined;
  function set(n: number, cell: number): boolean {
    // The inverse of the in-plane block of K⁻¹.
    const viaA = kan?.[cell] ? kan[cell] / knn[cell] : 0;
    const aa = kaa[cell] - viaA * (kan ? kan[cell] : 0);
    const bb = kbb[cell] - (kbn?.[cell] ? (kbn[cell] / knn[cell]) * kbn[cell] : 0);
    const ab = (kab ? kab[cell] : 0) - viaA * (kbn ? kbn[cell] : 0);
    const share = xy ? 1 - (ab / aa) * (ab / bb) : 1;
    const [seriesA, seriesB] = [aa * share, bb * share];
    const open = share > 0 && seriesA > SINGULAR * kaa[cell] && seriesB > SINGULAR * kbb[cell];
    xx[n] = open ? 1 / seriesB : 1;
    yy[n] = open ? 1 / seriesA : 1;
    if (xy && open) xy[n] = ab / aa / seriesB;
    return open;
  }
  return { permeability: { xx, yy, zz: xx, xy }, set };
}

function stackDuals({ grid, permeability: k }: Model, blocks: Blocks, normal: Axis): Stack {
  const [a, b] = otherAxes(normal);
  const [na, nb, layers] = [a, b, normal].map((axis) => grid.cells[axis]);
  const [stepA, stepB, stepN] = [a, b, normal].map((axis) => strides(grid.cells)[axis]);
  const [ma, mb] = [blocks[a].length - 1, blocks[b].length - 1];
  const [blockA, blockB] = [blockIndex(blocks[a]), blockIndex(blocks[b])];
  const dual = dualRock(k, normal);
  const blocked = new Uint8Array(ma * mb * layers);
  const [heights, edges] = [new Float64Array(nb * layers), [0]];
  for (let layer = 0, n = 0; layer < layers; layer++) {
    heights.set(grid.spacing[b], layer * nb);
    for (const edge of blocks[b].slice(1)) edges.push(layer * nb + edge);
    for (let j = 0; j < nb; j++) {
      for (let i = 0, cell = j * stepB + layer * stepN; i < na; i++, n++, cell += stepA) {
        if (!dual.set(n, cell)) blocked[blockA[i] + ma * (blockB[j] + mb * layer)] = 1;
      }
    }
  }
  const plane = createGrid({ cells: [na, nb * layers], cellSize: [grid.spacing[a], heights] });
  return { model: { grid: plane, permeability: dual.permeability }, blocks: [blocks[a], edges, [0, 1]], blocked };
}

/** For each block, bounds from the slices across one axis. */
interface Family {
  readonly normal: Axis;
  /** The two in-plane axes and the term between them, of one matrix bound; NaN if a slice has no dual. */
  readonly matrix: readonly Float64Array[];
  /** For each of the two axes alone: from columns, and with every slice giving the better of its dual and its columns. */
  readonly columns: readonly Float64Array[];
  readonly alone: readonly Float64Array[];
}

async function sliceBounds(
  space: Workspace,
  model: Model,
  blocks: Blocks,
  boundary: Boundary,
  normal: Axis,
  series: readonly Float64Array[],
): Promise<Family> {
  const stack = stackDuals(model, blocks, normal);
  // Holding the sides to a linear pressure only raises the tensor above the periodic one.
  const sides = boundary === "sealed" ? "sealed" : "periodic";
  const duals = stack.blocked.includes(0) ? await upperBounds(space, stack.model, stack.blocks, sides) : [];
  const slices = cutBlocks(model.grid, blocks, [normal]);
  const [a, b] = otherAxes(normal);
  const [counts, step] = [slices.grid.cells, strides(slices.grid.cells)];
  const matrix = [0, 1, 2].map(() => new Float64Array(stack.blocked.length).fill(Number.NaN));
  duals.forEach(([xx, xy, , , yy], n) => {
    const share = 1 - (xy / xx) * (xy / yy);
    if (stack.blocked[n] || !(share > SINGULAR && xx > 0 && yy > 0)) return;
    const row = Math.floor(n / counts[a]);
    const slice = (n % counts[a]) * step[a] + (row % counts[b]) * step[b] + Math.floor(row / counts[b]) * step[normal];
    matrix[0][slice] = 1 / (yy * share);
    matrix[1][slice] = 1 / (xx * share);
    matrix[2][slice] = xy / xx / (yy * share);
  });
  const columns = [a, b].map((axis) => columnMeans(model.grid, slices.parts, series[axis], axis));
  const alone = columns.map((values, m) => values.map((value, n) => Math.max(value, matrix[m][n] || 0)));
  const overBlocks = (values: Float64Array): Float64Array => blockMeans(slices.grid, slices.blocks, values);
  return { normal, matrix: matrix.map(overBlocks), columns: columns.map(overBlocks), alone: alone.map(overBlocks) };
}

/** The matrix bound of a block that is a single slice, beside which flow along the normal passes straight through. */
function planeTensor(
  { normal, matrix, columns }: Family,
  block: number,
  straight: number,
  full: boolean,
): Tensor | undefined {
  const [a] = otherAxes(normal);
  const tensorFrom = (entries: readonly Float64Array[]): Tensor =>
    tensorOf((i, j) => {
      if (i === normal || j === normal) return i === j ? straight : 0;
      return entries[i !== j ? 2 : i === a ? 0 : 1]?.[block] ?? 0;
    });
  const dual = Number.isNaN(matrix[0][block]) ? undefined : tensorFrom(matrix);
  if (full) return dual;
  // In diagonal rock, fluxes along different axes add no energy to each other, so the columns bound the whole matrix.
  const crossed = tensorFrom(columns);
  return dual && logDeterminant(dual) >= logDeterminant(crossed) ? dual : crossed;
}

/** A lower bound on each block's tensor. Where only its diagonal is proven, and the sides are not sealed, the rest is NaN. */
export async function lowerBounds(
  space: Workspace,
  model: Model,
  blocks: Blocks,
  boundary: Boundary,
): Promise<Tensor[]> {
  const { grid, permeability: k } = model;
  const largest = largestBlock(blocks);
  const series = seriesPermeability(k);
  const planeNormal = AXES.findLast((n) => largest[n] === 1 && otherAxes(n).every((a) => !offDiagonal(k, a, n)));
  const families: Family[] = [];
  for (const normal of planeNormal === undefined ? AXES : [planeNormal]) {
    families.push(await sliceBounds(space, model, blocks, boundary, normal, series));
  }
  const alone = perAxis((axis) =>
    axis === planeNormal
      ? [blockMeans(grid, blocks, series[axis])]
      : families.filter(({ normal }) => normal !== axis).map((f) => f.alone[otherAxes(f.normal).indexOf(axis)]),
  );
  return Array.from({ length: blockCount(blocks) }, (_, block) => {
    const best = perAxis((axis) => Math.max(...alone[axis].map((values) => values[block])));
    if (boundary === "sealed") return diagonalTensor(best);
    const plane = planeNormal !== undefined && planeTensor(families[0], block, best[planeNormal], isFullTensor(k));
    if (plane) return plane;
    const harmonic = isFullTensor(k) ? powerMean(crop(model, blockBox(blocks, block)), -1) : diagonalTensor(best);
    return tensorOf((i, j) => (i === j ? Math.max(best[i], harmonic[4 * i]) : Number.NaN));
  });
}
