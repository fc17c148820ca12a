// Corner-point grids for tests, made by deforming a box.
import seedrandom from "seedrandom";
import { cornerPointOf, createCornerPointGrid, zcornIndex } from "../../src/mesh/pillars.ts";
import { boxOf } from "./naive.ts";

/** A box's corner points, with depths moved by `depth(z, cell, pillar)` and pillars by `map(x, y, z)`. */
export function reshape(grid, depth = (z) => z, map = (x, y) => [x, y]) {
  const { coord, zcorn } = cornerPointOf(grid);
  for (const at of boxOf(grid.cells)) {
    for (let c = 0; c < 8; c++) {
      const index = zcornIndex(grid.cells, ...at, c);
      zcorn[index] = depth(zcorn[index], at, [at[0] + (c & 1), at[1] + ((c >> 1) & 1), at[2] + (c >> 2)]);
    }
  }
  for (let n = 0; n < coord.length; n += 3) coord.set(map(coord[n], coord[n + 1], coord[n + 2]), n);
  return createCornerPointGrid({ cells: grid.cells, coord, zcorn });
}

/** The same box, far from the origin, turned and mirrored on the map. */
export const turned = (grid) =>
  reshape(
    grid,
    (z) => z + 2000,
    (x, y) => [5e5 + 0.8 * x + 0.6 * y, 6e6 + 0.6 * x - 0.8 * y],
  );

/** Layers that dip along both axes, on pillars that lean. */
export const sheared = (grid) =>
  reshape(
    grid,
    (z, _cell, [i, j]) => z + 0.3 * i - 0.2 * j,
    (x, y, z) => [x + 0.2 * y + 0.1 * z, y],
  );

/**
 * Folded layers of random thickness on leaning pillars, with no fault. A layer has no thickness at a share `pinched` of
 * the pillars. With `level`, the top and the bottom are level, and opposite sides match.
 */
export function folded(grid, seed, { pinched = 0, level = false } = {}) {
  const random = seedrandom(`${seed}`);
  const [nx, ny, nz] = grid.cells;
  const pillars = Array.from({ length: (nx + 1) * (ny + 1) }, () => {
    const depths = [level ? 0 : 0.5 * random()];
    for (let k = 0; k < nz; k++) depths.push(depths[k] + (k > 0 && random() < pinched ? 0 : 0.3 + random()));
    return level ? depths.map((depth) => (depth * nz) / depths[nz]) : depths;
  });
  const depth = (_z, _cell, [i, j, k]) => pillars[level ? (i % nx) + (nx + 1) * (j % ny) : i + (nx + 1) * j][k];
  return reshape(grid, depth, (x, y, z) => [x + 0.1 * z, y - 0.05 * z]);
}
