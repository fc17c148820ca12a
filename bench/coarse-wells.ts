// Whether coarse models predict wells: those that they were fitted to, later ones, and what their own check says.
import { writeFileSync } from "node:fs";
import seedrandom from "seedrandom";
import { twoPointWells } from "../src/flow/darcy/two-point.ts";
import { type Model, selectWindow } from "../src/index.ts";
import { formatTransmissibilities } from "../src/io/grdecl/write-transmissibilities.ts";
import { type Workspace, withWorkspace } from "../src/kernels/workspace.ts";
import { bulkRock } from "../src/mesh/bulk.ts";
import { readModel, writeModel } from "../src/node/index.ts";
import type { Terminal } from "../src/solve/circuit.ts";
import { drawPairs, goodColumns } from "../upscale/check/drawn-wells.ts";
import { checkWells, rateError, type WellErrors } from "../upscale/check/well-check.ts";
import { blocksOf } from "../upscale/coarse/block-options.ts";
import { inUnitsOf } from "../upscale/coarse/same-units.ts";
import { type UpscaleResult, upscale } from "../upscale/index.ts";
import { FineRock } from "../upscale/network/fine-rock.ts";
import { RockNetwork } from "../upscale/network/rock-network.ts";
import { dataPath, type Row, scratchPath, spe10 } from "./harness.ts";

const WELLS = 8;
const FRESH_PAIRS = 100;
/** The check's 90th percentile may differ from that of the fresh wells by this factor. */
const CHECK_FACTOR = 1.5;

/** In percent: the median and the 90th percentile for the case's wells, and the median for later ones. */
const TARGETS = { layer: [2, 4, 3], solid: [4, 8, 8] } as const;

const percent = (share: number): string => (100 * share).toFixed(1);
const errorsText = ({ median, percentile90, worst }: Pick<WellErrors, "median" | "percentile90" | "worst">): string =>
  `${percent(median)} / ${percent(percentile90)} / ${percent(worst)}%`;

/** Both products as their files hold them, as bulk rock. */
async function readBack(fine: Model, { model, withTransmissibilities }: UpscaleResult): Promise<Model[]> {
  const [grid, edit] = [scratchPath("coarse-wells.grdecl"), scratchPath("coarse-wells.inc")];
  await writeModel(grid, model);
  writeFileSync(edit, formatTransmissibilities(model, withTransmissibilities ?? model, edit));
  return [await readModel([grid]), await readModel([grid, edit])].map((read) => bulkRock(inUnitsOf(fine, read.model)));
}

/** Each two wells alone in the rock, with the others taken out. */
async function pairErrors(
  fine: RockNetwork,
  coarse: RockNetwork,
  wells: readonly Terminal[],
  inBlocks: readonly Terminal[],
): Promise<number[]> {
  const errors: number[] = [];
  for (let a = 0; a < wells.length; a++) {
    for (let b = 0; b < a; b++) {
      const wanted = await fine.rateBetween(wells[a], wells[b], { settling: 1e-5 });
      const got = await coarse.rateBetween(inBlocks[a], inBlocks[b], { settling: 1e-9 });
      if (wanted > 0 || got > 0) errors.push(rateError(got, wanted));
    }
  }
  return errors.sort((a, b) => a - b);
}

function drawCase(rock: FineRock): { name: string; cells: number[][]; pressure: number; radius: number }[] {
  const [nx, ny] = rock.model.grid.cells;
  const layer = (rock.blocks[0].length - 1) * (rock.blocks[1].length - 1);
  const columns = goodColumns(rock);
  const random = seedrandom("case");
  const chosen = new Map<number, number>();
  while (chosen.size < WELLS) {
    const [cell] = columns[Math.floor(random() * columns.length)];
    chosen.set(rock.view.blockOf[cell] % layer, cell);
  }
  return [...chosen.values()].map((cell, n) => ({
    name: `W${n + 1}`,
    cells: [[(cell % nx) + 1, (Math.floor(cell / nx) % ny) + 1]],
    pressure: n % 2 === 0 ? 300 : 200,
    radius: 0.1,
  }));
}

