// The multigrid tensor on corner points. Mapped trilinear elements are coarsened by index, as if they filled a box of the
// cells' mean widths. The energies that this leaves depend on the shape as well as on the rock, so they are measured
// against those of uniform rock in the same cells.
import { coarsenToBlocks } from "../../src/discretize/element-coarsening.ts";
import { findDiscontinuity } from "../../src/discretize/galerkin/conforming.ts";
import { hexahedraOf } from "../../src/discretize/galerkin/hexahedra.ts";
import { HEXAHEDRON_ENTRIES } from "../../src/kernels/binary.generated.ts";
import type { Workspace } from "../../src/kernels/workspace.ts";
import { wholeGrid } from "../../src/mesh/blocks.ts";
import { meshRockOf } from "../../src/mesh/mesh-rock.ts";
import { cellVolumes } from "../../src/mesh/volumes.ts";
import { UnsuitedError } from "../../src/model/errors.ts";
import {
  AXES,
  createGrid,
  describeCell,
  extent,
  type Grid,
  perAxis,
  position,
  product,
  strides,
  type Triple,
} from "../../src/model/grid.ts";
import { diagonalOf, type Model, mapPermeability } from "../../src/model/model.ts";
import { congruence, type Tensor, tensorOf, ZERO } from "../../src/model/tensor.ts";
import { papersTensor, productsOf } from "./multigrid-products.ts";
import { closeAxes, throughPaths } from "./through-path.ts";
import { uniformRock } from "./uniform-rock.ts";
import type { Boundary } from "./upscaler.ts";

/** The model by index, without the layers that have collapsed altogether. */
interface IndexBox {
  readonly grid: Grid;
  /** For each of its cells, the model's. */
  readonly cells: Int32Array;
}

/** An element of eight corners has a row for each of its functions, and one for each of x, y and z. */
const ELEMENT_SIZE = 11 * 8;

function refuse(feature: string | undefined): void {
  if (!feature) return;
  throw new UnsuitedError(
    `The method multigrid cannot take ${feature}. Use the method flow or bounds, or upscale the model block by block.`,
  );
}

function indexBox(grid: Grid): IndexBox {
  const [nx, ny, nz] = grid.cells;
  const volumes = cellVolumes(grid);
  const area = nx * ny;
  const layers = Array.from({ length: nz }, (_, k) => k).filter((k) =>
    volumes.subarray(k * area, (k + 1) * area).some((volume) => volume > 0),
  );
  const cells = new Int32Array(area * layers.length).map((_, n) => (n % area) + area * layers[Math.floor(n / area)]);
  const collapsed = cells.find((cell) => volumes[cell] === 0);
  if (collapsed !== undefined) refuse(`the pinch-out at ${describeCell(grid.cells, collapsed)}`);
  const cellSize = [grid.spacing[0], grid.spacing[1], layers.map((k) => grid.spacing[2][k])];
  return { grid: createGrid({ cells: [nx, ny, layers.length], cellSize }), cells };
}

/** Names the first place where cells that conduct do not meet their neighbours by index, if there is one. */
function findFault(space: Workspace, model: Model, box: IndexBox): string | undefined {
  const rock = meshRockOf(space, model);
  const { mesh } = rock;
  const found = findDiscontinuity(rock);
  if (found) return found;
  // A throw of whole layers leaves sides that match, and a larger one no contact at all.
  const next = new Int32Array(3 * mesh.cells).fill(-1);
  for (let face = 0; face < mesh.inner; face++) next[3 * mesh.first[face] + (mesh.side[face] >> 1)] = mesh.second[face];
  const stride = strides(box.grid.cells);
  for (const [axis, k] of diagonalOf(model.permeability).entries()) {
    const count = box.grid.cells[axis];
    for (const [n, cell] of box.cells.entries()) {
      if (k[cell] === 0 || Math.floor(n / stride[axis]) % count === count - 1) continue;
      const [byIndex, met] = [box.cells[n + stride[axis]], next[3 * cell + axis]];
      if (met !== byIndex && (k[byIndex] > 0 || k[met] > 0))
        return `the fault beside ${describeCell(model.grid.cells, cell)}`;
    }
  }
  return undefined;
}

