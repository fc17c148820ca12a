// Seeded MODFLOW 6 simulations that mix the options which Permea runs.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { block, SIMULATION_NAMES } from "../speed/aquifer.ts";
import { array, Dice, randomGrid, times } from "./random-grid.ts";
import { RandomStresses } from "./random-stresses.ts";

const SOLVER =
  block("NONLINEAR", ["OUTER_DVCLOSE 1e-8", "OUTER_MAXIMUM 400"]) +
  block("LINEAR", ["INNER_MAXIMUM 300", "INNER_DVCLOSE 1e-10", "INNER_RCLOSE 1e-7", "LINEAR_ACCELERATION BICGSTAB"]);

/** Writes a simulation into a folder, which it empties first, and returns the words that describe it. */
export function writeRandomSimulation(folder: string, seed: number): string {
  const dice = new Dice(seed);
  const kind = dice.pick(["DIS", "DIS", "DISV", "DISV", "DISU"] as const);
  const formulation = dice.pick(["confined", "standard", "NEWTON", "NEWTON", "REWET"]);
  // The first layer is thin enough to run dry in places only where cells can wet again.
  const grid = randomGrid(dice, kind, { NEWTON: dice.pick([8, 20]), REWET: dice.pick([9, 20]) }[formulation] ?? 20);
  const cells = grid.idomain.length;
  const field = (name: string, low: number, high: number): string =>
    array(
      name,
      times(cells, () => dice.between(low, high)),
    );
  const converts = times(cells, (cell) => Number(formulation !== "confined" && cell < 2 * grid.layer));
  const xt3d = kind !== "DISU" && dice.chance(0.35);
  const angles = ["ANGLE1", "ANGLE2", "ANGLE3"].slice(0, dice.pick([0, 0, 1, 3]));
  const vertical =
    formulation === "NEWTON"
      ? []
      : [...dice.maybe(0.4, dice.pick(["VARIABLECV", "VARIABLECV DEWATERED"])), ...dice.maybe(0.3, "PERCHED")];
  const options = [
    ...(xt3d
      ? ["XT3D"]
      : [
          ...dice.maybe(0.4, `ALTERNATIVE_CELL_AVERAGING ${dice.pick(["LOGARITHMIC", "AMT-LMK", "AMT-HMK"])}`),
          ...vertical,
        ]),
    ...(formulation === "REWET" ? [`REWET WETFCT 1 IWETIT 1 IHDWET ${dice.whole(0, 1)}`] : []),
  ];
  const rock = [
    array("ICELLTYPE", converts),
    array(
      "K",
      times(cells, () => 2 * Math.exp(dice.between(-1, 2))),
    ),
    field("K22", 1, 6),
    field("K33", 0.3, 1.5),
    ...angles.map((name, n) => field(name, 0, n === 0 ? 180 : 10)),
    ...(formulation === "REWET" ? [field("WETDRY", -1.5, -1)] : []),
  ];
  const periods = times(dice.whole(1, 3), () => `20 ${dice.whole(1, 3)} ${dice.pick([1, 1.4])}`);
  const stresses = new RandomStresses(dice, grid, periods.length);
  const storage =
    block("OPTIONS", dice.maybe(0.2, dice.pick(["STORAGECOEFFICIENT", "SS_CONFINED_ONLY"]))) +
    block("GRIDDATA", [array("ICONVERT", converts), field("SS", 1e-5, 1e-3), field("SY", 0.02, 0.2)]) +
    periods.map((_, n) => block(`PERIOD ${n + 1}`, [dice.chance(0.25) ? "STEADY-STATE" : "TRANSIENT"])).join("");
  const packages = {
    [kind.toLowerCase()]: grid.text,
    npf: block("OPTIONS", options) + block("GRIDDATA", rock),
    ic: block("GRIDDATA", [field("STRT", 42, 44)]),
    oc:
      block("OPTIONS", ["HEAD FILEOUT model.hds", "BUDGET FILEOUT model.cbc", "BUDGETCSV FILEOUT model.csv"]) +
      block("PERIOD 1", ["SAVE HEAD ALL", "SAVE BUDGET LAST"]),
    ...(dice.chance(0.65) && { sto: storage }),
    ...stresses.packages(xt3d),
  };
  const newton = formulation === "NEWTON" ? [dice.pick(["NEWTON", "NEWTON UNDER_RELAXATION"])] : [];
  const files = {
    ...stresses.files,
    ...Object.fromEntries(Object.entries(packages).map(([type, text]) => [`model.${type}`, text])),
    "model.nam":
      block("OPTIONS", ["SAVE_FLOWS", ...newton]) +
      block(
        "PACKAGES",
        Object.keys(packages).map((type) => `${type}6 model.${type}`),
      ),
    "model.tdis":
      block("OPTIONS", ["TIME_UNITS DAYS"]) +
      block("DIMENSIONS", [`NPER ${periods.length}`]) +
      block("PERIODDATA", periods),
    "model.ims": SOLVER,
    "mfsim.nam": SIMULATION_NAMES,
  };
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return [
    formulation,
    ...options,
    ...angles.slice(-1),
    ...Object.keys(packages).filter((type) => !/^(npf|ic|oc)$/.test(type)),
  ].join(" ");
}
