// Waterfloods on coarse decks, in OPM Flow: on the schedule that was upscaled, A, and on one that no fit has seen, B.
import { readFileSync, writeFileSync } from "node:fs";
import { summaryCurves } from "../../src/flow/two-phase/curves.ts";
import type { Summary } from "../../src/io/deck/summary.ts";
import { runOpmFlow } from "../../src/node/opm-flow.ts";
import { curveErrors } from "../../upscale/waterflood/score.ts";
import { dataPath, execute, faster, permea, type Row, scratchPath, spe10 } from "../harness.ts";
import { FINE_FLAGS, keptRun, percent, requireFlow } from "./judge.ts";
import { layerDeck } from "./layer-deck.ts";

type Name = "A" | "B";

interface Case {
  readonly name: string;
  /** Of the deck with schedule A. */
  readonly path: string;
  readonly blocks: readonly string[];
  /** On the wells' oil rates. */
  readonly limit: number;
  text(schedule: Name): string;
  fine(schedule: Name): Promise<Summary>;
}

function storedCase(name: string, blocks: readonly string[], limit: number): Case {
  const path = (schedule: Name, extension: string): string =>
    dataPath(`../waterflood/${name}_${schedule}.${extension}`);
  const fine = async (schedule: Name): Promise<Summary> => {
    const [keys, ...rows] = readFileSync(path(schedule, "csv"), "utf8")
      .trim()
      .split("\n")
      .map((line) => line.split(","));
    const summary = Object.fromEntries(keys.map((key, n) => [key, rows.map((row) => Number(row[n]))]));
    // These tables have no well's injection, but only an open injector has a pressure.
    const injectors = keys.filter((key) => key.startsWith("WBHP:I"));
    for (const key of injectors) {
      let open = 0;
      summary[key.replace("WBHP", "WWIT")] = summary[key].map((pressure) => (pressure > 0 ? ++open : open));
    }
    return summary;
  };
  return {
    name,
    path: path("A", "DATA"),
    blocks,
    limit,
    text: (schedule) => readFileSync(path(schedule, "DATA"), "utf8"),
    fine,
  };
}

const ness = (): Case => storedCase("NESS", ["--coarse", "12x44"], 0.05);
const egg = (): Case => storedCase("EGG", ["--coarse", "12x12x2", "--edges-z", "4,7"], 0.08);

/** Without it, OPM Flow 2022.10 shuts a producer of layer 75 for good in its first step. */
const KEEP_WELLS = "--enable-well-operability-check=false";

async function layerCase(layer: number): Promise<Case> {
  const model = await spe10();
  const text = (schedule: Name): string => layerDeck(model, layer, schedule);
  const path = scratchPath(`LAYER${layer}.DATA`);
  writeFileSync(path, text("A"));
  const fine = async (schedule: Name): Promise<Summary> =>
    (await keptRun(text(schedule), { flags: [...FINE_FLAGS, KEEP_WELLS] })).summary;
  return { name: `SPE10 layer ${layer}`, path, blocks: ["--coarse", "12x44"], limit: 0.05, text, fine };
}

const upscaled = ({ path, blocks }: Case, ...flags: string[]): ReturnType<typeof permea> =>
  permea("upscale", path, ...blocks, ...flags, "-o", scratchPath("COARSE.DATA"));

async function* judged(own: Case): AsyncIterable<Row> {
  upscaled(own, "--no-check");
  const written = readFileSync(scratchPath("COARSE.DATA"), "utf8");
  for (const schedule of ["A", "B"] as const) {
    // As a user would, put other controls under the coarse deck's wells.
    const text = own.text(schedule);
    const run = await runOpmFlow(written.slice(0, written.indexOf("WCONINJE")) + text.slice(text.indexOf("WCONINJE")), {
      threads: 1,
    });
    const [fine, coarse] = [await own.fine(schedule), run.summary];
    const errors = curveErrors(summaryCurves(fine), summaryCurves(coarse));
    const inPlace = Math.abs((coarse.FOIP[0] + coarse.FOPT[0]) / (fine.FOIP[0] + fine.FOPT[0]) - 1);
    const figures = [errors.cumulativeOil, errors.wellOilRates, errors.breakthrough, errors.injectorPressure, inPlace];
    const limits = [0.02, own.limit, 0.05, 0.05, 0.001];
    yield {
      work: `${own.name}, ${schedule}: oil, wells' oil, breakthrough, injector pressure, oil in place`,
      measured: `${figures.map(percent).join(", ")}; worst breakthrough ${percent(errors.worstBreakthrough)}`,
      target: limits.map(percent).join(", "),
      met: run.shutWells.length === 0 && figures.every((error, n) => error !== null && error <= limits[n]),
    };
  }
}

export async function* waterfloods(): AsyncIterable<Row> {
  requireFlow();
  for (const own of [ness(), egg()]) yield* judged(own);
}

export async function* waterfloodLayers(layers: readonly number[] = [8, 22, 64, 75]): AsyncIterable<Row> {
  requireFlow();
  for (const layer of layers) yield* judged(await layerCase(layer));
}

/** The whole command, with its check, against one fine run with the fastest solver that we found. Each is run once. */
export async function* waterfloodTime(): AsyncIterable<Row> {
  requireFlow();
  for (const [own, flags] of [
    [ness(), FINE_FLAGS],
    [egg(), FINE_FLAGS.slice(0, 1)],
  ] as const) {
    const theirs = execute("flow", [own.path, `--output-dir=${scratchPath("fine-run")}`, ...flags]).seconds;
    yield faster(
      `${own.name}: a coarse deck with its check`,
      upscaled(own).seconds,
      "one fine run of OPM Flow",
      theirs,
      1,
    );
  }
}
