// The pore volumes and connections of decks, and of the files written from them, against OPM Flow.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { compareReading, compareWriting, deckOf, readDeck, refit } from "../../bench/decks/compare.ts";
import { generateDeck } from "../../bench/decks/generate.ts";
import { columnsDeck, KNOWN_DIFFERENCES, thrown } from "../../bench/decks/known-differences.ts";
import { differences, dryRun, fluids, networkOf, pairKey, valueIn } from "../../bench/decks/network.ts";
import { formatModel, solveFlow } from "../../src/index.ts";
import { summarize } from "../../src/mesh/statistics.ts";
import { selectWindow } from "../../src/mesh/window.ts";
import { connectionEdits } from "../../src/model/connection-edits.ts";
import { readCase } from "../../src/node/index.ts";
import { opmFlowVersion } from "../../src/node/opm-flow.ts";
import { dataPath, hasData } from "../data.ts";
import { parseText, scratchFolder, sequence } from "./samples.ts";

const FORMS = ["grdecl", "sections"] as const;
const wrong = (found) => found.filter(({ error }) => !(error < 1e-3)).map(({ what }) => what);

function generated(seed) {
  const { deck, files } = generateDeck(seed);
  return readDeck(deck, files);
}

test.each(KNOWN_DIFFERENCES)("$rule", ({ deck, cells, right }) => {
  expect(valueIn(networkOf(readDeck(deck)), ...cells)).toBeCloseTo(right, 3);
});

test("what is written of a generated deck reads back with the same network and faults", () => {
  for (const seed of sequence(16)) {
    const model = seed % 2 ? refit(generated(seed), seed) : generated(seed);
    const back = readDeck(deckOf(model, FORMS[(seed >> 1) % 2]));
    expect(wrong(differences(networkOf(back), networkOf(model)))).toEqual([]);
    expect(back.faults).toEqual(model.faults);
  }
});

if (!opmFlowVersion()) console.warn("Skipping the tests against OPM Flow: it is not installed.");

describe.skipIf(!opmFlowVersion())("OPM Flow", () => {
  const agrees = (model) => {
    for (const form of FORMS) expect(wrong(compareWriting(scratchFolder(), model, form))).toEqual([]);
  };

  test.each(sequence(8))("makes the same network of generated deck %i", (seed) => {
    const { found } = compareReading(scratchFolder(), seed);
    expect(found.length).toBeGreaterThan(40);
    expect(wrong(found)).toEqual([]);
  });

  test("has the same grid from DEPTHZ, and from GDFILE after an ACTNUM", () => {
    const deckWith = (grid) =>
      `RUNSPEC\nDIMENS\n2 1 2 /\nOIL\nWATER\nGRID\nINIT\n${grid}\nEQUALS\nPERMX 9 /\nPERMY 9 /\nPERMZ 2 /\nPORO .1 /\n/\n${fluids()}`;
    const folder = scratchFolder();
    const draped = deckWith("DXV\n10 20 /\nDYV\n10 /\nDZV\n1 2 /\nDEPTHZ\n0 5 3 1 7 2 /\nACTNUM\n0 3*1 /");
    expect(wrong(differences(networkOf(readDeck(draped)), dryRun(folder, draped)))).toEqual([]);
    const bytes = readFileSync(join(folder, "CASE.EGRID"));
    writeFileSync(join(folder, "G.EGRID"), bytes);
    const stored = deckWith("ACTNUM\n3*1 0 /\nGDFILE\n'G.EGRID' /");
    const model = readDeck(stored, new Map([["G.EGRID", bytes]]));
    expect([...model.active]).toEqual([0, 1, 1, 0]);
    expect(wrong(differences(networkOf(model), dryRun(folder, stored)))).toEqual([]);
  });

  test.each([1, 15, 32, 58])("gets the network of deck %i from the files written of it", (seed) => {
    agrees(seed % 2 ? refit(generated(seed), seed) : generated(seed));
  });

  test.each([
    [1, 1, 3],
    [1, 3, 3],
    [2, 1, 3],
    [2, 2, 3],
    [3, 2, 1],
  ])("gets it on a grid of %i by %i by %i cells, where cell numbers tell little", (...cells) => {
    const columns = sequence(4, 0).map((i) => sequence(6, 0).map((n) => 4 * i + 10 * ((n + 1) >> 1)));
    const base = cells[1] === 1 ? readDeck(columnsDeck(columns, "FAULTS\n F 1 1 1 1 1 3 X /\n/")) : generated(2);
    agrees(
      refit(
        selectWindow(
          base,
          cells.map((count) => [1, count]),
        ),
        1,
      ),
    );
  });

  test("gets, from GRID and EDIT, the connections of stepped blocks and of layers that do not touch", () => {
    const steps = "DIMENS\n3 1 2 /\nDXV\n3*9 /\nDYV\n9 /\nDZV\n5 5 /\nTOPS\n0 3 20 /\nPERMX\n6*50 /\nPORO\n6*.2 /";
    const apart = columnsDeck([[0, 1, 2, 3, 3, 3, 3, 3.1, 3.1, 4]], "ACTNUM\n 3*1 0 1 /\nPINCH\n 0.2 /");
    for (const model of [parseText("a.grdecl", steps).model, readDeck(apart)]) {
      expect(networkOf(model).connections.size).toBeGreaterThan(1);
      expect(wrong(compareWriting(scratchFolder(), model, "sections"))).toEqual([]);
    }
  });

  test("joins layers that only round-off parts", () => {
    agrees(readDeck(columnsDeck([[0, 1, 1 + 1e-12, 2, 2, 2 + 4e-9, 2 + 4e-9, 3]], "ACTNUM\n 1 1 0 1 /\nPINCH\n/")));
  });

  test("scales fitted connections across a fault when its MULTFLT is edited", () => {
    const model = readDeck(thrown("FAULTS\n F 1 1 1 1 1 2 X /\n/\nMULTFLT\n F 0.5 /\n/"));
    const connections = { first: [0, 1, 3], second: [1, 3, 4], factor: [0, 0, 0], added: [100, 700, 300] };
    const fitted = { ...model, connections: connectionEdits(model.grid, connections) };
    const edited = dryRun(scratchFolder(), deckOf(fitted, "sections").replace("'F' 0.5", "'F' 0.05"));
    for (const [a, b] of [
      [0, 1],
      [1, 3],
      [3, 4],
    ]) {
      expect(valueIn(edited, a, b) / valueIn(networkOf(fitted), a, b)).toBeCloseTo(0.1, 5);
    }
  });

  test("passes over the properties that it does not know, which Permea reads back", () => {
    const model = readDeck(thrown("FACIES\n 1 2 3 1 2 3 /"));
    const [folder, { bytes }] = [scratchFolder(), formatModel(model, "a.grdecl")];
    writeFileSync(join(folder, "a.grdecl"), bytes);
    const deck = `RUNSPEC\nDIMENS\n3 1 2 /\nOIL\nWATER\nGRID\nINCLUDE\n'a.grdecl' /\nINIT\n${fluids()}`;
    expect(wrong(differences(networkOf(model), dryRun(folder, deck)))).toEqual([]);
    expect(readDeck(deck, new Map([["a.grdecl", bytes]])).properties).toEqual({
      FACIES: Float64Array.of(1, 2, 3, 1, 2, 3),
    });
  });
});

