// npm run bench [-- NAME...]. Run it with nothing else on the machine.

import { cpus } from "node:os";
import { lookUp } from "../src/model/errors.ts";
import { largeWindow, wholeModel, windows } from "./bounds.ts";
import { wellsInSolids, wellsOnDrogon, wellsOnLayers, wellsOnSpe10 } from "./coarse-wells.ts";
import { decks, drogon, writtenDecks } from "./decks/index.ts";
import { runs } from "./decks/runs.ts";
import { ensemble } from "./ensemble.ts";
import { fieldAndSolve, fields } from "./fields.ts";
import { cases } from "./growth/cases.ts";
import { readers } from "./growth/readers.ts";
import { tables } from "./growth/tables.ts";
import { type Benchmark, RUNS, Skip } from "./harness.ts";
import { modflowPublic, modflowRandom } from "./modflow/agreement.ts";
import { modflowCoarse } from "./modflow/coarse.ts";
import { modflowSmall, modflowSpeed } from "./modflow/speed.ts";
import { multigridBounds } from "./multigrid-bounds.ts";
import { multilevel } from "./multilevel.ts";
import { schemes } from "./schemes.ts";
import { bandwidth } from "./speed/bandwidth.ts";
import { boxes, modflow } from "./speed/baseline.ts";
import { opm, startUp, upscaling } from "./speed/commands.ts";
import { dome } from "./speed/dome.ts";
import { hypre, scaling } from "./speed/solves.ts";
import { gwt, gwtRandom } from "./transport/gwt.ts";
import { diagnostics, plume } from "./transport/speed.ts";
import { coarseModels, layers } from "./upscaling.ts";
import { fieldDecks } from "./waterfloods/field-decks.ts";
import { waterfloodLayers, waterfloods, waterfloodTime } from "./waterfloods/floods.ts";

const BENCHMARKS: Record<string, Benchmark> = {
  hypre,
  opm,
  upscaling,
  dome,
  scaling,
  boxes,
  modflow,
  "modflow-coarse": modflowCoarse,
  "modflow-speed": modflowSpeed,
  "modflow-small": modflowSmall,
  "modflow-public": modflowPublic,
  "modflow-random": modflowRandom,
  gwt,
  "gwt-random": gwtRandom,
  diagnostics,
  plume,
  "start-up": startUp,
  bandwidth,
  "multigrid-bounds": multigridBounds,
  "bounds-windows": windows,
  "bounds-large": largeWindow,
  "bounds-spe10": wholeModel,
  layers,
  "coarse-models": coarseModels,
  "wells-layers": wellsOnLayers,
  "wells-3d": wellsInSolids,
  "wells-drogon": wellsOnDrogon,
  "wells-spe10": wellsOnSpe10,
  runs,
  waterfloods,
  "waterflood-layers": waterfloodLayers,
  "waterflood-time": waterfloodTime,
  "field-decks": fieldDecks,
  multilevel,
  schemes,
  fields,
  "field-and-solve": fieldAndSolve,
  ensemble,
  readers,
  cases,
  tables,
  decks,
  "written-decks": writtenDecks,
  drogon,
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS);
console.log(
  `${cpus().length} cores of ${cpus()[0].model}, Node ${process.version}; times are medians of ${RUNS} runs.`,
);
for (const [name, benchmark] of names.map((key) => [key, lookUp(BENCHMARKS, key, "benchmark")] as const)) {
  console.log(`\n${name}\n\n| Work | Measured | Target |\n|---|---|---|`);
  try {
    for await (const { work, measured, target = "", met } of benchmark()) {
      console.log(`| ${work} | ${measured} | ${target}${met === undefined ? "" : met ? ": met" : ": MISSED"} |`);
    }
  } catch (error) {
    if (!(error instanceof Skip)) throw error;
    console.log(`Skipped: ${error.message}.`);
  }
}
