// Seeded stress packages for random MODFLOW simulations. Heads stay near 42, and the simulations last 60 days.
import { block } from "../speed/aquifer.ts";
import { array, type Dice, type RandomGrid, times } from "./random-grid.ts";

export class RandomStresses {
  /** Series and binary lists, by their names. */
  readonly files: Record<string, string | Uint8Array> = {};
  private readonly unused: number[];

  constructor(
    private readonly dice: Dice,
    private readonly grid: RandomGrid,
    private readonly periods: number,
  ) {
    this.unused = [...grid.idomain.keys()].filter((cell) => grid.idomain[cell] > 0);
  }

  /** Cells that no other list has, in the first layer or below it. */
  private take(count: number, where: "top" | "below"): number[] {
    const { dice, grid, unused } = this;
    return times(count, () => {
      const cell = dice.pick(unused.filter((other) => other < grid.layer === (where === "top")));
      unused.splice(unused.indexOf(cell), 1);
      return cell;
    });
  }

  private series(type: string, value: () => number): string {
    const { dice } = this;
    const attributes = block("ATTRIBUTES", ["NAME varied", `METHOD ${dice.pick(["STEPWISE", "LINEAR", "LINEAREND"])}`]);
    this.files[`${type}.ts`] =
      attributes +
      block(
        "TIMESERIES",
        [0, 7, 13.5, 31, 44, 61].map((time) => `${time} ${value()}`),
      );
    return `TS6 FILEIN ${type}.ts`;
  }

  private binary(name: string, cells: readonly number[], rows: readonly number[][]): string[] {
    const parts = cells.flatMap((cell, n) => [
      Int32Array.from(this.grid.name(cell).split(" "), Number),
      Float64Array.from(rows[n]),
    ]);
    this.files[name] = Buffer.concat(parts.map(({ buffer }) => Buffer.from(buffer)));
    return [`OPEN/CLOSE ${name} (BINARY)`];
  }

  /** The first value of an entry may follow a series. `values` gives any of the package's own auxiliary values last. */
  private list(
    type: string,
    cells: readonly number[],
    values: () => number[],
    options: readonly string[] = [],
    dimensions: readonly string[] = [],
  ): string {
    const { dice, grid } = this;
    const timed = dice.chance(0.4);
    const scaled = type !== "chd" && !options.some((option) => option.startsWith("AUX")) && dice.chance(0.4);
    const blocks = times(this.periods, (period) => {
      if (period > 0 && dice.chance(0.5)) return "";
      const rows = cells.map(() => [...values(), ...(scaled ? [dice.between(0.5, 1.5)] : [])]);
      const lines = rows.map((row, n) =>
        [grid.name(cells[n]), timed && n % 2 ? "varied" : row[0], ...row.slice(1)].join(" "),
      );
      return block(
        `PERIOD ${period + 1}`,
        dice.chance(0.15) ? this.binary(`${type}${period}.bin`, cells, rows) : lines,
      );
    });
    const all = [
      ...options,
      ...(scaled ? ["AUXILIARY share", "AUXMULTNAME share"] : []),
      ...(timed ? [this.series(type, () => values()[0])] : []),
    ];
    return block("OPTIONS", all) + block("DIMENSIONS", [`MAXBOUND ${cells.length}`, ...dimensions]) + blocks.join("");
  }

  private arrays(type: string, ranges: Readonly<Record<string, readonly [number, number]>>, rate: string): string {
    const { dice, grid } = this;
    const values = (name: string): number[] => times(grid.layer, () => dice.between(...ranges[name]));
    const timed = dice.chance(0.5);
    if (timed) {
      const records = [0, 25, 70].map((time) => block(`TIME ${time}`, ["INTERNAL", values(rate).join("\n")]));
      this.files[`${type}.tas`] =
        block("ATTRIBUTES", ["NAME varied", `METHOD ${dice.pick(["STEPWISE", "LINEAR"])}`]) + records.join("");
    }
    const given = (name: string): string =>
      timed && name === rate ? `${rate} TIMEARRAYSERIES varied` : array(name, values(name));
    const options = ["READASARRAYS", ...dice.maybe(0.3, "FIXED_CELL"), ...(timed ? [`TAS6 FILEIN ${type}.tas`] : [])];
    const later = this.periods > 1 && dice.chance(0.5) ? block("PERIOD 2", [given(rate)]) : "";
    return block("OPTIONS", options) + block("PERIOD 1", Object.keys(ranges).map(given)) + later;
  }

