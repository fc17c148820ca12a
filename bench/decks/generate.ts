// Seeded small decks that mix the keywords which change single-phase flow. They keep clear of the few rules in which
// OPM Flow 2022.10 departs from later releases, which known-differences.ts lists one by one.
import { type ArrayToWrite, formatArrays } from "../../src/io/ecl-binary/write-arrays.ts";
import { product } from "../../src/model/grid.ts";
import { array, Dice, records, times } from "./dice.ts";
import { type Corners, type Geometry, randomGeometry } from "./geometry.ts";
import { fluids } from "./network.ts";

export interface GeneratedDeck {
  readonly deck: string;
  /** The binary files that it names. */
  readonly files: ReadonlyMap<string, Uint8Array>;
}

const SYSTEMS = { METRIC: ["METRES", 1], FIELD: ["FEET", 0.178], LAB: ["CM", 1] } as const;
const PERMEABILITIES = ["PERMX", "PERMY", "PERMZ"];
const REGIONS = 3;

class Writer {
  readonly files = new Map<string, Uint8Array>();
  readonly system: keyof typeof SYSTEMS;
  readonly geometry: Geometry;
  private readonly count: number;
  private readonly layer: number;
  /** Whether PERMX is given for the top layer alone. OPM Flow then needs that layer active. */
  private readonly topOnly: boolean;
  private readonly pinch: boolean;
  /** Whether MINPV removes cells. They lie in the thin layer, and no edit brings another cell near the limit. */
  private readonly small: boolean;
  /** The cells of NNC. */
  private readonly pairs: readonly string[];
  /** Of the keywords that may stand in GRID or in EDIT, those that stand in EDIT. */
  private readonly late = new Set<string>();

  constructor(private readonly dice: Dice) {
    this.system = dice.pick(["METRIC", "METRIC", "FIELD", "LAB"]);
    this.geometry = randomGeometry(dice);
    this.count = product(this.geometry.cells);
    this.layer = this.count / this.geometry.cells[2];
    this.topOnly = dice.chance(0.2);
    this.pinch = dice.chance(0.6);
    this.small = this.pinch && dice.chance(0.6);
    for (const keyword of ["MULTFLT", "MULTPV", "MULTREGT"]) if (dice.chance(0.3)) this.late.add(keyword);
    this.pairs = dice.chance(0.4) ? this.farPairs() : [];
  }

  private maybe(chance: number, text: () => string): string {
    return this.dice.chance(chance) ? text() : "";
  }

  private rows(keyword: string, row: () => string): string {
    return records(keyword, times(this.dice.whole(1, 3), row));
  }

  private limits(): string {
    return this.dice.box(this.geometry.cells).limits;
  }

  private inBox(keyword: string, value: () => number | string): string {
    const { limits, count } = this.dice.box(this.geometry.cells);
    return `BOX\n ${limits} /\n${array(keyword, times(count, value))}ENDBOX\n`;
  }

  private factor(): number {
    return this.dice.chance(0.1) ? 0 : this.dice.spread(0.01, 5);
  }

  private region(): string {
    return `${this.dice.whole(1, REGIONS)} ${this.dice.pick(["M", "F", "O", ""])}`;
  }

  private binary(keyword: string, name: string, arrays: ArrayToWrite[]): string {
    this.files.set(name, formatArrays(arrays));
    return `${keyword}\n '${name}' /\n`;
  }

