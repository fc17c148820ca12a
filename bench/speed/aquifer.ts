// A generated MODFLOW 6 simulation, which MODFLOW itself runs too: a valley with a river, drains, wells and recharge.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { generateField } from "../../geostat/index.ts";
import { scratchPath } from "../harness.ts";

export interface AquiferOptions {
  /** Columns, rows, layers. */
  readonly cells: readonly [number, number, number];
  /** Whether the top layer has a water table. */
  readonly convertible: boolean;
  /** Transient steps of pumping after the steady period. */
  readonly steps: number;
  readonly newton?: boolean;
  /** Of the conductivities. The defaults are 1 and 2. */
  readonly seed?: number;
  readonly logVariance?: number;
  /** MODFLOW's IMS file. */
  readonly solver?: string;
}

// In metres and days. The top layer is thick, so that none of it dries.
const [WIDTH, TOP, FIRST_BOTTOM, THICKNESS, STAGE] = [20, 60, 0, 5, 40];

export const block = (name: string, lines: readonly string[]): string =>
  `BEGIN ${name}\n${lines.join("\n")}\nEND ${name}\n`;
const constant = (name: string, value: number): string => `${name}\nCONSTANT ${value}`;
const layered = (name: string, values: readonly number[]): string =>
  [`${name} LAYERED`, ...values.map((value) => `CONSTANT ${value}`)].join("\n");
const list = (period: number, lines: readonly string[]): string =>
  block("DIMENSIONS", [`MAXBOUND ${lines.length}`]) + block(`PERIOD ${period}`, lines);
const count = <T>(length: number, item: (number: number) => T): T[] => Array.from({ length }, (_, n) => item(n + 1));

/** The mfsim.nam of files that are all named model. */
export const SIMULATION_NAMES =
  block("TIMING", ["TDIS6 model.tdis"]) +
  block("MODELS", ["GWF6 model.nam model"]) +
  block("EXCHANGES", []) +
  block("SOLUTIONGROUP 1", ["IMS6 model.ims model"]);

async function packagesOf({
  cells,
  convertible,
  steps,
  seed = 1,
  logVariance = 2,
}: AquiferOptions): Promise<Record<string, string>> {
  const [columns, rows, layers] = cells;
  const field = { cells: [...cells], lengthScale: [16, 16, 2], logVariance, geometricMean: 5, seed };
  const k = (await generateField(field)).model.permeability.xx;
  const kRows = count(rows * layers, (row) =>
    Array.from(k.subarray((row - 1) * columns, row * columns), (value) => value.toPrecision(5)).join(" "),
  );
  const types = count(layers, (layer) => Number(convertible && layer === 1));
  const bottoms = count(layers, (layer) => FIRST_BOTTOM - THICKNESS * (layer - 1));
  const along = (share: number, length: number): number => Math.ceil(share * length);
  const wells = count(8, (n) => `${layers} ${along(n / 9, rows)} ${along(((3 * n) % 8) / 9 + 0.05, columns)} -300`);
  const river = count(rows, (row) => `1 ${row} ${along(0.5, columns)} ${STAGE + row / rows} 200 ${STAGE - 0.5}`);
  const drains = count(columns, (column) => `1 ${along(0.3, rows)} ${column} ${STAGE + 0.6} 50`);
  const storage = [layered("ICONVERT", types), constant("SS", 1e-5), constant("SY", 0.15)];
  return {
    dis:
      block("OPTIONS", ["LENGTH_UNITS METERS"]) +
      block("DIMENSIONS", [`NLAY ${layers}`, `NROW ${rows}`, `NCOL ${columns}`]) +
      block("GRIDDATA", [
        constant("DELR", WIDTH),
        constant("DELC", WIDTH),
        constant("TOP", TOP),
        layered("BOTM", bottoms),
      ]),
    npf:
      block("OPTIONS", ["K33OVERK"]) +
      block("GRIDDATA", [layered("ICELLTYPE", types), "K\nINTERNAL", ...kRows, constant("K33", 0.1)]),
    ic: block("GRIDDATA", [constant("STRT", STAGE + 2)]),
    chd: list(
      1,
      count(rows, (row) => `1 ${row} 1 ${STAGE + 1}`),
    ),
    oc:
      block("OPTIONS", ["HEAD FILEOUT model.hds", "BUDGET FILEOUT model.cbc", "BUDGETCSV FILEOUT model.csv"]) +
      block("PERIOD 1", ["SAVE HEAD LAST", "SAVE BUDGET LAST"]),
    riv: list(1, river),
    drn: list(1, drains),
    rch: block("OPTIONS", ["READASARRAYS"]) + block("PERIOD 1", [constant("RECHARGE", 2e-4)]),
    wel: list(steps > 0 ? 2 : 1, wells),
    ...(steps > 0 && {
      sto: block("GRIDDATA", storage) + block("PERIOD 1", ["STEADY-STATE"]) + block("PERIOD 2", ["TRANSIENT"]),
    }),
  };
}

/** Writes the simulation to a scratch folder of this name, and returns the path of its mfsim.nam. */
export async function writeAquifer(name: string, options: AquiferOptions): Promise<string> {
  const packages = Object.entries(await packagesOf(options));
  const periods = options.steps > 0 ? ["1 1 1", `100 ${options.steps} 1.3`] : ["1 1 1"];
  const files = {
    ...Object.fromEntries(packages.map(([type, text]) => [`model.${type}`, text])),
    "model.nam":
      block("OPTIONS", ["SAVE_FLOWS", ...(options.newton ? ["NEWTON"] : [])]) +
      block(
        "PACKAGES",
        packages.map(([type]) => `${type.toUpperCase()}6 model.${type}`),
      ),
    "model.tdis":
      block("OPTIONS", ["TIME_UNITS DAYS"]) +
      block("DIMENSIONS", [`NPER ${periods.length}`]) +
      block("PERIODDATA", periods),
    "model.ims":
      options.solver ??
      block("NONLINEAR", ["OUTER_DVCLOSE 1e-7", "OUTER_MAXIMUM 200"]) +
        block("LINEAR", [
          "INNER_MAXIMUM 500",
          "INNER_DVCLOSE 1e-8",
          "INNER_RCLOSE 1e-6",
          `LINEAR_ACCELERATION ${options.newton ? "BICGSTAB" : "CG"}`,
        ]),
    "mfsim.nam": SIMULATION_NAMES,
  };
  const folder = scratchPath(name);
  mkdirSync(folder, { recursive: true });
  for (const [file, text] of Object.entries(files)) writeFileSync(join(folder, file), text);
  return join(folder, "mfsim.nam");
}
