// Whether Permea gives the concentrations of MODFLOW 6, on public simulations and on random ones.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { BOTTOM } from "../../src/flow/modflow/grids/layout.ts";
import { layoutOf } from "../../src/flow/modflow/grids/table.ts";
import { parseNpy } from "../../src/io/npy/array.ts";
import { runModflow } from "../../src/node/index.ts";
import { readModflow } from "../../src/node/modflow.ts";
import { dataPath, median, type Row, Skip, scratchPath } from "../harness.ts";
import { hasMf6, mf6Failure, savedHeads } from "../modflow/mf6.ts";
import { headDifference, publicSimulations } from "../modflow/public.ts";
import { array, Dice, times } from "../modflow/random-grid.ts";
import { writeRandomSimulation } from "../modflow/random-simulation.ts";
import { block } from "../speed/aquifer.ts";

const TARGET = 1e-4;
const SIMULATIONS = Number(process.env.PERMEA_SIMULATIONS ?? 60);

function* rowsOf(work: string, differences: ReadonlyMap<string, number>): Iterable<Row> {
  const close = [...differences.values()].filter((difference) => difference <= TARGET);
  const spread = `median ${median(close).toExponential(1)}, worst ${Math.max(...close).toExponential(1)}`;
  const measured = `${close.length} of ${differences.size} agree: ${spread}`;
  yield { work, measured, target: `within ${TARGET} of the range`, met: close.length === differences.size };
  for (const [name, difference] of differences) {
    if (!(difference <= TARGET)) yield { work: name, measured: difference.toExponential(1) };
  }
}

/** The published values come from MODFLOW 6.7, whose dispersion is mirrored. */
export async function differenceFromPublished(folder: string, mirroredDispersion = true): Promise<number> {
  const { transport } = await runModflow(join(folder, "mfsim.nam"), { threads: 1, mirroredDispersion });
  const bytes = readFileSync(join(folder, "expected", "concentration.npy"));
  const { values } = parseNpy({ name: folder, bytes }, (length) => new Float64Array(length));
  return transport ? headDifference(transport.concentration, values) : Infinity;
}

/** Joins a GWT model of these packages, by their types, to the flow model `model` in a folder. */
export function addSolute(folder: string, packages: Readonly<Record<string, string>>, solver: string): void {
  const saving =
    block("OPTIONS", ["CONCENTRATION FILEOUT solute.ucn"]) + block("PERIOD 1", ["SAVE CONCENTRATION LAST"]);
  const all = { ...packages, oc: saving };
  const names = Object.keys(all).map((type) => `${type}6 solute.${type}`);
  const files = { ...all, nam: block("PACKAGES", names), ims: solver, gwfgwt: block("OPTIONS", []) };
  for (const [type, text] of Object.entries(files)) writeFileSync(join(folder, `solute.${type}`), text);
  writeFileSync(
    join(folder, "mfsim.nam"),
    block("TIMING", ["TDIS6 model.tdis"]) +
      block("MODELS", ["GWF6 model.nam model", "GWT6 solute.nam solute"]) +
      block("EXCHANGES", ["GWF6-GWT6 solute.gwfgwt model solute"]) +
      block("SOLUTIONGROUP 1", ["IMS6 model.ims model", "IMS6 solute.ims solute"]),
  );
}