// The figures are those of OPM Flow 2022.10, from the data sets' notes.
test.skipIf(!hasData).each([
  ["opm-model2", 2794, 5.841401e7, 3496.9],
  ["opm-model4", 3042, 2.05335e7, 9348.94],
  ["faulted-column", 1213, 9.621465e7, 204.102],
  ["drogon", 70_742, 5.355332e8, 1.15667],
])("%s has the simulator's cells, pore volume, connections and rate", async (name, cells, volume, rate) => {
  const { model, problem } = await readCase(dataPath(`eclipse-decks/${name}/wells.yaml`));
  const { activeCells, poreVolume } = summarize(model);
  const { wells } = await solveFlow(model, problem, { threads: 1 });
  expect([activeCells, poreVolume / volume, wells[0].rate / rate]).toEqual([
    cells,
    expect.closeTo(1, 5),
    expect.closeTo(1, 3),
  ]);

  const table = gunzipSync(readFileSync(dataPath(`eclipse-decks/${name}/opm-connections.csv.gz`))).toString();
  const rows = table
    .trim()
    .split("\n")
    .slice(1)
    .map((row) => row.split(",").map(Number));
  const theirs = new Map(rows.map(([a, b, value]) => [pairKey(a - 1, b - 1), value]));
  const ours = networkOf(model).connections;
  const off = [...new Set([...ours.keys(), ...theirs.keys()])].filter((key) => {
    const [a, b] = key.split(" ").map(Number);
    // That release joins no cells past thin inactive ones, as Drogon's PINCH asks in two places.
    const pinched = name === "drogon" && (b - a) % (46 * 73) === 0 && b - a > 46 * 73 && !theirs.has(key);
    // The simulator drops connections below 1e-6, and had Drogon's depths rounded to text, which moves its slivers.
    const slack = name === "drogon" ? 2e-6 : 1e-6;
    return (
      !pinched &&
      Math.abs((ours.get(key) ?? 0) - (theirs.get(key) ?? 0)) > Math.max(slack, 1e-3 * (theirs.get(key) ?? 0))
    );
  });
  expect(off).toEqual([]);
});
