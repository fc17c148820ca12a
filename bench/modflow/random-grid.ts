// Seeded grids of each kind for random MODFLOW simulations, and the words that their files are made of.
import { block } from "../speed/aquifer.ts";

export class Dice {
  private state: number;

  constructor(seed: number) {
    this.state = Math.imul(seed, 0x9e3779b1);
  }

  /** Uniform, by the generator Mulberry32. */
  between(low = 0, high = 1): number {
    this.state = (this.state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(this.state ^ (this.state >>> 15), this.state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return Number((low + ((high - low) * ((mixed ^ (mixed >>> 14)) >>> 0)) / 2 ** 32).toPrecision(7));
  }

  whole(low: number, high: number): number {
    return Math.min(high, Math.floor(this.between(low, high + 1)));
  }

  chance(probability: number): boolean {
    return this.between() < probability;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.whole(0, choices.length - 1)];
  }

  /** The words, or none. */
  maybe(probability: number, ...words: string[]): string[] {
    return this.chance(probability) ? words : [];
  }
}

export const times = <T>(length: number, item: (n: number) => T): T[] => Array.from({ length }, (_, n) => item(n));
export const array = (name: string, values: readonly number[]): string => `${name}\nINTERNAL\n${values.join("\n")}`;

export interface RandomGrid {
  readonly kind: "DIS" | "DISV" | "DISU";
  readonly text: string;
  /** Cells in a layer. */
  readonly layer: number;
  readonly layers: number;
  /** The top and then each layer's bottom. */
  readonly surfaces: readonly number[];
  readonly idomain: readonly number[];
  /** Some pairs of cells that meet. */
  readonly pairs: readonly (readonly [number, number])[];
  /** A cell as a list names it. */
  name(cell: number): string;
}

function polygonsOf(
  dice: Dice,
  delr: readonly number[],
  delc: readonly number[],
): { text: string; counts: string[]; squares: number[] } {
  const sum = (values: readonly number[], count: number): number => values.slice(0, count).reduce((a, b) => a + b, 0);
  const row = delr.length + 1;
  const points = times(row * (delc.length + 1), (n) => [
    sum(delr, n % row) + dice.between(-10, 10),
    -sum(delc, Math.floor(n / row)) + dice.between(-10, 10),
  ]);
  const squares: number[] = [];
  const outlines = times(delr.length * delc.length, (square) => {
    const a = square + Math.floor(square / delr.length);
    const parts = dice.chance(0.3)
      ? [
          [a, a + 1, a + 1 + row],
          [a, a + 1 + row, a + row],
        ]
      : [[a, a + 1, a + 1 + row, a + row]];
    squares.push(...parts.map(() => square));
    return parts;
  }).flat();
  const cells = outlines.map((outline, n) => {
    const centre = [0, 1].map((axis) =>
      outline.reduce((total, vertex) => total + points[vertex][axis] / outline.length, 0),
    );
    return [n + 1, ...centre, outline.length, ...outline.map((vertex) => vertex + 1)].join(" ");
  });
  const text =
    block(
      "VERTICES",
      points.map((point, n) => `${n + 1} ${point.join(" ")}`),
    ) + block("CELL2D", cells);
  return { text, counts: [`NCPL ${cells.length}`, `NVERT ${points.length}`], squares };
}

/** The connections of a grid of rows and columns, as DISU lists them. */
function connectionsOf(
  delr: readonly number[],
  delc: readonly number[],
  layers: number,
  ihc: number,
): { text: string; count: number } {
  const [columns, layer] = [delr.length, delr.length * delc.length];
  const rows = times(layer * layers, (cell) => {
    const [i, j] = [cell % columns, Math.floor((cell % layer) / columns)];
    const candidates = [
      [1, cell, 0, 0, 0, 0],
      [Number(cell >= layer), cell - layer, 0, 1, delr[i] * delc[j], 0],
      [Number(j > 0), cell - columns, ihc, delc[j] / 2, delr[i], 90],
      [Number(i > 0), cell - 1, ihc, delr[i] / 2, delc[j], 180],
      [Number(i < columns - 1), cell + 1, ihc, delr[i] / 2, delc[j], 0],
      [Number(j < delc.length - 1), cell + columns, ihc, delc[j] / 2, delr[i], 270],
      [Number(cell < layer * (layers - 1)), cell + layer, 0, 1, delr[i] * delc[j], 0],
    ];
    return candidates.filter(([exists]) => exists).map(([, other, ...rest]) => [other + 1, ...rest]);
  });
  const entries = rows.flat();
  const lists = ["JA", "IHC", "CL12", "HWVA", "ANGLDEGX"].map((name, n) =>
    array(
      name,
      entries.map((entry) => entry[n]),
    ),
  );
  return {
    text: block("CONNECTIONDATA", [
      array(
        "IAC",
        rows.map(({ length }) => length),
      ),
      ...lists,
    ]),
    count: entries.length,
  };
}

/** The top is near 50, the first layer about `firstThickness` thick, and the others about 15. */
export function randomGrid(dice: Dice, kind: RandomGrid["kind"], firstThickness: number): RandomGrid {
  const [columns, rows, layers] = [dice.whole(5, 14), dice.whole(5, 12), dice.whole(2, 4)];
  const [delr, delc] = [columns, rows].map((count) => times(count, () => dice.between(60, 140)));
  const polygons = kind === "DISV" ? polygonsOf(dice, delr, delc) : undefined;
  const squares = polygons?.squares ?? times(columns * rows, (square) => square);
  const layer = squares.length;
  const surfaces = times((layers + 1) * layer, (n) => {
    const level = Math.floor(n / layer);
    return dice.between(-2, 2) + (level === 0 ? 50 : 65 - firstThickness - 15 * level);
  });
  // Holes lie apart, so that they cut nothing off.
  const idomain = times(layers * layer, (cell) => {
    const square = squares[cell % layer];
    if ((square % columns) % 3 !== 1 || Math.floor(square / columns) % 3 !== 1 || !dice.chance(0.4)) return 1;
    return kind !== "DISU" && cell >= layer && cell < layer * (layers - 1) ? -1 : 0;
  });
  const pairs = times(layers * layer, (cell): [number, number][] => {
    const beside = polygons ? squares[cell % layer] === squares[(cell % layer) + 1] : (cell + 1) % columns !== 0;
    return [beside ? cell + 1 : -1, cell + layer]
      .filter((other) => idomain[cell] > 0 && idomain[other] > 0)
      .map((other) => [cell, other]);
  }).flat();
  const options = block("OPTIONS", [
    "LENGTH_UNITS METERS",
    "XORIGIN 1000",
    "YORIGIN 2000",
    `ANGROT ${dice.whole(0, 40)}`,
  ]);
  const layered = [
    array("TOP", surfaces.slice(0, layer)),
    array("BOTM", surfaces.slice(layer)),
    array("IDOMAIN", idomain),
  ];
  const common = { kind, layer, layers, surfaces, idomain, pairs };
  if (polygons) {
    const text =
      options +
      block("DIMENSIONS", [`NLAY ${layers}`, ...polygons.counts]) +
      block("GRIDDATA", layered) +
      polygons.text;
    return { ...common, text, name: (cell) => `${Math.floor(cell / layer) + 1} ${(cell % layer) + 1}` };
  }
  if (kind === "DISU") {
    const { text, count } = connectionsOf(delr, delc, layers, dice.pick([1, 2]));
    const areas = idomain.map((_, cell) => delr[cell % columns] * delc[Math.floor((cell % layer) / columns)]);
    const cells = [
      array("TOP", surfaces.slice(0, -layer)),
      array("BOT", surfaces.slice(layer)),
      array("AREA", areas),
      array("IDOMAIN", idomain),
    ];
    const sizes = block("DIMENSIONS", [`NODES ${idomain.length}`, `NJA ${count}`]);
    return { ...common, text: options + sizes + block("GRIDDATA", cells) + text, name: (cell) => String(cell + 1) };
  }
  const sizes = block("DIMENSIONS", [`NLAY ${layers}`, `NROW ${rows}`, `NCOL ${columns}`]);
  return {
    ...common,
    text: options + sizes + block("GRIDDATA", [array("DELR", delr), array("DELC", delc), ...layered]),
    name: (cell) =>
      `${Math.floor(cell / layer) + 1} ${Math.floor((cell % layer) / columns) + 1} ${(cell % columns) + 1}`,
  };
}