  private corners({ coord, zcorn }: Corners, flags: number[]): string {
    const way = this.dice.pick(["text", "text", "IMPORT", "GDFILE"]);
    if (way === "text") return array("COORD", coord) + array("ZCORN", zcorn) + array("ACTNUM", flags);
    const arrays: ArrayToWrite[] = [
      ["COORD", "REAL", coord],
      ["ZCORN", "REAL", zcorn],
      ["ACTNUM", "INTE", flags],
    ];
    if (way === "IMPORT") return this.binary(way, "grid.bin", arrays);
    return this.binary(way, "GRID.EGRID", [
      ["FILEHEAD", "INTE", [3, 2007, ...times(98, () => 0)]],
      ["GRIDUNIT", "CHAR", [SYSTEMS[this.system][0], ""]],
      ["GRIDHEAD", "INTE", [1, ...this.geometry.cells, ...times(96, (n) => Number(n === 20 || n === 21))]],
      ...arrays,
      ["ENDGRID", "INTE", []],
    ]);
  }

  private isThin(cell: number): boolean {
    return Math.floor(cell / this.layer) === this.geometry.thinLayer;
  }

  private cells(): string {
    const { dice, count } = this;
    const { shape } = this.geometry;
    const holes = this.topOnly ? 0 : dice.pick([0, 0.1, 0.1]);
    const flags = times(count, () => Number(!dice.chance(holes)));
    const grid = typeof shape === "string" ? shape + array("ACTNUM", flags) : this.corners(shape, flags);
    const empty = dice.pick([0, 0.06]);
    const porosity = times(count, (cell) => {
      if (this.small && this.isThin(cell) && dice.chance(0.5)) return 1e-7;
      return dice.chance(empty) ? 0 : dice.between(0.1, 0.3);
    });
    const stored = dice.chance(0.2) ? this.binary("IMPORT", "poro.bin", [["PORO", "REAL", porosity]]) : "";
    const net = this.maybe(0.5, () =>
      array(
        "NTG",
        times(count, () => (dice.chance(empty) ? 0 : dice.between(0.4, 1))),
      ),
    );
    const regions = ["MULTNUM", "FLUXNUM", "OPERNUM"].map((name) =>
      array(
        name,
        times(count, () => dice.whole(1, REGIONS)),
      ),
    );
    return grid + (stored || array("PORO", porosity)) + net + regions.join("");
  }

  private permeability(): string {
    const { dice, count, layer } = this;
    const [nx, ny] = this.geometry.cells;
    const values = (length: number): number[] => times(length, () => dice.spread(0.1, 2000));
    const first = this.topOnly
      ? `BOX\n 1 ${nx} 1 ${ny} 1 1 /\n${array("PERMX", values(layer))}ENDBOX\n`
      : array("PERMX", values(count));
    const others = dice.chance(0.5)
      ? records("COPY", ["PERMX PERMY", "PERMX PERMZ"]) + records("MULTIPLY", ["PERMZ 0.1"])
      : array("PERMY", values(count)) + array("PERMZ", values(count));
    const k = (): string => dice.pick(PERMEABILITIES);
    // OPM Flow 2022.10 evaluates equations in SI, so these are the ones whose results do not depend on the unit.
    const equation = (): string =>
      dice.pick([
        () => `MULTX ${k()} ${dice.spread(0.1, 9)}`,
        () => `MULTA ${k()} ${dice.spread(0.1, 9)} ${dice.spread(1, 50)}`,
        () => `ADDX ${k()} ${dice.spread(1, 50)}`,
        () => `${dice.pick(["MINLIM", "MAXLIM"])} ${k()} ${dice.spread(1, 500)}`,
        () => `${dice.pick(["COPY", "ABS"])} ${k()}`,
        () => "MULTIPLY PORO",
      ])();
    const edits = [
      () => this.inBox(k(), () => dice.spread(0.1, 2000)),
      () =>
        this.rows(
          dice.pick(["EQUALS", "ADD", "MULTIPLY", "MINVALUE", "MAXVALUE"]),
          () => `${k()} ${dice.spread(0.5, 50)} ${this.limits()}`,
        ),
      () => this.rows("COPY", () => `${k()} ${k()} ${this.limits()}`),
      () =>
        this.rows(
          dice.pick(["EQUALREG", "ADDREG", "MULTIREG"]),
          () => `${k()} ${dice.spread(0.5, 50)} ${this.region()}`,
        ),
      () => this.rows("COPYREG", () => `${k()} ${k()} ${this.region()}`),
      () => this.rows("OPERATE", () => `${k()} ${this.limits()} ${equation()}`),
      () => this.rows("OPERATER", () => `${k()} ${dice.whole(1, REGIONS)} ${equation()}`),
      () =>
        this.rows("EQUALS", () => `${dice.pick(["MULTNUM", "FLUXNUM"])} ${dice.whole(1, REGIONS)} ${this.limits()}`),
    ];
    return first + others + times(dice.whole(0, 6), () => dice.pick(edits)()).join("");
  }

