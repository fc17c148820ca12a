// Random small grids: dipping, folded, faulted and pinched, on leaning pillars and turned on the map.
import { position, product, type Triple } from "../../src/model/grid.ts";
import { array, type Dice, times } from "./dice.ts";

export interface Corners {
  readonly coord: number[];
  readonly zcorn: number[];
}

export interface Geometry {
  readonly cells: Triple<number>;
  /** The one layer, from 0, that may be thin or collapsed. The cells of the others are at least 2 thick and 40 wide. */
  readonly thinLayer: number;
  /** The i and the j, from 1, after which there is a throw; 0 if there is none. */
  readonly throws: readonly [number, number];
  /** COORD and ZCORN, or else the keywords of a block-centred grid. */
  readonly shape: Corners | string;
}

function blocks(dice: Dice, cells: Triple<number>): string {
  const widths = cells.map((count, axis) =>
    times(count, () => (axis < 2 ? dice.between(40, 120) : dice.between(2, 9))),
  );
  const vectors = dice.chance(0.5);
  const sizes = widths.map((along, axis) =>
    vectors
      ? array(`D${"XYZ"[axis]}V`, along)
      : array(
          `D${"XYZ"[axis]}`,
          times(product(cells), (cell) => along[position(cells, cell)[axis]]),
        ),
  );
  return sizes.join("") + array("TOPS", [`${cells[0] * cells[1]}*1000`]);
}

function pillars(dice: Dice, [nx, ny]: Triple<number>): number[] {
  const angle = dice.chance(0.5) ? dice.between(0, 6.28) : 0;
  const hand = dice.pick([1, 1, -1]);
  const lean = dice.pick([0, 0.1, 0.4]);
  const [east, north] = dice.chance(0.5) ? [450_000, 6_700_000] : [0, 0];
  const common = [dice.between(-lean, lean), dice.between(-lean, lean)];
  const onMap = (x: number, y: number, z: number): number[] => [
    Number((east + x * Math.cos(angle) - hand * y * Math.sin(angle)).toFixed(3)),
    Number((north + x * Math.sin(angle) + hand * y * Math.cos(angle)).toFixed(3)),
    z,
  ];
  return times((nx + 1) * (ny + 1), (pillar) => {
    const x = 90 * (pillar % (nx + 1)) + dice.between(-12, 12);
    const y = 80 * Math.floor(pillar / (nx + 1)) + dice.between(-12, 12);
    const [dx, dy] = common.map((slope) => 100 * (slope + dice.between(-lean, lean) / 10));
    return [...onMap(x - dx, y - dy, 900), ...onMap(x + dx, y + dy, 1100)];
  }).flat();
}

function depths(dice: Dice, { cells, thinLayer, throws }: Omit<Geometry, "shape">): number[] {
  const [nx, ny, nz] = cells;
  const dip = [dice.between(-8, 8), dice.between(-8, 8)];
  const pinches = dice.chance(0.6);
  const surfaces = times((nx + 1) * (ny + 1), (pillar) => {
    const levels = [1000 + dip[0] * (pillar % (nx + 1)) + dip[1] * Math.floor(pillar / (nx + 1)) + dice.between(-2, 2)];
    for (let k = 0; k < nz; k++) {
      const thin = dice.chance(0.7) ? 0 : dice.between(0.2, 1.5);
      levels.push(levels[k] + (pinches && k === thinLayer ? thin : dice.between(2, 9)));
    }
    return levels;
  });
  // A throw varies along its fault, and may change its sign there.
  const offsets = [ny, nx].map((count) => {
    const [start, end] = [dice.between(-14, 14), dice.between(-14, 14)];
    return times(count + 1, (n) => start + ((end - start) * n) / count);
  });
  return times(8 * product(cells), (entry) => {
    const [a, b, c] = position([2 * nx, 2 * ny, 2 * nz], entry);
    const [i, j] = [(a + 1) >> 1, (b + 1) >> 1];
    const alongI = throws[0] > 0 && a >= 2 * throws[0] ? offsets[0][j] : 0;
    const alongJ = throws[1] > 0 && b >= 2 * throws[1] ? offsets[1][i] : 0;
    return Number((surfaces[i + (nx + 1) * j][(c + 1) >> 1] + alongI + alongJ).toFixed(3));
  });
}

export function randomGeometry(dice: Dice): Geometry {
  const cells: Triple<number> = [dice.whole(3, 5), dice.whole(3, 4), dice.whole(3, 6)];
  const thinLayer = dice.whole(1, cells[2] - 2);
  if (dice.chance(0.2)) return { cells, thinLayer, throws: [0, 0], shape: blocks(dice, cells) };
  const throwAfter = (axis: number, chance: number): number =>
    dice.chance(chance) ? dice.whole(1, cells[axis] - 1) : 0;
  const layout = { cells, thinLayer, throws: [throwAfter(0, 0.8), throwAfter(1, 0.4)] as const };
  return { ...layout, shape: { coord: pillars(dice, cells), zcorn: depths(dice, layout) } };
}
