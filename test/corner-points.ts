// Random field models for property tests.
import fc from "fast-check";
import seedrandom from "seedrandom";
import { createGrid, createModel } from "../src/index.ts";
import { withBridges } from "../src/mesh/pillars.ts";
import { reshape, turned } from "./discretize/shapes.ts";
import { randomModel } from "./media.ts";

export const asCornerPoints = (model) => ({ ...model, grid: turned(model.grid) });

/**
 * Thin, dipping, uneven layers that pinch out, on leaning pillars, cut by a fault across i and one across j whose throws
 * vary along them. With `parallel`, all pillars lean alike. With `plane`, all faces are plane too, and no layer pinches out.
 */
export function fieldGrid({ cells, seed, faults = true, plane = false, parallel = plane }) {
  const random = seedrandom(`grid ${seed}`);
  const signed = (size) => size * (2 * random() - 1);
  const [nx, ny, nz] = cells;
  const dip = [signed(3), signed(3)];
  const lean = [signed(0.3), signed(0.3)];
  const pinched = Array.from({ length: nz }, (_, k) => (k > 0 && random() < 0.5 ? (nx + ny) * random() : 0));
  const depths = Array.from({ length: (nx + 1) * (ny + 1) }, (_, pillar) => {
    const [i, j] = [pillar % (nx + 1), Math.floor(pillar / (nx + 1))];
    if (plane)
      return Array.from({ length: nz + 1 }, (_, k) => dip[0] * i + dip[1] * j + k * (2 + lean[0] * i + 0.2 * j));
    const column = [dip[0] * i + dip[1] * j + signed(0.5)];
    for (let k = 0; k < nz; k++) column.push(column[k] + (i + j < pinched[k] ? 0 : 2 + signed(1)));
    return column;
  });
  const throws = [nx, ny].map((count) => ({
    from: 1 + Math.floor((count - 1) * random()),
    size: faults ? signed(2.5) : 0,
    growth: faults ? signed(0.5) : 0,
  }));
  const depth = (_z, at, pillar) =>
    throws.reduce(
      (z, { from, size, growth }, axis) => z + (at[axis] >= from ? size + growth * pillar[1 - axis] : 0),
      depths[pillar[0] + (nx + 1) * pillar[1]][pillar[2]],
    );
  const fan = parallel ? 0 : signed(0.002);
  const map = (x, y, z) => [
    x + 0.1 * y + (lean[0] + fan * x) * z,
    y + (plane ? 0 : 2 * Math.sin(x)) + (lean[1] + fan * y) * z,
  ];
  return reshape(createGrid({ cells, cellSize: [20, 15, 2] }), depth, map);
}

/** About `count` rows, between cells that are near by number and cells anywhere. */
function randomEdits(cells, count, random) {
  const firsts = new Set(Array.from({ length: count }, () => Math.floor((cells - 1) * random())));
  const first = [...firsts];
  return {
    first,
    second: first.map((cell) => cell + 1 + (random() < 0.5 ? 0 : Math.floor((cells - 1 - cell) * random()))),
    factor: first.map(() => (random() < 0.3 ? 0 : 2 * random())),
    added: first.map(() => (random() < 0.3 ? 0 : 3 * random())),
  };
}

/**
 * Random rock on such a grid, with holes, some of which vertical flow passes. It may have multipliers up to `most`, and
 * some edited connections.
 */
export function fieldModel({ holes = 0.1, decades = 3, most = 0, edits = 0, full = false, ...shape }) {
  const random = seedrandom(`rock ${shape.seed}`);
  const { permeability, porosity, active } = randomModel({ ...shape, holes, decades, full });
  const grid = fieldGrid(shape);
  const factors = () => porosity.map(() => (random() < 0.8 ? 1 : most * random() ** 2));
  return createModel({
    grid: active
      ? withBridges(
          grid,
          active.map((flag) => Number(!flag && random() < 0.3)),
        )
      : grid,
    permeability,
    porosity,
    active,
    multipliers: most ? [factors(), factors(), factors()] : undefined,
    connections: edits ? randomEdits(porosity.length, edits, random) : undefined,
  });
}

export const anyShape = (most = 5) =>
  fc.record({ cells: fc.array(fc.integer({ min: 2, max: most }), { minLength: 3, maxLength: 3 }), seed: fc.nat() });

export const anyFieldModel = (extra = {}, most = 5) =>
  anyShape(most).map((shape) => fieldModel({ ...shape, ...extra }));
