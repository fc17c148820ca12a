// Public decks beside the EGRID and INIT that OPM Flow makes of them.
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gunzipSync } from "node:zlib";
import { solveFlow } from "../../src/index.ts";
import { readCase, readModel } from "../../src/node/index.ts";
import { dataPath, type Row, scratchPath } from "../harness.ts";
import { differences, dryRun, fluids, networkOf } from "./network.ts";

const DECKS = ["opm-model2", "opm-model4", "faulted-column", "drogon"];
const TARGET = 1e-3;

/** Unpacks a folder for the simulator, and returns the path of its deck. */
function unpack(source: string, target: string): string {
  let deck = "";
  for (const name of readdirSync(source, { recursive: true, encoding: "utf8" })) {
    if (!statSync(join(source, name)).isFile()) continue;
    const bytes = readFileSync(join(source, name));
    const path = join(target, name.replace(/\.gz$/, ""));
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, name.endsWith(".gz") ? gunzipSync(bytes) : bytes);
    if (name.endsWith(".DATA")) deck = path;
  }
  return deck;
}

/** OPM Flow 2022.10 does not know the tables of a deck for carbon storage, so that gets oil and water. */
function runnable(deck: string): string {
  if (!/^CO2STORE/m.test(deck)) return deck;
  const rock = deck.slice(0, deck.search(/^PROPS/m));
  return rock.replace(/^CO2STORE/m, "").replace(/^GAS$/m, "OIL") + fluids();
}

const percent = (share: number): string => `${(100 * share).toPrecision(2)}%`;

export async function* runs(): AsyncIterable<Row> {
  for (const name of DECKS) {
    const source = dataPath(`eclipse-decks/${name}`);
    const path = unpack(source, scratchPath(`run-${name}`));
    const theirs = dryRun(dirname(path), runnable(readFileSync(path, "utf8")));
    const { model: run } = await readModel(["CASE.EGRID", "CASE.INIT"].map((file) => join(dirname(path), file)));
    const { model: text, problem } = await readCase(join(source, "wells.yaml"));
    const [{ error: worst }] = differences(networkOf(run), theirs);
    const [ours, expected] = [await solveFlow(run, problem), await solveFlow(text, problem)];
    const error = Math.abs(ours.wells[0].rate / expected.wells[0].rate - 1);
    yield {
      work: `${name}: the model from EGRID and INIT`,
      measured: `worst pore volume or connection ${percent(worst)} from the files'; well rate ${percent(error)} from the deck's`,
      target: percent(TARGET),
      met: Math.max(worst, error) <= TARGET,
    };
  }
}
