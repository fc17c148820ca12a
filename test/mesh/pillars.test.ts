import fc from "fast-check";
import { expect, test } from "vitest";
import { cellCorners, createCornerPointGrid, zcornIndex } from "../../src/mesh/pillars.ts";
import { AXES, position, product, type Triple } from "../../src/model/grid.ts";

/** Pillars 10 apart that lean by up to 2, and layers 4 thick whose corners each move by up to 1. */
function roughGeometry(cells: Triple<number>, noise: readonly number[]): { coord: Float64Array; zcorn: Float64Array } {
  const [nx, ny] = cells;
  const shift = (n: number): number => noise[n % noise.length] / 100;
  const coord = Float64Array.from({ length: 6 * (nx + 1) * (ny + 1) }, (_, n) => {
    const [i, j] = position([nx + 1, ny + 1, 1], Math.floor(n / 6));
    return [10 * i, 10 * j, n % 6 === 2 ? -5 : 20][n % 3] + shift(n);
  });
  const depth = (n: number): number => 4 * ((Math.floor(n / (4 * nx * ny)) + 1) >> 1) + shift(n);
  return { coord, zcorn: Float64Array.from({ length: 8 * product(cells) }, (_, n) => depth(n)) };
}

const count = fc.integer({ min: 1, max: 4 });
const anyNoise = fc.array(fc.integer({ min: -100, max: 100 }), { minLength: 37, maxLength: 37 });

test("a corner-point grid's origin and mean widths are those of its cells' corners, taken one by one", () => {
  fc.assert(
    fc.property(fc.tuple(count, count, count), anyNoise, (cells, noise) => {
      const geometry = roughGeometry(cells, noise);
      const grid = createCornerPointGrid({ cells, ...geometry, frame: [0.8, 0.6, -0.6, 0.8] });
      const origin = [Infinity, Infinity, Infinity];
      const widths = cells.map((slices) => new Float64Array(slices));
      for (let cell = 0; cell < product(cells); cell++) {
        const corners = cellCorners(cells, geometry, cell);
        const points = Array.from({ length: 8 }, (_, corner) => corners.subarray(3 * corner, 3 * corner + 3));
        for (const axis of AXES) {
          const turned = points.map(([x, y, z]) => [0.8 * x + 0.6 * y, 0.8 * y - 0.6 * x, z][axis]);
          origin[axis] = Math.min(origin[axis], ...turned);
          const [x, y, z] = AXES.map((part) =>
            points.reduce((sum, point, corner) => sum + (corner & (1 << axis) ? point[part] : -point[part]) / 4, 0),
          );
          const width = axis === 2 ? z : Math.hypot(x, y);
          widths[axis][position(cells, cell)[axis]] += (width * cells[axis]) / product(cells);
        }
      }
      for (const axis of AXES) {
        expect(grid.origin[axis]).toBeCloseTo(origin[axis], 10);
        for (const [n, width] of widths[axis].entries()) expect(grid.spacing[axis][n]).toBeCloseTo(width, 10);
      }
    }),
  );
});

test("a cell turned upside down is named, and a depth that is no number is refused", () => {
  const cells = [3, 4, 2] as const;
  const { coord, zcorn } = roughGeometry(cells, [0]);
  for (const corner of [4, 5, 6, 7]) zcorn[zcornIndex(cells, 1, 2, 1, corner)] = 3;
  expect(() => createCornerPointGrid({ cells, coord, zcorn })).toThrow("bottom of cell (2, 3, 2) above its top");
  zcorn[zcorn.length - 1] = Number.NaN;
  expect(() => createCornerPointGrid({ cells, coord, zcorn })).toThrow("ZCORN holds a value that is not a finite");
});