  private multipliers(): string {
    const { dice, count } = this;
    const whole = ["MULTX", "MULTY", "MULTZ", "MULTX-", "MULTY-"].map((name) =>
      this.maybe(0.25, () =>
        dice.chance(0.5)
          ? array(
              name,
              times(count, () => this.factor()),
            )
          : this.inBox(name, () => this.factor()),
      ),
    );
    const equation = dice.pick(["MULTP PORO 3 1.5", "SLOG PORO -1 2", "POLY PORO 2 0.5"]);
    const fromPorosity = this.maybe(
      0.2,
      () => array("MULTY", [`${count}*0.7`]) + records("OPERATE", [`MULTY ${this.limits()} ${equation}`]),
    );
    return whole.join("") + fromPorosity;
  }

  private faults(): string {
    const [nx, ny, nz] = this.geometry.cells;
    const [i, j] = this.geometry.throws.map((index) => index || 1);
    const [top, bottom] = [this.dice.whole(1, 2), this.dice.whole(nz - 1, nz)];
    return records("FAULTS", [
      `'EAST' ${this.dice.pick([`${i} ${i} 1 ${ny} ${top} ${bottom} X`, `${i + 1} ${i + 1} 1 ${ny} ${top} ${bottom} X-`])}`,
      `'NORTH' ${this.dice.pick([`1 ${nx} ${j} ${j} ${top} ${nz} J`, `2 ${nx} ${j + 1} ${j + 1} 1 ${bottom} Y-`])}`,
      `'NORTH' 1 2 1 2 1 1 Z`,
    ]);
  }

  /** The keywords that stand in this section. Each is in only one. */
  private eitherSection(late: boolean): string {
    const { dice } = this;
    const pair = (): string => dice.pick(["1 2", "2 1", "1 3", "3 2", "2 3"]);
    const set = dice.pick(["M", "F", "O", ""]);
    const level = this.geometry.throws.every((index) => index === 0);
    const reach = (): string =>
      level && dice.chance(0.3) ? "X NONNC" : `${dice.pick(["XYZ", "XY", "Z", "X", "YZ"])} ALL`;
    const texts: Record<string, () => string> = {
      MULTFLT: () => this.rows("MULTFLT", () => `${dice.pick(["EAST", "NORTH"])} ${this.factor()}`),
      MULTPV: () => this.inBox("MULTPV", () => dice.spread(0.5, 20)),
      MULTREGT: () =>
        this.pairs.length > 0 ? "" : this.rows("MULTREGT", () => `${pair()} ${this.factor()} ${reach()} ${set}`),
    };
    return Object.entries(texts)
      .map(([keyword, text]) => (this.late.has(keyword) === late ? this.maybe(0.6, text) : ""))
      .join("");
  }

  private pinchOuts(): string {
    if (!this.pinch) return this.maybe(0.3, () => this.inBox("MULTZ-", () => this.factor()));
    const least = 0.5 * SYSTEMS[this.system][1];
    const limit = this.dice.chance(0.7) ? `MINPV\n ${least} /\n` : array("MINPVV", [`${this.count}*${least}`]);
    return `PINCH\n ${this.dice.pick(["", "0.001 GAP", "4* ALL", "1* 1* 1* TOPBOT TOP"])} /\n${this.small ? limit : ""}`;
  }