/** The tensor of the rock as the box sees it. */
function tensorInBox(space: Workspace, model: Model, { grid, cells }: IndexBox, boundary: Boundary): Promise<Tensor> {
  return space.scope(async (scratch) => {
    scratch.require(1300 * cells.length, `coarsening ${grid.cells.join("x")} cells`);
    const { matrices: triangles, flaw } = hexahedraOf(scratch, model);
    refuse(flaw);
    const matrices = scratch.f64(ELEMENT_SIZE * cells.length);
    const volume = product(extent(grid));
    const arithmetic = [...ZERO];
    for (const [n, cell] of cells.entries()) {
      const start = ELEMENT_SIZE * n;
      for (let row = 1, entry = HEXAHEDRON_ENTRIES * cell; row < 8; row++) {
        for (let column = 1; column <= row; column++, entry++) {
          matrices[start + 8 * row + column] = triangles[entry];
          matrices[start + 8 * column + row] = triangles[entry];
        }
      }
      // Within a cell, each of the box's coordinates is half the width times a linear Walsh function.
      const half = position(grid.cells, n).map((index, axis) => grid.spacing[axis][index] / 2);
      for (const a of AXES) {
        const row = start + 8 * (8 + a);
        for (let m = 1; m < 8; m++) matrices[row + m] = half[a] * matrices[start + (8 << a) + m];
        for (const b of AXES) arithmetic[3 * a + b] += (matrices[row + (1 << b)] * half[b]) / volume;
      }
    }
    const coarse = await coarsenToBlocks(scratch, { grid, corners: 8, matrices }, wholeGrid(grid), boundary);
    return papersTensor(productsOf(coarse, 0, arithmetic), boundary);
  });
}

/**
 * In its columns, the combinations of the box's three pressures that have a unit gradient along each of the model's own
 * axes. Uniform rock, whose tensor is `seen` in the box and truly `diagonal`, gives them no energy in common. As with a
 * cell's axes, the least permeable is normal to its sides, so it takes its own pressure alone and comes first.
 */
function ownGradients(seen: Tensor, diagonal: Triple<number>): Tensor {
  const energy = (u: readonly number[], v: readonly number[]): number =>
    seen.reduce((sum, value, n) => sum + u[Math.floor(n / 3)] * value * v[n % 3], 0);
  const columns: (readonly number[])[] = [];
  for (const axis of AXES.toSorted((a, b) => diagonal[a] - diagonal[b] || b - a)) {
    if (diagonal[axis] === 0) continue;
    let column: readonly number[] = perAxis((along) => Number(along === axis));
    columns.forEach((earlier, other) => {
      const overlap = energy(column, earlier) / diagonal[other];
      column = column.map((value, n) => value - overlap * earlier[n]);
    });
    const scale = Math.sqrt(diagonal[axis] / energy(column, column));
    columns[axis] = column.map((value) => scale * value);
  }
  return tensorOf((row, axis) => columns[axis]?.[row] ?? 0);
}

/** Periodic sides are joined by index. Throws an UnsuitedError for a fault, a multiplier or a pinch-out. */
export async function mappedTensor(space: Workspace, model: Model, boundary: Boundary): Promise<Tensor> {
  const { grid } = model;
  if (model.connections) refuse("edited transmissibilities or added connections");
  const { means } = uniformRock(model, wholeGrid(grid));
  const diagonal = perAxis((axis) => means[axis][0]);
  if (diagonal.every((k) => k === 0)) return ZERO;
  const box = indexBox(grid);
  refuse(findFault(space, model, box));
  const permeability = mapPermeability(model.permeability, (k) => Float64Array.from(box.cells, (cell) => k[cell]));
  const open = throughPaths(space, { grid: box.grid, permeability }, boundary);
  const own = closeAxes(await tensorInBox(space, model, box, boundary), open);
  const [xx, yy, zz] = diagonal.map((k) => new Float64Array(product(grid.cells)).fill(k));
  const gradients = ownGradients(
    await tensorInBox(space, { grid, permeability: { xx, yy, zz } }, box, boundary),
    diagonal,
  );
  return closeAxes(congruence(own, gradients), open);
}
