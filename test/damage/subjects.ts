// Each parser, with sound files to damage. A format with a writer gets its samples from that.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { STUDY_VERSION, studySchema } from "../../cli/ensemble/study-schema.ts";
import type { FieldOptions } from "../../geostat/field-options.ts";
import { generateField, plannedGrid } from "../../geostat/generate.ts";
import { selectPoints } from "../../geostat/point-columns.ts";
import { PACKAGES } from "../../src/flow/modflow/packages/table.ts";
import { simulate } from "../../src/flow/modflow/simulate.ts";
import { parseCase } from "../../src/flow/problem/case/case.ts";
import { summarizeFlow } from "../../src/flow/results/report.ts";
import {
  createGrid,
  createModel,
  formatModel,
  InputError,
  type Model,
  type ModelFile,
  parseModel,
  parsePoints,
  solveFlow,
} from "../../src/index.ts";
import { parseDeck, parsed } from "../../src/io/deck/deck.ts";
import { fluidsOf } from "../../src/io/deck/fluids.ts";
import { waterOilTables } from "../../src/io/deck/saturation-tables.ts";
import { parseSummary } from "../../src/io/deck/summary.ts";
import { parseChecked } from "../../src/io/document.ts";
import { Draft } from "../../src/io/draft.ts";
import { readArrays } from "../../src/io/ecl-binary/arrays.ts";
import { formatArrays } from "../../src/io/ecl-binary/write-arrays.ts";
import { FORMATS } from "../../src/io/formats.ts";
import { inspectFiles } from "../../src/io/inventory.ts";
import { readSimulation } from "../../src/io/modflow/simulation.ts";
import { parseSheet, withSheets } from "../../src/io/table/workbook.ts";
import { summarize } from "../../src/mesh/statistics.ts";
import { cellVolumes } from "../../src/mesh/volumes.ts";
import { cellCount } from "../../src/model/grid.ts";
import { savedFigures } from "../../src/plot/saved-figures.ts";
import { effectivePermeability } from "../../upscale/index.ts";
import { fieldModel } from "../corner-points.ts";
import { workbook } from "../io/workbooks.ts";
import { expectFinite, type Parse } from "./damage.ts";

export interface Subject {
  readonly title: string;
  readonly files: ModelFile[];
  readonly parse: Parse;
  readonly runs: number;
}

const SAMPLES = fileURLToPath(new URL("./samples", import.meta.url));
const WRITTEN_ONLY = [".vtu"];
const maxBytes = 1e7;
/** Damage may well give a sound file that asks for much work. */
const MOST_CELL_STEPS = 2000;

export const filesIn = (folder: string, ...names: string[]): ModelFile[] =>
  names.map((name) => ({ name, bytes: new Uint8Array(readFileSync(join(folder, name))) }));

const among = (files: ModelFile[]) => (name: string) => files.find((file) => file.name === name);

/** NaN is how tables and results say that a value is missing. */
const present = (values: ArrayLike<number>) => Float64Array.from(values).filter((value) => !Number.isNaN(value));

/** Further arrays are data, and hold whatever the file says. */
function checkModel({ properties: _, ...model }: Model) {
  expectFinite({ model, volumes: cellVolumes(model.grid), summary: summarize(model) });
}

/** The first `named` files are on the command line, and may include the others. */
export const asModel =
  (options = {}, named = Infinity): Parse =>
  async (files) => {
    const given = files.slice(0, named);
    const sheets = given[0].name.endsWith(".xlsx") ? await withSheets(given) : given;
    const { model, inventory } = inspectFiles(sheets, { ...options, maxBytes, include: among(files) });
    if (model) checkModel(model);
    expectFinite(inventory.variables.filter(({ count }) => count > 0));
    const rock = parseModel(sheets, { ...options, maxBytes, include: among(files) }).model;
    checkModel(rock);
    if (cellCount(rock.grid) > MOST_CELL_STEPS) return;
    const { tensor, limits } = await effectivePermeability(rock, { method: "flow", threads: 1 });
    // A result has null in place of NaN.
    expectFinite(
      [tensor, limits.harmonic, limits.arithmetic].map((matrix) => matrix.map((row, n) => row[n] ?? Number.NaN)),
    );
  };

export const asPoints: Parse = async ([file]) => {
  const table = parsePoints(file.name.endsWith(".xlsx") ? await parseSheet(file) : file);
  expectFinite(table.columns.map(present));
  const { x, y, z, values } = selectPoints(table);
  expectFinite([x, y, z, values].map((column) => column && present(column)));
};

export const asSimulation: Parse = async (files) => {
  const draft = new Draft(maxBytes);
  draft.include = among(files);
  const simulation = readSimulation(files[0], draft, PACKAGES);
  if (simulation.timing.periods.some(({ steps }) => steps > 20)) return;
  const { head, ...result } = await simulate(simulation, { threads: 1 });
  expectFinite({ head: present(head), result });
};

export const asCase: Parse = async ([file]) => {
  const { model, problem } = await parseCase(file, () => Promise.reject(new InputError("There is no such file.")));
  checkModel(model);
  const steps = (problem.transient?.steps ?? 1) + (problem.pathlines?.count ?? 0) / 10;
  if (cellCount(model.grid) * steps > MOST_CELL_STEPS) return;
  const result = await solveFlow(model, problem, { threads: 1 });
  expectFinite({ summary: summarizeFlow(result), pressure: present(result.pressure), fluxes: result.fluxes });
};

export const asDeck: Parse = (files) => {
  const { model, entries, units } = parsed(parseDeck(files[0], { maxBytes, include: among(files) }).deck);
  checkModel(model);
  expectFinite(waterOilTables(entries));
  fluidsOf(entries, units);
};