  private multiAquiferWells(): string {
    const { dice, grid } = this;
    const feet = this.take(dice.whole(1, 3), "below");
    const screens = feet.map((foot) => [foot - grid.layer, foot].filter((cell) => grid.idomain[cell] > 0));
    const equations = feet.map(() => dice.pick(["SPECIFIED", "THIEM", "SKIN", "CUMULATIVE", "MEAN"]));
    const wells = screens.map((cells, n) => `${n + 1} 0.3 -100 42 ${equations[n]} ${cells.length}`);
    const connections = screens.flatMap((cells, n) =>
      cells.map((cell, m) => {
        const skin = equations[n] === "SPECIFIED" ? dice.between(20, 200) : dice.between(0.05, 0.2);
        return `${n + 1} ${m + 1} ${grid.name(cell)} ${grid.surfaces[cell] - 1} ${grid.surfaces[cell + grid.layer] + 1} ${skin} 0.6`;
      }),
    );
    const settings = feet.flatMap((_, n) => {
      const further = dice.pick([
        [],
        ["HEAD_LIMIT 40"],
        ["RATE_SCALING 38 5"],
        ["FLOWING_WELL 41 50 0.5"],
        ["STATUS CONSTANT", "WELL_HEAD 41"],
        ["STATUS INACTIVE"],
      ]);
      return [`RATE ${dice.between(-200, 40)}`, ...further].map((setting) => `${n + 1} ${setting}`);
    });
    return (
      block("OPTIONS", [
        "FLOWING_WELLS",
        ...dice.maybe(0.5, "NO_WELL_STORAGE"),
        ...dice.maybe(0.3, "FLOW_CORRECTION"),
      ]) +
      block("DIMENSIONS", [`NMAWWELLS ${feet.length}`]) +
      block("PACKAGEDATA", wells) +
      block("CONNECTIONDATA", connections) +
      block("PERIOD 1", settings)
    );
  }

  private barriers(multipliers: boolean): string {
    const { dice, grid } = this;
    const lines = grid.pairs
      .filter(() => dice.chance(0.1))
      .map(
        ([a, b]) =>
          `${grid.name(a)} ${grid.name(b)} ${dice.chance(0.2) && multipliers ? -dice.between() : dice.between(1e-3, 0.1)}`,
      );
    return block("DIMENSIONS", [`MAXHFB ${lines.length + 1}`]) + block(`PERIOD ${dice.whole(1, this.periods)}`, lines);
  }

  /** By their types. With XT3D, MODFLOW misreads a barrier's multiplier, so there are none. */
  packages(xt3d: boolean): Record<string, string> {
    const { dice, grid } = this;
    const between = (low: number, high: number): number => dice.between(low, high);
    const asArrays = (): boolean => grid.kind !== "DISU" && dice.chance(0.6);
    const everywhere = this.unused.filter((cell) => cell < grid.layer);
    // MODFLOW wants rivers and drains above the bottoms of their cells.
    const bed = grid.surfaces[grid.layer] > 35 ? "below" : "top";
    const deep = dice.chance(0.5);
    const makers: Record<string, () => string> = {
      chd: () => this.list("chd", this.take(4, "below"), () => [between(40, 44)]),
      wel: () =>
        this.list(
          "wel",
          [...this.take(2, "top"), ...this.take(3, "below")],
          () => [between(-150, 30)],
          dice.maybe(0.6, `AUTO_FLOW_REDUCE ${between(0.1, 0.9)}`),
        ),
      riv: () => this.list("riv", this.take(5, bed), () => [between(43, 45), between(10, 100), between(41, 43)]),
      drn: () =>
        this.list(
          "drn",
          this.take(5, bed),
          () => [between(41, 44), between(10, 200), ...(deep ? [between(-1, 2)] : [])],
          deep ? ["AUXILIARY depth", "AUXDEPTHNAME depth"] : [],
        ),
      rch: () =>
        asArrays()
          ? this.arrays("rch", { RECHARGE: [0, 1e-3] }, "RECHARGE")
          : this.list("rch", everywhere, () => [between(0, 1e-3)]),
      evt: () =>
        asArrays()
          ? this.arrays("evt", { SURFACE: [42, 46], RATE: [0, 1e-3], DEPTH: [1, 5] }, "RATE")
          : this.list(
              "evt",
              everywhere,
              () => [between(42, 46), between(0, 1e-3), between(1, 5), 0.3, 0.7, 0.5, 0.1],
              [],
              ["NSEG 3"],
            ),
      hfb: () => this.barriers(!xt3d),
      maw: () => this.multiAquiferWells(),
    };
    const chosen = Object.entries(makers).filter(() => dice.chance(0.55));
    const ghb = this.list("ghb", this.take(4, "below"), () => [between(40, 45), between(30, 200)]);
    return { ghb, ...Object.fromEntries(chosen.map(([type, make]) => [type, make()])) };
  }
}