async function measure(space: Workspace, name: string, fine: Model, coarse: number[]): Promise<Row[]> {
  const rock = new FineRock(space, bulkRock(fine), blocksOf(fine.grid, { coarse }));
  const problem = { units: "metric", wells: drawCase(rock) } as const;
  const result = await upscale(fine, { coarse, case: problem, transmissibilities: true });
  const [plain, fitted] = await readBack(fine, result);
  const wells = twoPointWells(space, rock.model, problem);
  const inBlocks = wells.map((well): Terminal => {
    const open = (result.wellIndices ?? []).filter((row) => row.well === well.name);
    const cells = open.map(({ cell: [i, j, k] }) => i - 1 + coarse[0] * (j - 1 + coarse[1] * (k - 1)));
    return { cells, conductances: open.map(({ index }) => index) };
  });
  const errors = await pairErrors(rock.network, RockNetwork.of(space, fitted), wells, inBlocks);
  const [median, percentile90, worst] = [0.5, 0.9, 1].map((share) => errors[Math.ceil(share * errors.length) - 1]);
  const fresh = await checkWells(
    space,
    rock,
    await drawPairs(space, rock, { pairs: FRESH_PAIRS, seed: "fresh", candidates: 1 }),
    plain,
    fitted,
  );
  const own = result.wellCheck;
  if (!fresh?.withIndices || !own?.withIndices) throw new Error(`${name} has no room for wells`);
  const factors = [
    own.coarse.percentile90 / fresh.coarse.percentile90,
    own.withIndices.percentile90 / fresh.withIndices.percentile90,
  ];
  const [most, most90, mostLater] = TARGETS[fine.grid.cells[2] > 1 ? "solid" : "layer"];
  const work = `${name} in ${coarse.join("×")}`;
  return [
    {
      work: `${work}: between the case's wells, median / 90th / worst`,
      measured: errorsText({ median, percentile90, worst }),
      target: `${most} / ${most90}%`,
      met: 100 * median <= most && 100 * percentile90 <= most90,
    },
    {
      work: `${work}: between later wells`,
      measured: `${errorsText(fresh.withIndices)}; plain permeabilities ${errorsText(fresh.coarse)}`,
      target: `median ${mostLater}%`,
      met: 100 * fresh.withIndices.median <= mostLater,
    },
    {
      work: `${work}: the check's 90th percentile over the fresh wells', plain and fitted`,
      measured: factors.map((factor) => factor.toFixed(2)).join(", "),
      target: `within ${CHECK_FACTOR}×`,
      met: factors.every((factor) => Math.max(factor, 1 / factor) <= CHECK_FACTOR),
    },
  ];
}

const rowsOf = (name: string, fine: Model, coarse: number[]): Promise<Row[]> =>
  withWorkspace({}, (space) => measure(space, name, fine, coarse));

const windowOf = (model: Model, text: string): Model =>
  selectWindow(
    model,
    text.split(",").map((range) => [Number(range.split(":")[0]), Number(range.split(":")[1])] as const),
  );

export async function* wellsOnLayers(): AsyncIterable<Row> {
  const model = await spe10();
  for (let k = 1; k <= 85; k += 7)
    yield* await rowsOf(`SPE10 layer ${k}`, windowOf(model, `1:60,1:220,${k}:${k}`), [12, 44, 1]);
}

export async function* wellsInSolids(): AsyncIterable<Row> {
  const model = await spe10();
  const windows = [
    ["Tarbert", "21:50,101:160,11:25"],
    ["Upper Ness", "26:55,121:180,41:55"],
    ["Upper Ness", "1:30,1:60,61:75"],
  ];
  for (const [name, window] of windows) yield* await rowsOf(`${name} ${window}`, windowOf(model, window), [6, 12, 3]);
  yield* await rowsOf("Egg", (await readModel(dataPath("egg/Egg_Model_ECL.DATA"))).model, [12, 12, 2]);
}

export async function* wellsOnDrogon(): AsyncIterable<Row> {
  yield* await rowsOf(
    "Drogon",
    (await readModel(dataPath("eclipse-decks/drogon/model/DROGON-0.DATA"))).model,
    [12, 18, 8],
  );
}

export async function* wellsOnSpe10(): AsyncIterable<Row> {
  yield* await rowsOf("SPE10", await spe10(), [12, 44, 17]);
}