const asSummary: Parse = ([specification, data]) => {
  const columns = Object.values(parseSummary(specification, data));
  expectFinite(columns.map((column) => Float64Array.from(column)));
};

const asReport: Parse = ([{ name, bytes }]) => {
  for (const figure of savedFigures(new TextDecoder().decode(bytes), name)) if (!figure.properties) figure.draw();
};

const asStudy: Parse = async ([file]) => {
  const { generate } = (await parseChecked(file, studySchema, STUDY_VERSION)).value;
  const options = { ...generate, seed: 1, threads: 1 } as FieldOptions;
  if (cellCount(plannedGrid(options).grid) <= MOST_CELL_STEPS) checkModel((await generateField(options)).model);
};

const SUMMARY: ModelFile[] = [
  {
    name: "A.SMSPEC",
    bytes: formatArrays([
      ["KEYWORDS", "CHAR", ["TIME", "WOPT"]],
      ["WGNAMES", "CHAR", ["", "P"]],
      ["NUMS", "INTE", [0, 0]],
    ]),
  },
  {
    name: "A.UNSMRY",
    bytes: formatArrays([
      ["SEQHDR", "INTE", [0]],
      ["PARAMS", "REAL", [30, 5]],
    ]),
  },
];

/** A binary file as the text that FMTOUT asks for. */
function formatted(file: ModelFile): ModelFile {
  const lines = readArrays(file).flatMap((array) => {
    const { name, count, type } = array;
    const words =
      type === "CHAR"
        ? array.strings().map((text) => `'${text.padEnd(8)}'`)
        : [...array.numbers()].map((value) => (type === "LOGI" ? "FT"[Number(value !== 0)] : value));
    return [` '${name.padEnd(8)}' ${count} '${type}'`, ...words.map((word) => ` ${word}`)];
  });
  return { name: file.name.replace(".", ".F"), bytes: new TextEncoder().encode(`${lines.join("\n")}\n`) };
}

const values = (count: number) => Array.from({ length: count }, (_, n) => 1 + 1.5 * n);
const box = (cells: number[], more = {}) =>
  createModel({
    grid: createGrid({ cells, cellSize: [10, 10, 2], origin: [100, 200, 0], lengthUnit: "m" }),
    permeability: values(cells[0] * cells[1] * cells[2]),
    unit: "mD",
    ...more,
  });

/** The richest first. */
const MODELS = [
  { ...fieldModel({ cells: [3, 2, 2], seed: 1, most: 1, edits: 2 }), unit: "mD" as const },
  box([3, 2, 2], {
    permeability: { xx: values(12), zz: 1 },
    porosity: 0.25,
    active: values(12).map((value) => value - 4),
  }),
  box([3, 2, 2], { unit: "m/d" }),
  box([3, 2, 1]),
];

/** What each extension's writer makes of the first two models that it can hold. */
function written(): Subject[] {
  const extensions = FORMATS.flatMap(({ extensions, writer }) =>
    writer ? [...extensions, ...(writer.extensions ?? [])] : [],
  );
  return [...extensions.filter((extension) => !WRITTEN_ONLY.includes(extension)), ".grdecl.gz"].flatMap((extension) =>
    MODELS.flatMap((model, n) => {
      const name = `k${extension}`;
      try {
        const { bytes, companions = [] } = formatModel(model, name);
        const parse = asModel(/txt|[ct]sv/.test(extension) ? { cells: model.grid.cells } : {});
        return [{ title: `${name} of model ${n + 1}`, files: [{ name, bytes }, ...companions], parse, runs: 24 }];
      } catch (error) {
        if (error instanceof InputError) return [];
        throw error;
      }
    }).slice(0, 2),
  );
}

const sample = (name: string, parse: Parse, runs: number, ...included: string[]): Subject => ({
  title: name,
  files: filesIn(SAMPLES, name, ...included),
  parse,
  runs,
});
const book = (name: string, rows: (string | number)[][], parse: Parse): Subject => ({
  title: name,
  files: [{ name, bytes: workbook({ A: rows }) }],
  parse,
  runs: 40,
});
const run = formatModel(MODELS[1], "K.EGRID");
const packages = readdirSync(SAMPLES).filter((name) => name.startsWith("aquifer."));

export const SUBJECTS: Subject[] = [
  ...written(),
  {
    title: "K.FEGRID",
    files: [{ name: "K.EGRID", bytes: run.bytes }, ...(run.companions ?? [])].map(formatted),
    parse: asModel(),
    runs: 40,
  },
  { title: "A.SMSPEC", files: SUMMARY, parse: asSummary, runs: 120 },
  {
    title: "report.html",
    files: filesIn(join(SAMPLES, "../../release/stored"), "report.html"),
    parse: asReport,
    runs: 16,
  },
  sample("study.yaml", asStudy, 40),
  sample("edits.grdecl", asModel({}, 1), 240, "rock.inc"),
  sample("WHOLE.DATA", asDeck, 160),
  sample("ascii.vtr", asModel(), 80),
  sample("cells.csv", asModel({ cells: [2, 2] }), 80),
  sample("wells.csv", asPoints, 120),
  sample("wells.gslib", asPoints, 80),
  sample("mfsim.nam", asSimulation, 160, ...packages),
  sample("wells.yaml", asCase, 60),
  sample("river.yaml", asCase, 60),
  book(
    "cells.xlsx",
    [
      ["i", "j", "perm"],
      [1, 1, 5],
      [2, 1, 6],
      [1, 2, 7],
      [2, 2, 8],
    ],
    asModel({ cells: [2, 2] }),
  ),
  book(
    "wells.xlsx",
    [
      ["well", "x (m)", "y (m)", "k (mD)"],
      ["A", 1, 2, 30],
      ["B", 4, 5, 60],
    ],
    asPoints,
  ),
];