/** Returns the words that describe it. Packages that have a multiplier bring that in as their concentration. */
async function addRandomSolute(folder: string, seed: number, kind: string): Promise<string> {
  const dice = new Dice(seed + 1e6);
  const textOf = (type: string): string => readFileSync(join(folder, `model.${type}`), "utf8");
  const { first, second, side, cells } = layoutOf((await readModflow(join(folder, "mfsim.nam"))).simulation.dis).faces;
  const walls = new Int32Array(cells);
  for (const [face, own] of side.entries()) for (const end of own === BOTTOM ? [] : [first, second]) walls[end[face]]++;
  // In a cell with one neighbour in its layer, MODFLOW's velocity is round-off over round-off.
  const dispersivity = (name: string, low: number, high: number): string =>
    array(
      name,
      times(cells, (cell) => (walls[cell] > 1 ? dice.between(low, high) : 0)),
    );
  const field = (name: string, low: number, high: number): string =>
    array(
      name,
      times(cells, () => dice.between(low, high)),
    );
  const scheme = dice.pick(["UPSTREAM", "CENTRAL", "TVD"]);
  const reactions = [...dice.maybe(0.5, "SORPTION LINEAR"), ...dice.maybe(0.5, "FIRST_ORDER_DECAY")];
  const formulation = dice.maybe(0.5, "XT3D_OFF");
  const mixing = ["wel", "riv", "ghb", "rch", "evt"].flatMap((type) => {
    const variable = existsSync(join(folder, `model.${type}`)) && /^\s*AUXILIARY (\S+)/m.exec(textOf(type))?.[1];
    return variable ? [`${type}-1 ${dice.pick(["AUX", "AUXMIXED"])} ${variable}`] : [];
  });
  const rock = [field("POROSITY", 0.2, 0.35), ...["DECAY", "DECAY_SORBED"].map((name) => field(name, 0, 0.02))];
  const spreading = [field("DIFFC", 0, 0.1), ...["ALH", "ALV"].map((name) => dispersivity(name, 5, 20))];
  const packages = {
    [kind]: textOf(kind),
    ic: block("GRIDDATA", [field("STRT", 0.5, 1.5)]),
    mst:
      block("OPTIONS", reactions) +
      block("GRIDDATA", [...rock, field("BULK_DENSITY", 1, 2), field("DISTCOEF", 0, 0.3)]),
    adv: block("OPTIONS", [`SCHEME ${scheme}`]),
    dsp:
      block("OPTIONS", formulation) +
      block("GRIDDATA", [...spreading, ...["ATH1", "ATH2", "ATV"].map((name) => dispersivity(name, 0.5, 3))]),
    ssm: block("SOURCES", mixing),
  };
  addSolute(folder, packages, textOf("ims"));
  return [scheme, ...reactions, ...formulation, ...mixing].join(" ");
}

export async function* gwt(): AsyncIterable<Row> {
  const root = dataPath("mf6-features");
  const names = publicSimulations(root).filter(([name]) =>
    existsSync(join(root, name, "expected", "concentration.npy")),
  );
  const published = new Map<string, number>();
  for (const [name] of names) published.set(name, await differenceFromPublished(join(root, name)));
  yield* rowsOf("Public simulations, as MODFLOW 6.7 ran them", published);
}

export async function* gwtRandom(): AsyncIterable<Row> {
  if (!hasMf6()) throw new Skip("MODFLOW 6 is not installed");
  const differences = new Map<string, number>();
  let unsettled = 0;
  for (let seed = Number(process.env.PERMEA_SEED ?? 1); differences.size < SIMULATIONS; seed++) {
    const folder = scratchPath("gwt-random");
    const flow = writeRandomSimulation(folder, seed);
    if (/REWET|disu/.test(flow)) continue;
    const description = `Seed ${seed}: ${flow}; ${await addRandomSolute(folder, seed, flow.includes("disv") ? "disv" : "dis")}`;
    const failure = mf6Failure(folder);
    if (failure && !/convergence/i.test(failure)) throw new Error(`${description}\n${failure}`);
    if (failure) {
      unsettled++;
      continue;
    }
    const result = await runModflow(join(folder, "mfsim.nam"), { threads: 1 }).catch((error: Error) => error);
    const [theirs] = savedHeads(join(folder, "solute.ucn")).slice(-1);
    if (result instanceof Error) differences.set(`${description}. ${result.message}`, Infinity);
    else
      differences.set(
        description,
        result.transport ? headDifference(result.transport.concentration, theirs) : Infinity,
      );
  }
  yield* rowsOf(`Random simulations (${unsettled} more did not converge in MODFLOW)`, differences);
}