  /** Pairs of cells that the geometry does not join, since they lie at least two columns apart. */
  private farPairs(): string[] {
    const { dice } = this;
    const [nx, ny, nz] = this.geometry.cells;
    const cell = (i: number): number[] => [i, dice.whole(1, ny), dice.whole(1, nz)];
    const number = ([i, j, k]: number[]): number => i + nx * (j + ny * k);
    return times(dice.whole(1, 4), () => (dice.chance(0.5) ? [cell(1), cell(nx)] : [cell(3), cell(1)]))
      .filter(([a, b]) => Math.abs(number(a) - number(b)) > 1)
      .map((pair) => pair.flat().join(" "));
  }

  private grid(): string {
    const { dice, pairs } = this;
    const byRegion = this.maybe(0.3, () =>
      this.rows("MULTREGP", () => `${dice.whole(1, REGIONS)} ${dice.spread(0.5, 9)} M`),
    );
    const added =
      pairs.length > 0
        ? records(
            "NNC",
            pairs.map((pair) => `${pair} ${dice.spread(0.01, 50)}`),
          )
        : "";
    const rock = this.cells() + this.permeability() + this.multipliers() + this.faults();
    return rock + this.pinchOuts() + byRegion + added + this.eitherSection(false);
  }

  private edit(): string {
    const { dice, pairs } = this;
    const { cells, throws } = this.geometry;
    const tran = (): string => dice.pick(["TRANX", "TRANY", "TRANZ"]);
    const volume = (): number => dice.spread(500, 9000);
    const across = (): string => {
      const [j, k] = [dice.whole(1, cells[1]), dice.whole(1, cells[2] - 1)];
      return `${throws[0] || 1} ${j} ${k + 1} ${(throws[0] || 1) + 1} ${j} ${k}`;
    };
    const edits = [
      () =>
        records(
          "EDITNNC",
          times(4, across).map((pair) => `${pair} ${this.factor()}`),
        ),
      () => this.inBox(tran(), () => (dice.chance(0.2) ? "1*" : dice.spread(0.01, 90))),
      () =>
        records(dice.pick(["EQUALS", "ADD", "MULTIPLY", "MINVALUE", "MAXVALUE"]), [
          `${tran()} ${dice.spread(0.05, 20)} ${this.limits()}`,
        ]),
      () => this.rows("MULTIPLY", () => `${tran()} ${this.factor()} ${this.limits()}`),
      () => this.inBox("PORV", volume),
      () => this.rows("MULTIPLY", () => `PORV ${dice.spread(0.5, 9)} ${this.limits()}`),
      () => this.rows("MULTIREG", () => `PORV ${dice.spread(0.5, 9)} ${this.region()}`),
    ];
    const allowed = edits.slice(pairs.length > 0 ? 1 : 0, this.late.has("MULTPV") ? 4 : undefined);
    const ofGiven = pairs.length > 0 ? this.maybe(0.5, () => records("EDITNNC", [`${pairs[0]} ${this.factor()}`])) : "";
    return ofGiven + this.eitherSection(true) + times(dice.whole(0, 5), () => dice.pick(allowed)()).join("");
  }

  deck(): string {
    const options = `GRIDOPTS\n YES ${this.dice.pick([0, REGIONS])} /\nREGDIMS\n 1* 1* 1* ${REGIONS} 2* ${REGIONS} /\nFAULTDIM\n 9 /`;
    const head = `RUNSPEC\nDIMENS\n ${this.geometry.cells.join(" ")} /\nOIL\nWATER\n${this.system}\n${options}`;
    return `${head}\nGRID\nINIT\n${this.grid()}EDIT\n${this.edit()}${fluids()}`;
  }
}

export function generateDeck(seed: number): GeneratedDeck {
  const writer = new Writer(new Dice(seed));
  return { deck: writer.deck(), files: writer.files };
}
